using MathNet.Numerics;
using Sirkit.Numerics;

namespace Sirkit.Laws;

/// <summary>Its variance is mean + mean²/size.</summary>
internal sealed class NegativeBinomialLaw : IObservationLaw, IDegreeLaw
{
    public string Name => "negbin";

    public IReadOnlyList<string> Arguments { get; } = ["mean", "size"];

    public SampleSpace SampleSpace => SampleSpace.Counts;

    public string Needs => "a mean of 0 or more and a size above 0";

    /// <summary>By the ratio of each chance to the one before, which is accurate for any size.</summary>
    public static double[]? DegreeWeights(double mean, double size)
    {
        if (!(mean >= 0 && size > 0))
            return null;
        if (mean == 0)
            return [1];

        double log = -size * LogMath.Log1P(mean / size);
        double Next(int degree)
        {
            if (degree > 0)
                log += Math.Log((degree - 1 + size) / (mean + size) * mean / degree);
            return log;
        }
        return DegreeTable.Of(mean, Next);
    }

    public double LogDensity(double y, ReadOnlySpan<double> arguments)
    {
        double mean = CountMath.ProperMean(arguments[0]);
        double size = arguments[1];
        if (!(size > 0))
            return double.NaN;
        double rising = CountMath.LogRisingOverPower(size, y);
        return rising + y * Math.Log(mean) - SpecialFunctions.GammaLn(y + 1) - (y + size) * LogMath.Log1P(mean / size);
    }

    public MeanDensity? OfMeans(double y, ReadOnlySpan<double> arguments)
    {
        double size = arguments[1];
        if (!(size > 0))
            return null;
        double constant = CountMath.LogRisingOverPower(size, y) - SpecialFunctions.GammaLn(y + 1);
        return new MeanDensity(y, constant)
        {
            Log = y,
            Shifted = -(y + size),
            Shift = size,
        };
    }

    public void Score(double y, ReadOnlySpan<double> arguments, Span<ArgumentScore> scores)
    {
        double mean = CountMath.ProperMean(arguments[0]);
        double size = arguments[1];
        double poissonShare = size / (size + mean);
        bool isAboveFloor = mean > CountMath.LeastMean;
        double meanSlope = isAboveFloor || y == 0 ? poissonShare * (y / mean - 1) : 0;
        double meanCurvature = isAboveFloor ? poissonShare * CountMath.Curvature(y, mean) : 0;
        scores[0] = new(meanSlope, meanCurvature);

        double sizeSlope = CountMath.DigammaRise(size, y) - LogMath.Log1P(mean / size) + (mean - y) / (mean + size);
        scores[1] = new(sizeSlope, 0.5 * sizeSlope * sizeSlope + Math.Pow((1 - poissonShare) / (2 * size), 2));
    }

    public double Variance(ReadOnlySpan<double> arguments)
    {
        double mean = CountMath.ProperMean(arguments[0]);
        return mean * (1 + mean / arguments[1]);
    }

    public double Draw(ref RandomStream random, double z, ReadOnlySpan<double> arguments)
    {
        double size = arguments[1];
        double ownMean = CountMath.ProperMean(arguments[0]) / size * Math.Exp(ContinuousSampler.LogGamma(ref random, size));
        return CountSampler.Poisson(ref random, Math.Min(CountSampler.LargestPoissonMean, ownMean));
    }

    public double[]? Weights(double[] arguments) => DegreeWeights(mean: arguments[0], size: arguments[1]);
}
