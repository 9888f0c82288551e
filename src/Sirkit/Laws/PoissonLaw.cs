using MathNet.Numerics;
using Sirkit.Numerics;

namespace Sirkit.Laws;

internal sealed class PoissonLaw : IObservationLaw, IDegreeLaw
{
    public string Name => "poisson";

    public IReadOnlyList<string> Arguments { get; } = ["mean"];

    public SampleSpace SampleSpace => SampleSpace.Counts;

    public string Needs => "a mean of 0 or more";

    public WiderLaw Wider => new("negbin", "10 in [0.1, 1e4]");

    public double LogDensity(double y, ReadOnlySpan<double> arguments) =>
        SaddlePoint.LogPoisson((long)y, CountMath.ProperMean(arguments[0]));

    public MeanDensity? OfMeans(double y, ReadOnlySpan<double> arguments) =>
        y > 1e9 ? null : new MeanDensity(y, -SpecialFunctions.GammaLn(y + 1)) { Log = y, Linear = -1 };

    public void Score(double y, ReadOnlySpan<double> arguments, Span<ArgumentScore> scores)
    {
        double mean = arguments[0];
        if (mean > CountMath.LeastMean)
            scores[0] = new(y / mean - 1, CountMath.Curvature(y, mean));
        else
            scores[0] = new(y == 0 ? -1 : 0, 0);
    }

    public double Variance(ReadOnlySpan<double> arguments) => CountMath.ProperMean(arguments[0]);

    public double Draw(ref RandomStream random, double z, ReadOnlySpan<double> arguments) =>
        CountSampler.Poisson(ref random, CountMath.ProperMean(arguments[0]));

    public double[]? Weights(double[] arguments)
    {
        double mean = arguments[0];
        if (!(mean >= 0))
            return null;
        return mean == 0 ? [1] : DegreeTable.Of(mean, degree => SaddlePoint.LogPoisson(degree, mean));
    }
}
