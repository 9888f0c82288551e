using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sirkit.Ensembles;

/// <summary>
/// Counts tallied by their six leading bits: exactly below 64, and to 3% above. Where some outbreaks reach a million, this is what
/// tells a median of 2 from one of 500.
/// </summary>
internal sealed class MagnitudeCounts : IMergeable<MagnitudeCounts>
{
    private const int Bits = 5;

    private long[] _bins = [];
    private long _least = long.MaxValue;
    private long _most;

    public void Add(long count, long times)
    {
        if (times == 0)
            return;
        Cover(count, count);
        _bins[BinOf(count)] += times;
    }

    /// <summary>Adds counts whose least and greatest are known.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<long> counts, long least, long most)
    {
        Cover(least, most);
        long[] bins = _bins;
        if (BinOf(least) == BinOf(most))
        {
            bins[BinOf(least)] += counts.Length;
            return;
        }
        foreach (long count in counts)
            bins[BinOf(count)]++;
    }

    public void Merge(MagnitudeCounts other)
    {
        Cover(other._least, other._most);
        for (int bin = 0; bin < other._bins.Length; bin++)
            _bins[bin] += other._bins[bin];
    }

    public void Transfer(Archive archive)
    {
        _least = archive.Whole(_least);
        _most = archive.Whole(_most);
        _bins = archive.Wholes(_bins);
    }

    public (long Least, long Most) QuantileBounds(double probability)
    {
        double wanted = Math.Max(0.5, probability * (1 - 1e-12) * _bins.Sum());
        int bin = 0;
        long sum = _bins[0];
        while (sum < wanted)
            sum += _bins[++bin];
        int shift = Math.Max(0, (bin >> Bits) - 1);
        long first = (long)(bin - (shift << Bits)) << shift;
        return (Math.Max(_least, first), Math.Min(_most, first + ((1L << shift) - 1)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int BinOf(long count)
    {
        int shift = BitOperations.Log2((ulong)count | (1 << Bits)) - Bits;
        return (shift << Bits) + (int)(count >> shift);
    }

    private void Cover(long least, long most)
    {
        _least = Math.Min(_least, least);
        _most = Math.Max(_most, most);
        if (BinOf(most) >= _bins.Length)
            Array.Resize(ref _bins, (BinOf(most) | 31) + 1);
    }
}
