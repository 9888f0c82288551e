namespace Sirkit.Numerics;

/// <summary>The distribution of a count, such as a final size: computed exactly, or as found in simulated runs.</summary>
public sealed class CountDistribution
{
    private readonly double[] _shares;

    /// <summary>From the probabilities of first, first + 1, ..., which are all there are.</summary>
    internal CountDistribution(double[] probabilities, long first = 0)
        : this(probabilities, first, 1, 0, 0)
    {
        double offset = 0;
        double variance = 0;
        double total = probabilities.Sum();
        for (int k = 0; k < probabilities.Length; k++)
            offset += k * probabilities[k];
        offset /= total;
        for (int k = 0; k < probabilities.Length; k++)
            variance += (k - offset) * (k - offset) * probabilities[k];
        Mean = first + offset;
        StandardDeviation = Math.Sqrt(variance / total);
    }

    internal CountDistribution(double[] shares, long first, long binWidth, double mean, double standardDeviation)
    {
        int start = Math.Max(0, shares.AsSpan().IndexOfAnyExcept(0.0));
        int end = shares.AsSpan().LastIndexOfAnyExcept(0.0) + 1;
        _shares = shares[start..end];
        First = first + start * binWidth;
        BinWidth = binWidth;
        Mean = mean;
        StandardDeviation = standardDeviation;
    }

    /// <summary>The mean; infinite if an outbreak may never end, or lasts beyond floating-point range.</summary>
    public double Mean { get; }

    /// <summary>The standard deviation of one outcome. It is NaN for a single simulated run, and may be infinite as the mean may.</summary>
    public double StandardDeviation { get; }

    /// <summary>The number of simulated runs behind the distribution; null if it is exact.</summary>
    public long? Runs { get; internal init; }

    /// <summary>1, unless simulated counts were so widely spread that they were kept in bins. The mean and deviation never are.</summary>
    public long BinWidth { get; }

    /// <summary>The count at which the first share starts.</summary>
    internal long First { get; }

    /// <summary>The probability of each bin, from the first that has any to the last.</summary>
    internal ReadOnlySpan<double> Shares => _shares;

    /// <summary>The probability of counts above those listed, for a distribution with no end.</summary>
    internal double Beyond { get; init; }

    /// <summary>Bounds on each quantile, where they are known more sharply than the bins could say.</summary>
    internal Func<double, (long Least, long Most)>? QuantileBounds { get; init; }

    internal long Last => First + _shares.Length * BinWidth - 1;

    /// <summary>The probability of a count, spread evenly within a bin; null in an endless tail beyond what was computed.</summary>
    public double? Probability(long count)
    {
        if (count < First)
            return 0;
        if (count <= Last)
            return _shares[(count - First) / BinWidth] / BinWidth;
        return Beyond > 1e-20 ? null : 0;
    }

    /// <summary>The least count whose cumulative probability reaches this one, to the middle of a bin; null beyond what was computed.</summary>
    /// <exception cref="InputException">The probability is not from 0 to 1.</exception>
    public long? Quantile(double probability)
    {
        if (probability is not (>= 0 and <= 1))
            throw new InputException("A quantile's probability must be from 0 to 1.");
        if (QuantileBounds?.Invoke(probability) is var (least, most))
            return least + (most - least + 1) / 2;
        double sum = 0;
        for (int bin = 0; bin < _shares.Length; bin++)
        {
            // The slack keeps rounding from passing over a count where the sum is exactly the probability.
            if ((sum += _shares[bin]) >= probability * (1 - 1e-12))
                return First + bin * BinWidth + BinWidth / 2;
        }
        return Beyond > 1e-20 || _shares.Length == 0 ? null : Last;
    }

    /// <summary>The quantiles between which this share of single outcomes falls.</summary>
    internal (long? Lower, long? Upper) Range(double level) => (Quantile((1 - level) / 2), Quantile((1 + level) / 2));

    /// <summary>A stand-in that knows the mean, the deviation and these quantiles alone, and so takes no room.</summary>
    internal CountDistribution Abridged(double[] probabilities)
    {
        var known = probabilities.Distinct().ToDictionary(probability => probability, probability => Quantile(probability)!.Value);
        return new([], 0, 1, Mean, StandardDeviation) { Runs = Runs, QuantileBounds = Lookup(known) };

        static Func<double, (long, long)> Lookup(Dictionary<double, long> known) => probability => (known[probability], known[probability]);
    }

    /// <summary>The distribution of total - count.</summary>
    internal CountDistribution SubtractedFrom(long total) =>
        new([.. Enumerable.Reverse(_shares)], total - Last, BinWidth, total - Mean, StandardDeviation)
        {
            Runs = Runs,
            QuantileBounds = QuantileBounds is { } bounds
                ? probability => bounds(Math.Min(1, 1 - probability + 1e-11)) is var (least, most) ? (total - most, total - least) : default
                : null,
        };

    /// <summary>The shares in at most this many bins of one width.</summary>
    internal (long First, long Width, double[] Shares) Coarsened(int mostBins)
    {
        int merged = Math.Max(1, (_shares.Length + mostBins - 1) / mostBins);
        return (First, merged * BinWidth, [.. _shares.Chunk(merged).Select(chunk => chunk.Sum())]);
    }
}
