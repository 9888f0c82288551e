namespace Sirkit.Numerics;

/// <summary>Some neighbouring values of a distribution, and their probability in all.</summary>
internal readonly record struct RealBin(double Least, double Most, double Share);

/// <summary>
/// The distribution of a real number, such as a model's output at one time: computed exactly, or as found in simulated runs. If the number
/// can be NaN or infinite, all that is said of it is NaN.
/// </summary>
public sealed class RealDistribution
{
    private const int MostListed = 2000;

    private readonly RealBin[] _bins;

    /// <param name="bins">Rising; none if the quantiles are not known.</param>
    /// <param name="mean">The mean.</param>
    /// <param name="standardDeviation">Of one outcome.</param>
    internal RealDistribution(RealBin[] bins, double mean, double standardDeviation)
    {
        _bins = bins;
        Mean = mean;
        StandardDeviation = standardDeviation;
    }

    /// <summary>The mean. For a switch it is the probability that it is on.</summary>
    public double Mean { get; }

    /// <summary>The standard deviation of one outcome. It is NaN for a single simulated run.</summary>
    public double StandardDeviation { get; }

    internal static RealDistribution Unknown { get; } = new([], double.NaN, double.NaN);

    internal IReadOnlyList<RealBin> Bins => _bins;

    /// <summary>
    /// The least value whose cumulative probability reaches this one. Where there were too many different values to keep, it is interpolated
    /// between two of them; and it is NaN if the model was too large for any to be kept.
    /// </summary>
    /// <exception cref="InputException">The probability is not from 0 to 1.</exception>
    public double Quantile(double probability)
    {
        if (probability is not (>= 0 and <= 1))
            throw new InputException("A quantile's probability must be from 0 to 1.");
        double below = 0;
        foreach (var (least, most, share) in _bins)
        {
            // The slack keeps rounding from passing over a value where the sum is exactly the probability.
            if (below + share >= probability * (1 - 1e-12))
                return Math.Clamp(double.Lerp(least, most, (probability - below) / share), least, most);
            below += share;
        }
        return _bins.Length == 0 ? double.NaN : _bins[^1].Most;
    }

    /// <summary>From the chance of each value, which must be above 0.</summary>
    internal static RealDistribution Of(IReadOnlyDictionary<double, double> chances)
    {
        if (!chances.Keys.All(double.IsFinite))
            return Unknown;
        double total = chances.Values.Sum();
        RealBin[] bins = [.. chances.OrderBy(each => each.Key).Select(each => new RealBin(each.Key, each.Key, each.Value / total))];

        // About the likeliest value, so that a certain one has no deviation at all.
        double mode = bins.MaxBy(bin => bin.Share).Least;
        double mean = mode + bins.Sum(bin => bin.Share * (bin.Least - mode));
        double variance = bins.Sum(bin => bin.Share * (bin.Least - mean) * (bin.Least - mean));
        return new(bins.Length > MostListed ? Joined(bins) : bins, mean, Math.Sqrt(variance));
    }

    /// <summary>The shares in at most this many bins of one width, the first of which starts at some value.</summary>
    internal (double First, double Width, double[] Shares) Coarsened(int mostBins)
    {
        if (_bins.Length == 0)
            return (0, 1, []);
        double first = _bins[0].Least;
        double span = _bins[^1].Most - first;
        if (span <= 1e-9 * Math.Abs(first))
        {
            double lone = first == 0 ? 1 : Math.Abs(first) / mostBins;
            return (first - lone / 2, lone, [1]);
        }
        double width = span / mostBins;
        var shares = new double[mostBins];
        foreach (var (least, most, share) in _bins)
            shares[Math.Min(mostBins - 1, (int)(((least + most) / 2 - first) / width))] += share;
        return (first, width, shares);
    }

    // Neighbours are joined only while their share stays small, so a likely value keeps a bin of its own.
    private static RealBin[] Joined(RealBin[] bins)
    {
        List<RealBin> joined = [bins[0]];
        foreach (var bin in bins.Skip(1))
        {
            var last = joined[^1];
            if (last.Share + bin.Share <= 1.0 / MostListed)
                joined[^1] = new(last.Least, bin.Most, last.Share + bin.Share);
            else
                joined.Add(bin);
        }
        return [.. joined];
    }
}
