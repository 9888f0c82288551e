using MathNet.Numerics;
using Sirkit.Numerics;

namespace Sirkit.Laws;

/// <summary>
/// A binomial count whose chance is itself drawn from Beta(a, b), with a = p size and b = (1 - p) size. Its mean is n p, and it tends to the
/// binomial as the size grows. As there, the number of trials need not be whole.
/// </summary>
internal sealed class BetaBinomialLaw : IObservationLaw
{
    private static readonly BinomialLaw Binomial = new();

    public string Name => "betabinomial";

    public IReadOnlyList<string> Arguments { get; } = ["n", "p", "size"];

    public SampleSpace SampleSpace => SampleSpace.Counts;

    public string Needs => "no fewer trials than the count, a chance from 0 to 1 and a size above 0";

    public int CentreArguments => 2;

    // The binomial density times a correction that tends to 1, so that nothing cancels when the size is large.
    public double LogDensity(double y, ReadOnlySpan<double> arguments)
    {
        double size = arguments[2];
        double binomial = Binomial.LogDensity(y, arguments);
        if (double.IsNaN(binomial) || !(size > 0 && double.IsFinite(size)))
            return double.NaN;

        double p = BinomialLaw.ProperChance(arguments[1]);
        double failures = Failures(y, arguments);
        double ofSuccesses = CountMath.LogRisingOverPower(p * size, y);
        double ofFailures = CountMath.LogRisingOverPower((1 - p) * size, failures);
        return binomial + ofSuccesses + ofFailures - CountMath.LogRisingOverPower(size, y + failures);
    }

    public void Score(double y, ReadOnlySpan<double> arguments, Span<ArgumentScore> scores)
    {
        double failures = Failures(y, arguments);
        double trials = y + failures;
        double p = BinomialLaw.ProperChance(arguments[1]);
        double size = arguments[2];
        double a = p * size;
        double b = (1 - p) * size;
        double riseOfA = CountMath.DigammaRise(a, y);
        double riseOfB = CountMath.DigammaRise(b, failures);

        // The curvatures in n and p are the binomial's, scaled down as the variance is scaled up.
        Binomial.Score(y, arguments, scores);
        double inflation = VarianceInflation(arguments);
        double waysSlope = CountMath.DigammaRise(failures + 1, y);
        double trialsSlope = waysSlope + SpecialFunctions.DiGamma(failures + b) - SpecialFunctions.DiGamma(trials + size);
        scores[0] = new(trialsSlope, scores[0].Curvature / inflation);
        double successSlope = p > CountMath.LeastMean ? riseOfA : 0;
        scores[1] = new(size * (successSlope - riseOfB), scores[1].Curvature / inflation);

        double sizeSlope = p * riseOfA + (1 - p) * riseOfB - CountMath.DigammaRise(size, trials);
        double logInflationSlope = (1 - Math.Max(1, trials)) / (size + 1) / (size + trials);
        scores[2] = new(sizeSlope, 0.5 * sizeSlope * sizeSlope + 0.25 * logInflationSlope * logInflationSlope);
    }

    public double Centre(ReadOnlySpan<double> arguments) => Binomial.Centre(arguments);

    public double Variance(ReadOnlySpan<double> arguments) => Binomial.Variance(arguments) * VarianceInflation(arguments);

    public double Draw(ref RandomStream random, double z, ReadOnlySpan<double> arguments)
    {
        double chance = BetaSampler.Draw(ref random, Math.Clamp(arguments[1], 0, 1), dispersion: 1 / arguments[2]);
        return Binomial.Draw(ref random, z, [arguments[0], chance]);
    }

    // Rounding may leave the trials just short of the count.
    private static double Failures(double y, ReadOnlySpan<double> arguments) => Math.Max(0, arguments[0] - y);

    private static double VarianceInflation(ReadOnlySpan<double> arguments) => 1 + Math.Max(0, arguments[0] - 1) / (arguments[2] + 1);
}
