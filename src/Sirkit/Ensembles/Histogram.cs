using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sirkit.Numerics;

namespace Sirkit.Ensembles;

/// <summary>
/// How often each count came up, in bounded memory. Each has a bin of its own until the range outgrows their number, and then they move
/// to <see cref="WideCounts"/>. That depends on the least and greatest count alone, and sums are whole numbers, so the order of runs leaves
/// no trace.
/// </summary>
internal sealed class Histogram(int mostBins) : IMergeable<Histogram>
{
    private long[] _bins = [];
    private long _first;
    private WideCounts? _wide;

    public long Total => _wide?.Total ?? _bins.Sum();

    /// <summary>Adds counts, none of which is negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<long> counts)
    {
        if (counts.Length < 2)
        {
            foreach (long count in counts)
                Add(count, 1);
            return;
        }
        var (least, most) = VectorMath.Range(counts);
        if (_wide is null && (least < _first || most - _first >= _bins.Length))
            Cover(least, most);

        // Adding to one bin over and over is slow, so a few values are each counted in vectors instead.
        if (most - least < 4)
        {
            for (long offset = 0; offset <= most - least; offset++)
                Add(least + offset, least == most ? counts.Length : counts.Count(least + offset));
        }
        else if (_wide is not null)
        {
            _wide.Add(counts, least, most);
        }
        else
        {
            ref long bins = ref MemoryMarshal.GetArrayDataReference(_bins);
            long first = _first;
            foreach (long count in counts)
                Unsafe.Add(ref bins, (nint)(count - first))++;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(long count, long times)
    {
        if (times == 0)
            return;
        if (_wide is null && (ulong)(count - _first) >= (ulong)_bins.Length)
            Cover(count, count);
        if (_wide is null)
            _bins[count - _first] += times;
        else
            _wide.Add(count, times);
    }

    public void Merge(Histogram other)
    {
        if (other._wide is not null)
            Widen().Merge(other._wide);
        for (int bin = 0; bin < other._bins.Length; bin++)
            Add(other._first + bin, other._bins[bin]);
    }

    public void Transfer(Archive archive)
    {
        if (archive.Flag(_wide is not null))
        {
            Widen().Transfer(archive);
            return;
        }
        int start = Math.Max(0, _bins.AsSpan().IndexOfAnyExcept(0L));
        _first = archive.Whole(_first + start);
        _bins = archive.Wholes(_bins[start..(_bins.AsSpan().LastIndexOfAnyExcept(0L) + 1)]);
    }

    public CountDistribution ToDistribution()
    {
        if (_wide is not null)
            return _wide.ToDistribution();

        // About the first bin, where the terms fit in 128 bits.
        long runs = Total;
        Int128 sum = 0;
        Int128 squares = 0;
        var shares = new double[_bins.Length];
        for (long offset = 0; offset < _bins.Length; offset++)
        {
            if (_bins[offset] == 0)
                continue;
            sum = sum + Math.BigMul(_bins[offset], offset);
            squares = squares + Math.BigMul(_bins[offset], offset * offset);
            shares[offset] = (double)_bins[offset] / runs;
        }
        double variance = (double)((BigInteger)squares * runs - BigInteger.Pow(sum, 2)) / runs / (runs - 1);
        return new CountDistribution(shares, _first, 1, (double)((BigInteger)_first * runs + sum) / runs, Math.Sqrt(variance))
        {
            Runs = runs,
        };
    }

    private void Cover(long least, long most)
    {
        int low = _bins.AsSpan().IndexOfAnyExcept(0L);
        int high = _bins.AsSpan().LastIndexOfAnyExcept(0L);
        if (low >= 0)
        {
            least = Math.Min(least, _first + low);
            most = Math.Max(most, _first + high);
        }
        if (most - least >= mostBins)
        {
            Widen();
            return;
        }
        long needed = most - least + 1;
        var bins = new long[Math.Min(mostBins, 2 * needed + 8)];
        long first = Math.Max(0, least - (bins.Length - needed) / 2);
        if (low >= 0)
            _bins.AsSpan(low..(high + 1)).CopyTo(bins.AsSpan((int)(_first + low - first)));
        _bins = bins;
        _first = first;
    }

    private WideCounts Widen()
    {
        _wide ??= new WideCounts(mostBins);
        for (int bin = 0; bin < _bins.Length; bin++)
            _wide.Add(_first + bin, _bins[bin]);
        _bins = [];
        return _wide;
    }
}
