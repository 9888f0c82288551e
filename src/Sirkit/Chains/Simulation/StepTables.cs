using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Sirkit.Numerics;

namespace Sirkit.Chains.Simulation;

/// <summary>
/// Draws a generation by inverting its distribution function, which keeps scenarios that share random numbers as close as they can be. Each
/// state gets, when first met, a cache line for each side of the median with the function's top 16 bits; counting those below the random number
/// settles over 99% of draws without a branch. The rest are searched for in all 64 bits. Threads share the tables.
/// </summary>
internal sealed class StepTables
{
    /// <summary>The tables grow as the square of the group; beyond this they would outgrow the cache.</summary>
    public const int LargestGroup = 1000;

    // A row's last slot holds its least draw plus one, and is written last: 0 there means that the row is not ready.
    private const int RowLength = 32;
    private const int Last = RowLength - 1;

    private readonly ChainEpidemic _epidemic;
    private readonly ushort[] _rows;
    private readonly int _alignment;

    // For each state that needed it, the least draw, and then the greatest random number that gives each draw from there on.
    private readonly ulong[]?[] _limits;

    // Without reinfection, the states after c new cases start at c (c + 1)/2; with it, only the number infectious matters.
    private readonly long _caseWeight;
    private readonly long _firstState;

    public StepTables(ChainEpidemic epidemic)
    {
        _epidemic = epidemic;
        _caseWeight = epidemic.IsSis ? 0 : 1;
        _firstState = epidemic.IsSis ? epidemic.Infectious : 0;
        _limits = new ulong[epidemic.IsSis ? epidemic.Susceptible + epidemic.Infectious + 1 : State(epidemic.Susceptible + 1, 0)][];
        _rows = GC.AllocateArray<ushort>(RowLength * (2 * _limits.Length + 1), pinned: true);
        _alignment = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(_rows, 0) & 63) / sizeof(ushort);
    }

    public static bool Suit(ChainEpidemic epidemic) => epidemic.Susceptible + (epidemic.IsSis ? epidemic.Infectious : 0) <= LargestGroup;

    /// <summary>Draws the next generation of each run, from the random bits in its lane.</summary>
    public void Draw(ulong[] bits, int[] lanes, long[] cumulative, long[] infectious, Span<long> draws)
    {
        Look(bits, lanes.AsSpan(0, draws.Length), cumulative.AsSpan(0, draws.Length), infectious.AsSpan(0, draws.Length), draws);
        for (int index = 0; draws[index..].IndexOf(-1) is >= 0 and var skipped; index++)
        {
            index += skipped;
            draws[index] = Search(cumulative[index] - _epidemic.Infectious, infectious[index], bits[lanes[index]]);
        }
    }

    // Gives -1 where a draw is not settled. Nothing here waits on a table, so the processor can have many look-ups under way.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Look(ulong[] bits, ReadOnlySpan<int> lanes, ReadOnlySpan<long> cumulative, ReadOnlySpan<long> infectious, Span<long> draws)
    {
        long first = _epidemic.Infectious;
        for (int index = 0; index < draws.Length; index++)
            draws[index] = (State(cumulative[index] - first, infectious[index]) << 16) + (long)(bits[lanes[index]] >> 48);

        var rows = _rows.AsSpan(_alignment);
        foreach (ref long draw in draws)
        {
            ref ushort row = ref MemoryMarshal.GetReference(rows.Slice((int)(draw >> 15) * RowLength, RowLength));
            int leastPlusOne = Volatile.Read(ref Unsafe.Add(ref row, Last));
            int below = CountBelow(ref row, (ushort)draw);
            bool unsettled = (leastPlusOne == 0) | ((uint)(below - 1) >= Last - 1) | (Unsafe.Add(ref row, below) == (ushort)draw);
            draw = (leastPlusOne + below - 2) | -Unsafe.BitCast<bool, byte>(unsettled);
        }
    }

    private int Search(long newCases, long infectious, ulong bits)
    {
        long state = State(newCases, infectious);
        var row = _rows.AsSpan(_alignment + (int)(2 * state + (long)(bits >> 63)) * RowLength, RowLength);
        ulong[] limits = Volatile.Read(ref _limits[state]) ?? Limits(newCases, infectious);

        // Most states never need their limits again, so these are kept only from the second search on.
        if (Volatile.Read(ref row[Last]) == 0)
            Fill(row, limits, isUpper: bits >> 63 == 1);
        else
            Volatile.Write(ref _limits[state], limits);
        return (int)limits[0] + Place(limits, bits);
    }

    // Over all slots but the last.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CountBelow(ref ushort row, ushort top)
    {
        var tops = Vector256.Create(top);
        uint below =
            Vector256.LessThan(Vector256.LoadUnsafe(ref row), tops).ExtractMostSignificantBits()
            | (Vector256.LessThan(Vector256.LoadUnsafe(ref row, 16), tops).ExtractMostSignificantBits() << 16);
        return BitOperations.PopCount(below << 1);
    }

    private static int Place(ulong[] limits, ulong bits)
    {
        int place = 0;
        while (bits > limits[place + 1])
            place++;
        return place;
    }

    // Slot j is the limit of the draw just below least + j.
    private static void Fill(Span<ushort> row, ulong[] limits, bool isUpper)
    {
        int start = Math.Max(0, Place(limits, ulong.MaxValue / 2) - (isUpper ? 0 : Last - 2));
        for (int slot = 0; slot < Last; slot++)
            row[slot] = (ushort)(start + slot == 0 ? 0 : limits[Math.Min(start + slot, limits.Length - 1)] >> 48);
        Volatile.Write(ref row[Last], (ushort)((int)limits[0] + start + 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long State(long newCases, long infectious)
    {
        long cases = newCases * _caseWeight;
        return newCases == 0 ? _firstState : ((cases * (cases + 1)) >> 1) + infectious;
    }

    private ulong[] Limits(long newCases, long infectious)
    {
        const double twoTo64 = 18446744073709551616.0;
        var band = new CountBand(floor: 1e-21);
        band.SetBinomial(
            (int)_epidemic.SusceptibleAfter(newCases, infectious),
            _epidemic.Law.Risk(infectious),
            _epidemic.Law.Escape(infectious)
        );
        var chances = band.Values;
        var limits = new ulong[chances.Length + 1];
        limits[0] = (ulong)band.First;

        // Each tail is summed from its own end, where a double has digits to spare.
        int middle = 0;
        for (double below = chances[0]; below < 0.5; below += chances[++middle])
            limits[middle + 1] = (ulong)(below * twoTo64);
        double above = 0;
        for (int k = chances.Length - 1; k >= middle; above += chances[k--])
            limits[k + 1] = ulong.MaxValue - (ulong)(above * twoTo64);
        return limits;
    }
}
