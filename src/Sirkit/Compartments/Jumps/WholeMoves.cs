using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Jumps;

/// <summary>
/// Rounds campaigns to whole people at random, keeping each one's mean. Those from one compartment share a uniform number, and their
/// running sum is what is rounded, so together they never take more than is there.
/// </summary>
internal static class WholeMoves
{
    /// <summary>The campaigns that share a uniform number, with their running sums.</summary>
    public static IEnumerable<(int Flow, double Sum)[]> Together(CheckedModel model, List<(int Flow, double Moved)> moves)
    {
        // An import or a flow with joint sources has a key of its own, which is negative.
        int KeyOf(int flow) => model.Flows[flow] is { From: Flow.Outside } or { HasJointSources: true } ? ~flow : model.Flows[flow].From;
        return moves.GroupBy(move => KeyOf(move.Flow)).Select(RunningSums);
    }

    public static IEnumerable<(int Flow, long Moved)> Rounded((int Flow, double Sum)[] group, double uniform)
    {
        long before = 0;
        foreach (var (flow, sum) in group)
        {
            long whole = (long)sum + (Fraction(sum) > uniform ? 1 : 0);
            yield return (flow, whole - before);
            before = whole;
        }
    }

    /// <summary>Cuts each rounded move with joint sources down to the people that the others have left for it.</summary>
    public static (int Flow, long Moved)[] Capped(CheckedModel model, (int Flow, long Moved)[] moves, double[] state)
    {
        if (!Array.Exists(moves, move => model.Flows[move.Flow].HasJointSources))
            return moves;
        double[] left = [.. state];
        List<(int, long)> capped = [];
        foreach (var (index, wanted) in moves.OrderBy(move => model.Flows[move.Flow].HasJointSources))
        {
            var flow = model.Flows[index];
            long moved = (long)Math.Min(wanted, flow.PossibleMoves(left));
            Array.ForEach(flow.Sources, source => left[source.Compartment] -= source.Count * moved);
            capped.Add((index, moved));
        }
        return [.. capped];
    }

    /// <summary>Every way that a group can be rounded, with its chance.</summary>
    public static IEnumerable<((int Flow, long Moved)[] Moves, double Chance)> Roundings((int Flow, double Sum)[] group)
    {
        double[] cuts = [.. group.Select(move => Fraction(move.Sum)).Append(0).Append(1).Distinct().Order()];
        return cuts.Zip(cuts.Skip(1), (low, high) => (Rounded(group, low).ToArray(), high - low));
    }

    private static (int Flow, double Sum)[] RunningSums(IEnumerable<(int Flow, double Moved)> moves)
    {
        List<(int, double)> sums = [];
        double sum = 0;
        foreach (var (flow, moved) in moves)
        {
            sum += moved;
            sums.Add((flow, Snapped(sum)));
        }
        return [.. sums];
    }

    private static double Fraction(double people) => people - Math.Floor(people);

    private static double Snapped(double people) => Math.Abs(people - Math.Round(people)) <= 2e-12 * people ? Math.Round(people) : people;
}
