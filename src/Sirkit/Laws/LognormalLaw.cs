using MathNet.Numerics.Distributions;
using Sirkit.Numerics;

namespace Sirkit.Laws;

/// <summary>As an observation or a prior it is given on the log scale, and as a stay by its own mean and deviation.</summary>
internal sealed class LognormalLaw : IObservationLaw, IPriorLaw, IStayLaw
{
    private static readonly NormalLaw OfLog = new();

    public string Name => "lognormal";

    public IReadOnlyList<string> Arguments { get; } = ["median", "sdlog"];

    IReadOnlyList<string> IStayLaw.Arguments { get; } = ["mean", "sd"];

    public SampleSpace SampleSpace => SampleSpace.Positive;

    public string Needs => "a median of 0 or more and an sdlog above 0";

    public string Example => "lognormal(mean = 5, sd = 2)";

    public bool HasHeavyTail => true;

    public double LogDensity(double y, ReadOnlySpan<double> arguments) =>
        OfLog.LogDensity(Math.Log(y), [Math.Log(Median(arguments)), arguments[1]]) - Math.Log(y);

    public void Score(double y, ReadOnlySpan<double> arguments, Span<ArgumentScore> scores)
    {
        double median = Median(arguments);
        OfLog.Score(Math.Log(y), [Math.Log(median), arguments[1]], scores);
        var ofLogMedian = scores[0];
        scores[0] = median > CountMath.LeastMean ? new(ofLogMedian.Slope / median, ofLogMedian.Curvature / median / median) : default;
    }

    public double Variance(ReadOnlySpan<double> arguments)
    {
        double logVariance = arguments[1] * arguments[1];
        return Math.Pow(Median(arguments), 2) * Math.Exp(logVariance) * LogMath.ExpM1(logVariance);
    }

    public double Residual(double y, ReadOnlySpan<double> arguments) => Math.Log(y / Median(arguments)) / arguments[1];

    public double Draw(ref RandomStream random, double z, ReadOnlySpan<double> arguments) => Median(arguments) * Math.Exp(arguments[1] * z);

    public double LogPrior(double x, double[] arguments) =>
        x > 0 ? LogNormal.PDFLn(Math.Log(arguments[0]), arguments[1], x) : double.NegativeInfinity;

    StayForm IStayLaw.Form(double[] arguments) => LognormalStages.Of(arguments[0], SdLogOfStay(arguments));

    double IStayLaw.Draw(ref RandomStream random, double[] arguments)
    {
        double sdLog = SdLogOfStay(arguments);
        return arguments[0] * Math.Exp(sdLog * (ContinuousSampler.Normal(ref random) - sdLog / 2));
    }

    double IStayLaw.Excess(double time, double[] arguments)
    {
        double mean = arguments[0];
        double sdLog = SdLogOfStay(arguments);
        double z = Math.Log(mean / time) / sdLog;
        return mean * Normal.CDF(0, 1, z + sdLog / 2) - time * Normal.CDF(0, 1, z - sdLog / 2);
    }

    // By the trapezium rule over eight deviations each way.
    double IStayLaw.DiscountOdds(double r, double[] arguments)
    {
        const double spacing = 0.1;
        if (r < 0)
            return -1;
        double mean = arguments[0];
        double sdLog = SdLogOfStay(arguments);
        double Term(double z) => spacing * Normal.PDF(0, 1, z) * LogMath.ExpM1(-r * mean * Math.Exp(sdLog * (z - sdLog / 2)));
        return IStayLaw.OddsFromShortfall(Enumerable.Range(-80, 161).Sum(k => Term(spacing * k)));
    }

    private static double Median(ReadOnlySpan<double> arguments) => CountMath.ProperMean(arguments[0]);

    private static double SdLogOfStay(double[] arguments) => Math.Sqrt(LogMath.Log1P(Math.Pow(arguments[1] / arguments[0], 2)));
}
