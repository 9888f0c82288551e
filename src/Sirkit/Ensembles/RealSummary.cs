using Sirkit.Numerics;

namespace Sirkit.Ensembles;

/// <summary>What is kept of a real number over many runs. Neither their order nor their sharing out changes it.</summary>
/// <param name="mostBins">For the quantiles; null keeps only the mean and the deviation.</param>
internal sealed class RealSummary(int? mostBins) : IMergeable<RealSummary>
{
    private readonly RealHistogram? _histogram = mostBins is { } bins ? new(bins) : null;
    private RealMoments _moments;
    private long _count;
    private bool _hasNonNumber;

    public void Add(ReadOnlySpan<double> values)
    {
        // These are all that a switch has, and are quicker to count than to add one by one.
        int zeros = 0;
        int ones = 0;
        foreach (double value in values)
        {
            zeros += value == 0 ? 1 : 0;
            ones += value == 1 ? 1 : 0;
            if (value is not (0 or 1))
                Add(value, times: 1);
        }
        Add(0, zeros);
        Add(1, ones);
    }

    public void Merge(RealSummary other)
    {
        _count += other._count;
        _hasNonNumber |= other._hasNonNumber;
        _moments.Merge(other._moments);
        _histogram?.Merge(other._histogram!);
    }

    public void Transfer(Archive archive)
    {
        _count = archive.Whole(_count);
        _hasNonNumber = archive.Flag(_hasNonNumber);
        _moments.Transfer(archive);
        _histogram?.Transfer(archive);
    }

    public RealDistribution ToDistribution() =>
        _hasNonNumber
            ? RealDistribution.Unknown
            : new(_histogram?.Shares(_count) ?? [], _moments.Mean(_count), _moments.StandardDeviation(_count));

    private void Add(double value, int times)
    {
        if (times == 0)
            return;
        _count += times;
        if (!double.IsFinite(value))
        {
            _hasNonNumber = true;
            return;
        }
        _moments.Add(value, times);
        _histogram?.Add(value, times);
    }
}
