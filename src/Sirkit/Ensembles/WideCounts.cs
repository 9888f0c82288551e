using System.Numerics;
using System.Runtime.CompilerServices;
using Sirkit.Numerics;

namespace Sirkit.Ensembles;

/// <summary>Counts that are too widely spread for a bin each. The mean and deviation stay exact, and two kinds of bin bound each quantile.</summary>
internal sealed class WideCounts(int mostBins) : IMergeable<WideCounts>
{
    // With two pages to spare, these bins are never wider than those of the distribution.
    private readonly PagedCounts _paged = new((mostBins >> PagedCounts.PageBits) + 2);
    private readonly MagnitudeCounts _magnitudes = new();
    private BigInteger _squares;
    private UInt128 _sum;
    private UInt128 _pendingSquares;

    public long Total { get; private set; }

    public void Add(long count, long times)
    {
        if (times == 0)
            return;
        _paged.Add(count, times);
        _magnitudes.Add(count, times);
        var square = Math.BigMul((ulong)count, (ulong)count);
        bool fits = times == 1 || square >> 62 == 0;
        if (!fits)
            _squares += (BigInteger)square * times;
        AddSums(times, Math.BigMul((ulong)count, (ulong)times), fits ? square * (ulong)times : 0);
    }

    /// <summary>Adds counts whose least and greatest are known.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<long> counts, long least, long most)
    {
        _paged.Add(counts);
        _magnitudes.Add(counts, least, most);

        // The squares are summed about the least count, where they nearly always fit in 64 bits.
        if ((double)(most - least) * (most - least) * counts.Length > 9e18 || most >= 1L << 48)
        {
            foreach (long count in counts)
                AddSums(1, (ulong)count, Math.BigMul((ulong)count, (ulong)count));
            return;
        }
        long sum = 0;
        long squares = 0;
        foreach (long count in counts)
        {
            sum += count - least;
            squares += (count - least) * (count - least);
        }
        Int128 whole = Math.BigMul(least, counts.Length) + sum;
        AddSums(counts.Length, (UInt128)whole, (UInt128)(least * (whole + sum) + squares));
    }

    public void Merge(WideCounts other)
    {
        _paged.Merge(other._paged);
        _magnitudes.Merge(other._magnitudes);
        _squares += other._squares;
        AddSums(other.Total, other._sum, other._pendingSquares);
    }

    public void Transfer(Archive archive)
    {
        _paged.Transfer(archive);
        _magnitudes.Transfer(archive);
        Total = archive.Whole(Total);
        _sum = (UInt128)archive.Huge(_sum);
        _squares = archive.Huge(_squares + _pendingSquares);
        _pendingSquares = 0;
    }

    public CountDistribution ToDistribution()
    {
        var bins = _paged.Bins().ToArray();
        long runs = Total;
        int shift = _paged.Shift;
        while ((bins[^1].Least >> shift) - (bins[0].Least >> shift) >= mostBins)
            shift++;
        long first = bins[0].Least >> shift;
        var shares = new double[(bins[^1].Least >> shift) - first + 1];
        foreach (var (least, times) in bins)
            shares[(least >> shift) - first] += times;
        foreach (ref double share in shares.AsSpan())
            share /= runs;

        (long, long) QuantileBounds(double probability)
        {
            double wanted = probability * (1 - 1e-12) * runs;
            int bin = 0;
            long sum = bins[0].Times;
            while (sum < wanted)
                sum += bins[++bin].Times;
            var (least, most) = _magnitudes.QuantileBounds(probability);
            return (Math.Max(least, bins[bin].Least), Math.Min(most, bins[bin].Least + ((1L << _paged.Shift) - 1)));
        }
        double variance = (double)((_squares + _pendingSquares) * runs - BigInteger.Pow(_sum, 2)) / runs / (runs - 1);
        return new CountDistribution(shares, first << shift, 1L << shift, (double)(BigInteger)_sum / runs, Math.Sqrt(variance))
        {
            Runs = runs,
            QuantileBounds = QuantileBounds,
        };
    }

    private void AddSums(long runs, UInt128 sum, UInt128 squares)
    {
        Total = Total + runs;
        _sum = _sum + sum;
        _pendingSquares = _pendingSquares + squares;
        if (_pendingSquares >> 127 != 0)
        {
            _squares = _squares + _pendingSquares;
            _pendingSquares = 0;
        }
    }
}
