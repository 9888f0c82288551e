using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Exact;

/// <summary>Numbers states in the order in which they are first met. A state is a fixed number of counts.</summary>
internal sealed class StateTable(int width)
{
    private readonly List<int> _counts = [];

    // Open addressing. An entry is 0, or the high half of a state's hash above its number plus one.
    private ulong[] _entries = new ulong[16];

    public int Count { get; private set; }

    public ReadOnlySpan<int> this[int state] => CollectionsMarshal.AsSpan(_counts).Slice(state * width, width);

    /// <summary>The state's number; -1 if it has none.</summary>
    public int Find(ReadOnlySpan<int> state) => (int)_entries[PlaceOf(state, out _)] - 1;

    /// <summary>The state's number, which is new if the state is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Add(ReadOnlySpan<int> state)
    {
        int place = PlaceOf(state, out ulong hash);
        if (_entries[place] != 0)
            return (int)_entries[place] - 1;

        _counts.AddRange(state);
        Count++;
        _entries[place] = (hash << 32) | (uint)Count;
        if (Count > (_entries.Length - 1) * 0.6)
            Grow();
        return Count - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Grow()
    {
        var entries = new ulong[2 * _entries.Length];
        foreach (ulong entry in _entries)
        {
            int place = (int)(entry >> 32) & (entries.Length - 1);
            while (entry != 0 && entries[place] != 0)
                place = (place + 1) & (entries.Length - 1);
            entries[place] |= entry;
        }
        _entries = entries;
    }

    // That of the state's entry, or the empty one where it belongs.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PlaceOf(ReadOnlySpan<int> state, out ulong hash)
    {
        hash = 0;
        foreach (int count in state)
            hash = hash * 0x9E3779B97F4A7C15 + (uint)count;
        hash = RandomStream.Mix(hash) >> 32;

        int mask = _entries.Length - 1;
        int place = (int)hash & mask;
        ulong entry = _entries[place];
        while (entry != 0 && !(entry >> 32 == hash && this[(int)entry - 1].SequenceEqual(state)))
        {
            place = (place + 1) & mask;
            entry = _entries[place];
        }
        return place;
    }
}
