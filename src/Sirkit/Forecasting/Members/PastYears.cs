namespace Sirkit.Forecasting.Members;

/// <summary>
/// What the same weeks of earlier years say the compartmental member will miss, in all series together: the turns that it missed then,
/// such as those of holidays, and a pull towards the level that those weeks had.
/// </summary>
internal static class PastYears
{
    private const int MostYears = 5;

    // One year alone is believed by 1 / (1 + this).
    private const double Doubt = 0.3;

    // The share of the way to the earlier level that is gone in four weeks.
    private const double Pull = 0.25;
    private const double FurthestPull = 2;

    // Seasons come early or late, so a level is a mean over this many weeks each way.
    private const int Reach = 4;

    /// <summary>By week and week ahead; 0 in the first year.</summary>
    public static double[,] Corrections(Hindcast hindcast, Changes basis)
    {
        var corrections = new double[hindcast.Weeks, hindcast.WeeksAhead];
        double[][] smoothed = [.. hindcast.Series.Select(history => Smoothed(history.Outcomes))];
        for (int week = 0; week < hindcast.Weeks; week++)
        {
            int[] earlier = SameWeekOfEarlierYears(week);
            for (int ahead = 0; ahead < hindcast.WeeksAhead && earlier.Length > 0; ahead++)
            {
                double Gap(int series) =>
                    GapToEarlierLevel(smoothed[series], earlier, ahead, hindcast.Series[series].Levels[week] + basis[series, week, ahead]);
                double pull = Pull * Math.Min(hindcast.Distances[ahead] / Hindcast.JudgedWeeks, 2);
                corrections[week, ahead] = MissedThen(hindcast, basis, earlier, ahead) + pull * hindcast.MeanOverSeries(week, Gap);
            }
        }
        return corrections;
    }

    private static int[] SameWeekOfEarlierYears(int week)
    {
        var weeks = Enumerable.Range(1, MostYears).Select(years => week - (int)Math.Round(years * Hindcast.WeeksInYear));
        return [.. weeks.Where(earlier => earlier > 0)];
    }

    private static double MissedThen(Hindcast hindcast, Changes basis, int[] earlier, int ahead)
    {
        double sum = 0;
        double years = Doubt;
        foreach (int week in earlier)
        {
            var (error, weight) = hindcast.CommonError(basis, week, ahead);
            sum += Math.Min(1, weight) * error;
            years += Math.Min(1, weight);
        }
        return sum / years;
    }

    private static double GapToEarlierLevel(double[] levels, int[] earlier, int ahead, double forecast)
    {
        double sum = 0;
        double years = Doubt;
        foreach (int week in earlier)
        {
            double level = levels[week + ahead + 1];
            if (double.IsNaN(level))
                continue;
            sum += level - forecast;
            years++;
        }
        return Math.Clamp(sum / years, -FurthestPull, FurthestPull);
    }

    // It looks ahead by a month at most, and is only read a year later.
    private static double[] Smoothed(double[] outcomes)
    {
        var smoothed = new double[outcomes.Length];
        for (int week = 0; week < outcomes.Length; week++)
        {
            double sum = 0;
            double total = 0;
            for (int near = Math.Max(0, week - Reach); near <= Math.Min(week + Reach, outcomes.Length - 1); near++)
            {
                if (double.IsNaN(outcomes[near]))
                    continue;
                double weight = Reach + 1 - Math.Abs(near - week);
                sum += weight * outcomes[near];
                total += weight;
            }
            smoothed[week] = sum / total;
        }
        return smoothed;
    }
}
