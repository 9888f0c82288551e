using System.Collections.Concurrent;
using MathNet.Numerics.Distributions;

namespace Sirkit.Forecasting;

/// <summary>What is forecast of one row.</summary>
/// <param name="Level">The median of log(the expected count in a week + the offset).</param>
/// <param name="Scale">Of the errors in that.</param>
/// <param name="Weeks">How much of a week's count falls to this row.</param>
/// <param name="Size">Of the negative binomial noise; infinite for Poisson noise.</param>
internal readonly record struct RowLaw(double Level, double Scale, double Weeks, double Size);

/// <summary>The quantiles of a count whose expected value is uncertain.</summary>
internal static class CountQuantiles
{
    // Errors are those of a power of the count, and not of its log, whose upper tail would be too long.
    private const double UpperPower = 0.15;
    private const double LowerPower = 0.2;

    // Above this mean, Poisson quantiles come from the Cornish-Fisher expansion.
    private const double LargeMean = 12;

    private const double SizesInFactorE = 4;

    private static readonly double[] Errors = [.. Lattice.Chances(0).Select(chance => StudentT.InvCDF(0, 1, Spread.Degrees, chance))];
    private static readonly double[] Chances = Lattice.Chances(2);
    private static readonly double[] Deviates = [.. Chances.Select(chance => Normal.InvCDF(0, 1, chance))];
    private static readonly double[] NoNoise = [.. Enumerable.Repeat(1.0, Lattice.Points)];
    private static readonly ConcurrentDictionary<int, double[]> Noises = [];

    /// <summary>Whole numbers, which rise with the probabilities.</summary>
    public static void Fill(RowLaw law, ReadOnlySpan<double> probabilities, Span<float> quantiles)
    {
        Span<double> counts = stackalloc double[Lattice.Points];
        double[] noise = NoiseOf(law.Size);
        double median = Math.Max(WeeklyHistory.Offset, Math.Exp(law.Level));
        for (int point = 0; point < counts.Length; point++)
        {
            double inWeek = Math.Max(0, median * Ratio(law.Scale * Errors[point]) - WeeklyHistory.Offset);
            counts[point] = Poisson(inWeek * law.Weeks * noise[point], point);
        }
        counts.Sort();
        for (int place = 0; place < quantiles.Length; place++)
            quantiles[place] = (float)Math.Round(Lattice.Quantile(counts, probabilities[place]));
    }

    private static double Ratio(double error)
    {
        double power = error > 0 ? UpperPower : LowerPower;
        return Math.Pow(Math.Max(0, 1 + power * error), 1 / power);
    }

    // Gamma factors with mean 1, which make Poisson counts negative binomial.
    private static double[] NoiseOf(double size)
    {
        static double[] Factors(int step)
        {
            double shape = Math.Exp(step / SizesInFactorE);
            return [.. Lattice.Chances(1).Select(chance => Gamma.InvCDF(shape, shape, chance))];
        }
        return double.IsFinite(size) ? Noises.GetOrAdd((int)Math.Round(SizesInFactorE * Math.Log(size)), Factors) : NoNoise;
    }

    private static double Poisson(double mean, int point)
    {
        if (mean > LargeMean)
        {
            double z = Deviates[point];
            return mean + Math.Sqrt(mean) * z + (z * z - 1) / 6;
        }
        int count = 0;
        double chance = Math.Exp(-mean);
        double left = Chances[point] - chance;
        while (left > 0)
        {
            count++;
            chance *= mean / count;
            left -= chance;
        }
        return count;
    }
}
