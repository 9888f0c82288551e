using System.Runtime.CompilerServices;

namespace Sirkit.Networks.Simulation;

/// <summary>Events to come, earliest first: a node and the case that reaches it, or with the node -1, a case's recovery.</summary>
internal sealed class EventQueue
{
    private readonly PriorityQueue<(int Node, int Source), double> _heap = new();

    public void Clear() => _heap.Clear();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double time, int node, int source) => _heap.Enqueue((node, source), time);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryTake(out double time, out int node, out int source)
    {
        bool any = _heap.TryDequeue(out var taken, out time);
        (node, source) = taken;
        return any;
    }
}
