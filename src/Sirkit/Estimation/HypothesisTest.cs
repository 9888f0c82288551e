namespace Sirkit.Estimation;

/// <summary>A test whose statistic is referred to the χ² distribution.</summary>
public sealed class HypothesisTest
{
    private HypothesisTest(double statistic, int degreesOfFreedom, double share)
    {
        Statistic = statistic;
        DegreesOfFreedom = Math.Max(0, degreesOfFreedom);
        PValue = degreesOfFreedom > 0 ? share * ChiSquare.Tail(statistic, degreesOfFreedom) : null;
    }

    /// <summary>The χ² statistic.</summary>
    public double Statistic { get; }

    /// <summary>Zero when the data leave nothing to test.</summary>
    public int DegreesOfFreedom { get; }

    /// <summary>The chance of a statistic this large under the null hypothesis, halved where that lies on a boundary; null without degrees of freedom.</summary>
    public double? PValue { get; }

    internal static HypothesisTest Of(double statistic, int degreesOfFreedom) => new(statistic, degreesOfFreedom, 1);

    /// <summary>When the null value of the one extra parameter is on its boundary, half the null distribution is at zero: the p-value halves.</summary>
    internal static HypothesisTest LikelihoodRatio(
        double nullLogLikelihood,
        double fullLogLikelihood,
        int degreesOfFreedom,
        bool onBoundary = false
    )
    {
        double statistic = 2 * (fullLogLikelihood - nullLogLikelihood);
        return new HypothesisTest(statistic < 1e-7 ? 0 : statistic, degreesOfFreedom, onBoundary ? 0.5 : 1);
    }
}
