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
        // An import has a key of its own, which is negative.
        int KeyOf(int flow) => model.Flows[flow].From == Flow.Outside ? ~flow : model.Flows[flow].From;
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
