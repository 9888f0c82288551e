namespace Sirkit.Households.People.Onsets;

/// <summary>
/// Lists the ways to fill in a household's hidden onsets, one member at a time. Where they grow too many, the likely ones are kept and the
/// rest thinned, with weights that leave the sum unbiased (Fearnhead and Clifford 2003). The list is then fixed, so the likelihood is smooth.
/// </summary>
internal static class CompletionSampler
{
    // Below 1, the list also serves parameters at some distance from those that it was made at.
    private const double Tempering = 0.8;

    /// <param name="timeline">The household.</param>
    /// <param name="most">The ways to keep.</param>
    /// <param name="offset">From 0 to 1, where the thinning starts.</param>
    /// <param name="logOf">The log-likelihood with the first few onsets filled in, at a good guess of the parameters.</param>
    public static Completions Of(Timeline timeline, int most, double offset, Func<int[], double> logOf)
    {
        List<Way> ways = [new([], 0)];
        foreach (var hidden in timeline.Hidden)
        {
            ways = [.. ways.SelectMany(way => hidden.Days.Select(day => way with { Days = [.. way.Days, day] }))];
            if (ways.Count > most)
                ways = Thinned(ways, [.. ways.Select(way => way.LogWeight + Tempering * logOf(way.Days))], most, offset);
        }
        return new([.. ways.SelectMany(way => way.Days)], [.. ways.Select(way => way.LogWeight)]);
    }

    private static List<Way> Thinned(List<Way> ways, double[] logMerits, int most, double offset)
    {
        double best = logMerits.Max();
        double[] merits = Array.ConvertAll(logMerits, log => Math.Exp(log - best));
        double sure = LeastSureMerit(merits, most);
        List<Way> kept = [];
        double due = offset;
        foreach (var (way, merit) in ways.Zip(merits))
        {
            double chance = Math.Min(1, merit / sure);
            due += chance;
            if (!(due >= 1))
                continue;
            due--;
            kept.Add(way with { LogWeight = way.LogWeight - Math.Log(chance) });
        }
        return kept;
    }

    // Ways with this merit are kept for sure, and the others in proportion, which keeps the number wanted.
    private static double LeastSureMerit(double[] merits, int most)
    {
        double[] sorted = [.. merits.Order()];
        double rest = sorted.SkipLast(most).Sum();
        for (int others = 1; others <= most; others++)
        {
            int place = sorted.Length - most + others - 1;
            rest += sorted[place];
            if (others == most || sorted[place + 1] >= rest / others)
                return Math.Max(double.Epsilon, rest / others);
        }
        return 1;
    }

    private readonly record struct Way(int[] Days, double LogWeight);
}
