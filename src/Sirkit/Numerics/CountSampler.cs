namespace Sirkit.Numerics;

/// <summary>
/// Exact draws of counts in constant expected time: inversion below a mean of 10, and Hörmann's (1993) transformed rejection above.
/// Math.NET's binomial sampler takes one draw for each trial.
/// </summary>
internal static class CountSampler
{
    /// <summary>Keeps every Poisson draw within 64 bits.</summary>
    public const double LargestPoissonMean = 4e18;

    private const double SmallMean = 10;

    public static long Binomial(ref RandomStream random, long trials, double chance)
    {
        if (trials < 0 || chance is not (>= 0 and <= 1))
            throw new ArgumentOutOfRangeException(nameof(chance), Invariant($"Binomial({trials}, {chance}) is not a distribution."));
        if (chance > 0.5)
            return trials - Binomial(ref random, trials, 1 - chance);
        if (trials == 0 || chance == 0)
            return 0;
        return trials * chance < SmallMean ? InvertBinomial(ref random, trials, chance) : RejectBinomial(ref random, trials, chance);
    }

    public static long Poisson(ref RandomStream random, double mean)
    {
        if (mean is not (>= 0 and <= LargestPoissonMean))
            throw new ArgumentOutOfRangeException(nameof(mean), Invariant($"Poisson({mean}) cannot be drawn."));
        return mean < SmallMean ? InvertPoisson(ref random, mean) : RejectPoisson(ref random, mean);
    }

    /// <summary>The place of one of some chances, which add up to one.</summary>
    public static int Choose(ref RandomStream random, ReadOnlySpan<double> chances)
    {
        double uniform = chances.Length > 1 ? random.NextUniform() : 0;
        for (int place = 0; place < chances.Length; place++)
        {
            if ((uniform -= chances[place]) < 0)
                return place;
        }
        return chances.LastIndexOfAnyExcept(0.0);
    }

    /// <summary>Shares the trials among the cells in proportion to their weights, of which one at least is positive.</summary>
    public static void Multinomial(ref RandomStream random, long trials, ReadOnlySpan<double> weights, Span<long> counts)
    {
        // What remains is summed from the far end, never found by subtraction, so that tiny last cells keep their chances.
        Span<double> remaining = weights.Length <= 256 ? stackalloc double[weights.Length] : new double[weights.Length];
        double sum = 0;
        for (int cell = weights.Length - 1; cell >= 0; cell--)
            remaining[cell] = sum += weights[cell];
        counts.Clear();
        for (int cell = 0; cell < weights.Length && trials > 0; cell++)
        {
            double later = cell + 1 < weights.Length ? remaining[cell + 1] : 0;
            counts[cell] =
                weights[cell] <= later
                    ? Binomial(ref random, trials, weights[cell] / remaining[cell])
                    : trials - Binomial(ref random, trials, later / remaining[cell]);
            trials -= counts[cell];
        }
    }

    /// <summary>Picks exactly <paramref name="wanted"/> of the people in some cells, each as likely as any other, and returns them by cell.</summary>
    public static long[] WithoutReplacement(ref RandomStream random, long wanted, long[] cells)
    {
        // Picking each person independently gives a fair sample of nearly the right size. A fair sample of it, or of the rest, mends that.
        long people = cells.Sum();
        if (wanted == 0 || wanted == people)
            return wanted == 0 ? new long[cells.Length] : [.. cells];
        var picked = new long[cells.Length];
        for (int cell = 0; cell < cells.Length; cell++)
            picked[cell] = Binomial(ref random, cells[cell], (double)wanted / people);
        long excess = picked.Sum() - wanted;
        long[] mending = WithoutReplacement(
            ref random,
            Math.Abs(excess),
            excess > 0 ? picked : [.. cells.Zip(picked, (all, taken) => all - taken)]
        );
        return [.. picked.Zip(mending, (taken, mended) => taken - Math.Sign(excess) * mended)];
    }

