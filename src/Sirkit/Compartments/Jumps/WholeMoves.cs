using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Jumps;

/// <summary>
/// Rounds campaigns to whole people at random, keeping each one's mean. Those from one compartment share a uniform number, and their
/// running sum is what is rounded, so together they never take more than is there.
/// </summary>
internal static class WholeMoves
{
    /// <summary>The campaigns that share a uniform number, with their running sums.</summary>
    public static IEnumerable<(int Flow, double Sum)[]> Together(CheckedModel model, List<(int Flow, double Moved)> moves) =>
        moves
            .GroupBy(move => model.Flows[move.Flow].From is var from and not Flow.Outside ? from : ~move.Flow)
            .Select(group =>
            {
                double sum = 0;
                return group.Select(move => (move.Flow, Snapped(sum += move.Moved))).ToArray();
            });

    public static IEnumerable<(int Flow, long Moved)> Rounded((int Flow, double Sum)[] group, double uniform)
    {
        long Whole(int place) => place < 0 ? 0 : (long)group[place].Sum + (Fraction(group[place].Sum) > uniform ? 1 : 0);
        return group.Select((move, place) => (move.Flow, Whole(place) - Whole(place - 1)));
    }

    /// <summary>Every way that a group can be rounded, with its chance.</summary>
    public static IEnumerable<((int Flow, long Moved)[] Moves, double Chance)> Roundings((int Flow, double Sum)[] group)
    {
        double[] cuts = [.. group.Select(move => Fraction(move.Sum)).Append(0).Append(1).Distinct().Order()];
        return cuts.Zip(cuts.Skip(1), (low, high) => (Rounded(group, low).ToArray(), high - low));
    }

    private static double Fraction(double people) => people - Math.Floor(people);

    private static double Snapped(double people) => Math.Abs(people - Math.Round(people)) <= 2e-12 * people ? Math.Round(people) : people;
}
