using MathNet.Numerics;
using Sirkit.Numerics;

namespace Sirkit.Laws;

/// <summary>The number of trials may come from the model, and so need not be whole.</summary>
internal sealed class BinomialLaw : IObservationLaw
{
    public string Name => "binomial";

    public IReadOnlyList<string> Arguments { get; } = ["n", "p"];

    public SampleSpace SampleSpace => SampleSpace.Counts;

    public string Needs => "a chance from 0 to 1 and no fewer trials than the count";

    public int CentreArguments => 2;

    public WiderLaw Wider => new("betabinomial", "100 in [0.1, 1e7]");

    /// <summary>The chance, kept just off 0 and 1 so that a hopeless start still has a likelihood to climb from.</summary>
    public static double ProperChance(double chance) => Math.Clamp(chance, CountMath.LeastMean, 1 - 1e-16);

    public double LogDensity(double y, ReadOnlySpan<double> arguments)
    {
        double trials = arguments[0];
        bool isProper = trials >= y - 1e-6 && arguments[1] is > -1e-9 and < 1 + 1e-9;
        if (!isProper)
            return double.NaN;
        double p = ProperChance(arguments[1]);
        double logWays = SpecialFunctions.GammaLn(trials + 1) - SpecialFunctions.GammaLn(y + 1) - SpecialFunctions.GammaLn(trials - y + 1);
        return logWays + y * Math.Log(p) + (trials - y) * LogMath.Log1P(-p);
    }

    public void Score(double y, ReadOnlySpan<double> arguments, Span<ArgumentScore> scores)
    {
        double trials = arguments[0];
        double failures = trials - y;
        double p = ProperChance(arguments[1]);
        double trialsSlope = SpecialFunctions.DiGamma(trials + 1) - SpecialFunctions.DiGamma(failures + 1) + LogMath.Log1P(-p);
        scores[0] = new(trialsSlope, 1 / (failures + 0.5) - 1 / (trials + 0.5));

        bool isAboveFloor = p > CountMath.LeastMean;
        double successSlope = isAboveFloor ? y / p : 0;
        double curvature = 0;
        if (isAboveFloor && trials > 0)
            curvature = trials * trials * (CountMath.Curvature(y, trials * p) + CountMath.Curvature(failures, trials * (1 - p)));
        scores[1] = new(successSlope - failures / (1 - p), curvature);
    }

    public double Centre(ReadOnlySpan<double> arguments) => arguments[0] * arguments[1];

    public double Variance(ReadOnlySpan<double> arguments)
    {
        double p = ProperChance(arguments[1]);
        return Math.Max(CountMath.LeastMean, arguments[0] * p * (1 - p));
    }

    // A fraction of a trial counts towards the mean, but no draw may be more than the law allows, or it could not be fitted.
    public double Draw(ref RandomStream random, double z, ReadOnlySpan<double> arguments)
    {
        double trials = Math.Max(0, arguments[0]);
        long wholeTrials = (long)(trials + random.NextUniform());
        long successes = CountSampler.Binomial(ref random, wholeTrials, Math.Clamp(arguments[1], 0, 1));
        return Math.Min(Math.Floor(trials + 1e-6), successes);
    }
}
