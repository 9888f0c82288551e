using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sirkit.Numerics;

/// <summary>
/// Numbers for several runs side by side: a row for each quantity and a lane for each run. Rows start on cache lines, so that no vector
/// straddles two. With a single lane, <see cref="Cells"/> is simply that run's numbers.
/// </summary>
internal sealed class LaneRows
{
    /// <summary>The lanes of the widest vector. Vector code works on whole multiples of this, whatever its own width.</summary>
    public const int Widest = 8;

    /// <summary>The rows that hold a random stream.</summary>
    public const int StreamRows = 4;

    private readonly int _start;

    public LaneRows(int rows, int lanes)
    {
        RowCount = rows;
        LaneCount = lanes;
        Stride = StrideFor(lanes);
        Cells = GC.AllocateArray<double>(checked(rows * StrideFor(lanes) + Widest), pinned: lanes > 1);
        _start = lanes == 1 ? 0 : (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(Cells, 0) & 63) / sizeof(double);
    }

    public int RowCount { get; }

    public int LaneCount { get; }

    /// <summary>From one row's start to the next.</summary>
    public int Stride { get; }

    public double[] Cells { get; }

    public Span<double> this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Cells.AsSpan(_start + row * Stride, LaneCount);
    }

    public ref double this[int row, int lane]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Cells[_start + row * Stride + lane];
    }

    /// <summary>An odd number of cache lines, since rows that lie a multiple of 4,096 bytes apart hold each other up.</summary>
    public static int StrideFor(int lanes) => lanes == 1 ? 1 : lanes | Widest;

    /// <summary>Enough lanes for some runs, in whole vectors of any width.</summary>
    public static int Padded(int runs) => (runs + Widest - 1) / Widest * Widest;

    /// <summary>The first rows of one lane.</summary>
    public double[] Column(int lane, int rows) => [.. Enumerable.Range(0, rows).Select(row => this[row, lane])];

    /// <summary>Fills some lanes of a row from other lanes of the same row elsewhere.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyCells(int row, ReadOnlySpan<int> lanes, LaneRows source, ReadOnlySpan<int> sourceLanes)
    {
        var cells = this[row];
        var sourceCells = source[row];
        for (int each = 0; each < lanes.Length; each++)
            cells[lanes[each]] = sourceCells[sourceLanes[each]];
    }

    /// <summary>The first lanes of a row, which must fill whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<System.Numerics.Vector<double>> Vectors(int row, int lanes) =>
        MemoryMarshal.Cast<double, System.Numerics.Vector<double>>(this[row][..lanes]);

    public RandomStream GetStream(int row, int lane) => new(Bits(row, lane), Bits(row + 1, lane), Bits(row + 2, lane), Bits(row + 3, lane));

    public void SetStream(int row, int lane, RandomStream stream) =>
        (Bits(row, lane), Bits(row + 1, lane), Bits(row + 2, lane), Bits(row + 3, lane)) = stream.State;

    private ref ulong Bits(int row, int lane) => ref Unsafe.As<double, ulong>(ref this[row, lane]);
}
