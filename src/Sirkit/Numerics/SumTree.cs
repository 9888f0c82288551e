using System.Runtime.CompilerServices;

namespace Sirkit.Numerics;

/// <summary>
/// Weights that change a few at a time, from which one is picked in proportion. A sum is always added up afresh from the eight below it,
/// so no rounding error builds up, and a weight of zero is never picked.
/// </summary>
internal sealed class SumTree
{
    private const int Fan = 8;

    // Node n has the nodes from Fan (n + 1) on below it; the first Fan nodes are the top row.
    private readonly double[] _nodes;
    private readonly bool[] _isStale;
    private readonly int[] _stale;
    private readonly int _firstLeaf;
    private int _staleCount;

    public SumTree(int count)
    {
        for (long row = Fan; row < count; row *= Fan)
            _firstLeaf += (int)row;
        _nodes = new double[_firstLeaf + (count / Fan + 1) * Fan];
        _isStale = new bool[_firstLeaf];
        _stale = new int[_firstLeaf];
    }

    public double this[int place]
    {
        get => _nodes[_firstLeaf + place];
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            _nodes[_firstLeaf + place] = value;
            MarkAbove(_firstLeaf + place);
        }
    }

    /// <summary>Brings the sums up to date, and returns the total.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Total()
    {
        // Each row is queued only after the whole row below it.
        for (int next = 0; next < _staleCount; next++)
        {
            int node = _stale[next];
            _nodes[node] = Sum(Fan * (node + 1));
            _isStale[node] = false;
            MarkAbove(node);
        }
        _staleCount = 0;
        return Sum(0);
    }

    /// <summary>The place at which the running sum passes a point between 0 and the <see cref="Total"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Find(double point)
    {
        int first = 0;
        while (true)
        {
            var row = _nodes.AsSpan(first, Fan);
            int place = 0;
            while (place < Fan && point >= row[place])
                point -= row[place++];
            place = first + (place < Fan ? place : row.LastIndexOfAnyExcept(0.0));
            if (place >= _firstLeaf)
                return place - _firstLeaf;
            first = Fan * (place + 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MarkAbove(int node)
    {
        int above = node / Fan - 1;
        if (above >= 0 && !_isStale[above])
        {
            _isStale[above] = true;
            _stale[_staleCount++] = above;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Sum(int first)
    {
        var row = _nodes.AsSpan(first, Fan);
        return row[0] + row[1] + (row[2] + row[3]) + (row[4] + row[5] + (row[6] + row[7]));
    }
}
