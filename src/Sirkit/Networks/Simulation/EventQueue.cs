using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sirkit.Networks.Simulation;

/// <summary>
/// Events to come, earliest first. It is a radix heap, since
/// time only goes forward. Positive doubles rise with their bits, so an event is filed under the first group of six bits in which its time
/// differs from the present, and filed again, about three times in all, as the present draws near.
/// </summary>
internal sealed class EventQueue<TEvent>
    where TEvent : struct
{
    private const int Bits = 6;
    private const int Levels = 11;

    private readonly (Entry[]? Entries, int Count)[] _piles = new (Entry[]?, int)[Levels << Bits];
    private readonly ulong[] _usedDigits = new ulong[Levels];
    private uint _usedLevels;
    private ulong _now;

    /// <summary>The time of the last event taken.</summary>
    public double Now => BitConverter.UInt64BitsToDouble(_now);

    public void CopyFrom(EventQueue<TEvent> other)
    {
        for (int pile = 0; pile < _piles.Length; pile++)
            _piles[pile] = (other._piles[pile].Entries?[..other._piles[pile].Count], other._piles[pile].Count);
        other._usedDigits.CopyTo(_usedDigits, 0);
        _usedLevels = other._usedLevels;
        _now = other._now;
    }

    public void Clear()
    {
        for (int pile = 0; _usedLevels != 0 && pile < _piles.Length; pile++)
        {
            _piles[pile].Count = 0;
            _usedDigits[pile >> Bits] = 0;
        }
        _usedLevels = 0;
        _now = 0;
    }

    /// <summary>The time must not be before the last one taken.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double time, TEvent what) => File(new(BitConverter.DoubleToUInt64Bits(time), what));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryTake(out double time, out TEvent what)
    {
        if (_usedLevels == 0)
        {
            time = 0;
            what = default;
            return false;
        }
        int level = BitOperations.TrailingZeroCount(_usedLevels);
        ref ulong digits = ref _usedDigits[level];
        ref var pile = ref _piles[(level << Bits) + BitOperations.TrailingZeroCount(digits)];
        var entries = pile.Entries.AsSpan(0, pile.Count);

        // Those in one pile of the last level are all at the same time.
        int left = level == 0 ? pile.Count - 1 : 0;
        pile.Count = left;
        if (left == 0)
        {
            digits &= digits - 1;
            uint isLevelEmpty = digits == 0 ? 1u : 0;
            _usedLevels &= ~(isLevelEmpty << level);
        }
        var taken = level == 0 || entries.Length == 1 ? entries[^1] : Refile(entries);
        _now = taken.Key;
        what = taken.Event;
        time = BitConverter.UInt64BitsToDouble(_now);
        return true;
    }

    // Moves the present to the earliest of a pile, which it returns, and files the others afresh.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Entry Refile(Span<Entry> entries)
    {
        int earliest = 0;
        ulong least = ulong.MaxValue;
        for (int place = 0; place < entries.Length; place++)
        {
            // A mask chooses, since a branch here could not be foreseen.
            ulong key = entries[place].Key;
            int isEarlier = -(key < least ? 1 : 0);
            earliest ^= (earliest ^ place) & isEarlier;
            least ^= (least ^ key) & (ulong)(long)isEarlier;
        }
        var taken = entries[earliest];
        entries[earliest] = entries[0];
        _now = least;
        foreach (var entry in entries[1..])
            File(entry);
        return taken;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void File(Entry entry)
    {
        int level = (int)((uint)BitOperations.Log2(entry.Key ^ _now) / Bits);
        int digit = (int)(entry.Key >> (level * Bits)) & ((1 << Bits) - 1);
        ref var pile = ref _piles[(level << Bits) + digit];
        if (pile.Entries is null || pile.Count == pile.Entries.Length)
            Array.Resize(ref pile.Entries, pile.Count + pile.Count / 2 + 4);
        pile.Entries[pile.Count++] = entry;
        _usedDigits[level] |= 1UL << digit;
        _usedLevels |= 1u << level;
    }

    private readonly record struct Entry(ulong Key, TEvent Event);
}