    private static long InvertBinomial(ref RandomStream random, long trials, double chance)
    {
        double none = Math.Exp(trials * LogMath.Log1P(-chance));
        double odds = chance / (1 - chance);
        while (true)
        {
            // Rounding can leave the uniform beyond the last term; it is then drawn again.
            double uniform = random.NextUniform();
            double term = none;
            for (long k = 0; term > 0; k++)
            {
                if ((uniform -= term) <= 0)
                    return k;
                term *= odds * (trials - k) / (k + 1);
            }
        }
    }

    private static long InvertPoisson(ref RandomStream random, double mean)
    {
        double none = Math.Exp(-mean);
        while (true)
        {
            double uniform = random.NextUniform();
            double term = none;
            for (long k = 0; term > 0; k++)
            {
                if ((uniform -= term) <= 0)
                    return k;
                term *= mean / (k + 1);
            }
        }
    }

    // Algorithm BTRS. A draw is an offset from a whole centre, so that counts beyond 2^53 still reach every integer.
    private static long RejectBinomial(ref RandomStream random, long trials, double chance)
    {
        double mean = trials * chance;
        double sd = Math.Sqrt(mean * (1 - chance));
        double b = 1.15 + 2.53 * sd;
        double a = -0.0873 + 0.0248 * b + 0.01 * chance;
        double squeeze = 0.92 - 4.2 / b;
        long centre = (long)mean;
        double shift = mean - centre + 0.5;
        while (true)
        {
            double u = random.NextUniform() - 0.5;
            double v = random.NextUniform();
            double edge = 0.5 - Math.Abs(u);
            double offset = Math.Floor((2 * a / edge + b) * u + shift);
            if (edge >= 0.07 && v <= squeeze)
                return centre + (long)offset;
            if (offset < -centre || offset >= trials - centre + 1.0)
                continue;
            long k = centre + (long)offset;
            long mode = centre + (long)(mean - centre + chance);
            double height = v * (2.83 + 5.1 / b) * sd / (a / (edge * edge) + b);
            if (IsUnderBinomial(height, k, mode, trials, chance))
                return k;
        }
    }

    // Whether height ≤ P(k) / P(mode).
    private static bool IsUnderBinomial(double height, long k, long mode, long trials, double chance)
    {
        if (Math.Abs(k - mode) > 20)
        {
            return Math.Log(height)
                <= SaddlePoint.LogBinomial(k, trials, chance, 1 - chance) - SaddlePoint.LogBinomial(mode, trials, chance, 1 - chance);
        }

        double odds = chance / (1 - chance);
        double ratio = 1;
        for (long j = Math.Min(k, mode); j < Math.Max(k, mode); j++)
            ratio *= odds * (trials - j) / (j + 1);
        return k > mode ? height <= ratio : height * ratio <= 1;
    }

    // Algorithm PTRS.
    private static long RejectPoisson(ref RandomStream random, double mean)
    {
        double b = 0.931 + 2.53 * Math.Sqrt(mean);
        double a = -0.059 + 0.02483 * b;
        double squeeze = 0.9277 - 3.6224 / (b - 2);
        long centre = (long)mean;
        double shift = mean - centre + 0.43;
        while (true)
        {
            double u = random.NextUniform() - 0.5;
            double v = random.NextUniform();
            double edge = 0.5 - Math.Abs(u);
            double offset = Math.Floor((2 * a / edge + b) * u + shift);
            if (edge >= 0.07 && v <= squeeze)
                return centre + (long)offset;
            if (offset < -centre || offset > LargestPoissonMean || (edge < 0.013 && v > edge))
                continue;
            long k = centre + (long)offset;
            if (Math.Log(v * (1.1239 + 1.1328 / (b - 3.4)) / (a / (edge * edge) + b)) <= SaddlePoint.LogPoisson(k, mean))
                return k;
        }
    }
}
