using System.Runtime.CompilerServices;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Engines;

/// <summary>What a large model's flows do to its slots, as runs in which each flow acts on the slot after the last one's. Vectors can do those.</summary>
internal sealed class ChangeRuns
{
    private const int FewestChanges = 10_000;
    private const int ShortestMeanRun = 8;

    private readonly List<(int Total, int Slot, double Factor, int Length)> _runs = [];

    private ChangeRuns((int Total, int Slot, double Factor)[] changes)
    {
        foreach (var (total, slot, factor) in changes)
        {
            bool goesOn =
                _runs is [.., var last] && (total, slot, factor) == (last.Total + last.Length, last.Slot + last.Length, last.Factor);
            if (goesOn)
                _runs[^1] = _runs[^1] with { Length = _runs[^1].Length + 1 };
            else
                _runs.Add((total, slot, factor, 1));
        }
    }

    /// <summary>Null unless they would be quicker than the changes one by one.</summary>
    public static ChangeRuns? Of((int Total, int Slot, double Factor)[] changes) =>
        changes.Length >= FewestChanges && new ChangeRuns(changes) is var runs && runs._runs.Count * ShortestMeanRun <= changes.Length
            ? runs
            : null;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(double[] slope)
    {
        foreach (var (total, slot, factor, length) in _runs)
            VectorMath.AddMultiple(slope.AsSpan(slot, length), factor, slope.AsSpan(total, length));
    }
}
