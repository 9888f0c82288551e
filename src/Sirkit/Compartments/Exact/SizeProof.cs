using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Exact;

/// <summary>
/// Shows at once that a large model has too many states, by finding a line or a square of them throughout which one or two jumps are sure
/// to be possible. Where it finds none, the states are listed until they prove too many.
/// </summary>
internal sealed class SizeProof(StateCoding coding, double[] registers, Interval period)
{
    private const int MostJumps = 24;

    private readonly RateBounds _bounds = new(coding.Chain.Model.Graph, registers, Dependence.Time | Dependence.State);

    public bool IsTooLarge(ReadOnlySpan<int> start)
    {
        var state = new double[coding.Chain.Size];
        coding.Decode(start, state);
        Jump[] jumps = [.. coding.Chain.Jumps.Where(jump => coding.Changes(jump.Changes).Length > 0).Take(MostJumps)];
        double side = Math.Ceiling(Math.Sqrt(coding.MostStates));
        foreach (var jump in jumps)
        {
            if (AreSure([jump], state, coding.MostStates))
                return true;

            // Going well along each jump in turn leads away from the empty compartments.
            double times = 1 << 22;
            while (times >= 1 && !AreSure([jump], state, 2 * times))
                times = Math.Floor(0.8 * times);
            Array.ForEach(jump.Changes, change => state[change.Slot] += change.By * times);
            if (Array.Exists(jumps, other => !AreParallel(jump, other) && AreSure([jump, other], state, side)))
                return true;
        }
        return false;
    }

    private bool AreParallel(Jump first, Jump second) =>
        coding
            .Changes(first.Changes)
            .Select(change => change.Place)
            .ToHashSet()
            .SetEquals(coding.Changes(second.Changes).Select(change => change.Place));

    // Whether the jumps have rates above zero wherever up to so many of each can lead.
    private bool AreSure(Jump[] jumps, double[] state, double times)
    {
        Interval Reach(int slot) =>
            jumps
                .SelectMany(jump => jump.Changes)
                .Where(change => change.Slot == slot)
                .Aggregate(new Interval(state[slot], state[slot]), (reach, change) => reach + Interval.Between(0, change.By * times));
        var graph = coding.Chain.Model.Graph;
        _bounds.Run(
            [.. graph.Needed(jumps.Select(jump => jump.Node).OfType<int>(), _bounds.Varies).Select(node => (node, graph[node]))],
            period,
            Reach
        );
        return Array.TrueForAll(jumps, jump =>
            (jump.Source == Flow.Outside || Reach(jump.Source).Low > 0) && (jump.Node is not { } node || _bounds[node].Low > 0)
        );
    }
}
