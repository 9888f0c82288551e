using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sirkit.Numerics;

namespace Sirkit.Ensembles;

/// <summary>
/// How often each count came up, in bounded memory. Bins are one wide until the range outgrows their number, and then the narrowest power
/// of two that fits. That depends on the least and greatest count alone, and sums are whole numbers, so the order of runs leaves no trace.
/// Once bins are wider, a <see cref="MagnitudeCounts"/> keeps the quantiles among small counts sharp.
/// </summary>
internal sealed class Histogram(int mostBins) : IMergeable<Histogram>
{
    private long[] _bins = [];
    private long _firstBin;
    private int _shift;
    private MagnitudeCounts? _magnitudes;

    // The sums of the counts and their squares. While bins are one wide they are worked out from the bins, to keep adding cheap.
    private BigInteger _sum,
        _squares;
    private UInt128 _pendingSum,
        _pendingSquares;

    public long Total => _bins.Sum();

    /// <summary>Adds counts, none of which is negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<long> counts)
    {
        if (_shift > 0)
        {
            AddToWideBins(counts);
            return;
        }
        Span<long> bins = _bins;
        long firstBin = _firstBin;
        foreach (long count in counts)
        {
            if ((ulong)(count - firstBin) < (ulong)bins.Length)
            {
                Unsafe.Add(ref MemoryMarshal.GetReference(bins), (nint)(count - firstBin))++;
                continue;
            }
            AddWithCare(count);
            bins = _shift == 0 ? _bins : [];
            firstBin = _firstBin;
        }
    }

    public void Add(long count, long times)
    {
        if (times == 0)
            return;
        Cover(count, count, _shift);
        _bins[(count >> _shift) - _firstBin] += times;
        _magnitudes?.Add(count, times);
        if (_shift > 0)
            (_sum, _squares) = (_sum + (BigInteger)count * times, _squares + (BigInteger)count * count * times);
    }

    public void Merge(Histogram other)
    {
        if (other.Occupied() is not var (low, high))
            return;
        Cover(low << other._shift, high << other._shift, other._shift);
        if (_shift > 0)
        {
            var (sum, squares) = other.Sums();
            (_sum, _squares) = (_sum + sum, _squares + squares);
            _magnitudes!.Merge(other._magnitudes ?? other.Magnitudes());
        }
        for (long bin = low; bin <= high; bin++)
            _bins[(bin >> (_shift - other._shift)) - _firstBin] += other._bins[bin - other._firstBin];
    }

    public CountDistribution ToDistribution()
    {
        long runs = Total;
        var (sum, squares) = Sums();
        double variance = (double)(squares * runs - sum * sum) / runs / (runs - 1);
        return new CountDistribution(
            [.. _bins.Select(times => (double)times / runs)],
            _firstBin << _shift,
            1L << _shift,
            (double)sum / runs,
            Math.Sqrt(variance)
        )
        {
            Runs = runs,
            QuantileBounds = _magnitudes is null ? null : _magnitudes.QuantileBounds,
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddToWideBins(ReadOnlySpan<long> counts)
    {
        long least = long.MaxValue,
            most = 0;
        foreach (long count in counts)
            (least, most) = (Math.Min(least, count), Math.Max(most, count));

        // The squares are summed about the least count, where they nearly always fit in 64 bits.
        if (counts.Length is 0 or > 1 << 10 || most - least >= 1 << 27 || most >= 1L << 56)
        {
            foreach (long count in counts)
                AddWithCare(count);
            return;
        }
        Cover(least, most, _shift);
        (long[] bins, long firstBin, int shift) = (_bins, _firstBin, _shift);
        ulong sum = 0,
            squares = 0;
        foreach (long count in counts)
        {
            bins[(count >> shift) - firstBin]++;
            (sum, squares) = (sum + (ulong)(count - least), squares + (ulong)((count - least) * (count - least)));
        }
        _magnitudes!.Add(counts, least, most);
        UInt128 whole = Math.BigMul((ulong)least, (ulong)counts.Length) + sum;
        AddPending(whole, (ulong)least * (whole + sum) + squares);
    }

    private void AddWithCare(long count)
    {
        Cover(count, count, _shift);
        _bins[(count >> _shift) - _firstBin]++;
        if (_shift == 0)
            return;
        _magnitudes!.Add(count, 1);
        AddPending((ulong)count, Math.BigMul((ulong)count, (ulong)count));
    }

    private void AddPending(UInt128 sum, UInt128 squares)
    {
        (_pendingSum, _pendingSquares) = (_pendingSum + sum, _pendingSquares + squares);
        if (_pendingSquares >> 127 != 0)
            (_squares, _pendingSquares) = (_squares + _pendingSquares, 0);
    }

    private (BigInteger Sum, BigInteger Squares) Sums()
    {
        if (_shift > 0)
            return (_sum + _pendingSum, _squares + _pendingSquares);

        // About the first bin, where the terms fit in 128 bits.
        Int128 runs = 0,
            sum = 0,
            squares = 0;
        for (long offset = 0; offset < _bins.Length; offset++)
        {
            if (_bins[offset] > 0)
            {
                (runs, sum, squares) = (
                    runs + _bins[offset],
                    sum + Math.BigMul(_bins[offset], offset),
                    squares + Math.BigMul(_bins[offset], offset * offset)
                );
            }
        }
        BigInteger first = _firstBin;
        return (first * runs + sum, first * first * runs + 2 * first * sum + squares);
    }

    // While bins are one wide.
    private MagnitudeCounts Magnitudes()
    {
        MagnitudeCounts magnitudes = new();
        for (int bin = 0; bin < _bins.Length; bin++)
            magnitudes.Add(_firstBin + bin, _bins[bin]);
        return magnitudes;
    }

    private (long Low, long High)? Occupied() =>
        _bins.AsSpan().IndexOfAnyExcept(0L) is >= 0 and var start
            ? (_firstBin + start, _firstBin + _bins.AsSpan().LastIndexOfAnyExcept(0L))
            : null;

    // Makes room for counts from least to most, in bins no narrower than the given shift.
    private void Cover(long least, long most, int shift)
    {
        if (shift <= _shift && least >> _shift >= _firstBin && (most >> _shift) - _firstBin < _bins.Length)
            return;
        var occupied = Occupied();
        if (occupied is var (low, high))
            (least, most) = (Math.Min(least, low << _shift), Math.Max(most, high << _shift));
        for (shift = Math.Max(shift, _shift); (most >> shift) - (least >> shift) >= mostBins;)
            shift++;
        if (_shift == 0 && shift > 0)
            ((_sum, _squares), _magnitudes) = (Sums(), Magnitudes());

        long needed = (most >> shift) - (least >> shift) + 1;
        var bins = new long[Math.Min(mostBins, 2 * needed + 8)];
        long firstBin = Math.Max(0, (least >> shift) - (bins.Length - needed) / 2);
        for (long bin = occupied?.Low ?? 0; bin <= occupied?.High; bin++)
            bins[(bin >> (shift - _shift)) - firstBin] += _bins[bin - _firstBin];
        (_bins, _firstBin, _shift) = (bins, firstBin, shift);
    }
}
