using MathNet.Numerics.Statistics;

namespace Sirkit.Compartments.Surveillance;

/// <summary>Finds last rows that fall away from the trend before them, as counts do when their reports have not all come in.</summary>
internal static class LateReports
{
    private const int MostLate = 14;
    private const int ChangesInTrend = 10;
    private const int FewestChanges = 4;
    private const double FewestExpected = 10;

    /// <summary>How many of the last counts seem incomplete; 0 if none does.</summary>
    /// <param name="counts">In order of time.</param>
    /// <param name="lag">How many rows back a like one lies: 7 for days, so that weekdays are compared.</param>
    public static int Count(IReadOnlyList<double> counts, int lag)
    {
        if (counts.Count < lag + FewestChanges + 1)
            return 0;
        double[] changes = [.. counts.Skip(lag).Zip(counts, (now, before) => Math.Log((now + 0.5) / (before + 0.5)))];
        double before = counts[^(lag + 1)];
        if (before < FewestExpected || counts[^1] > 0.6 * before)
            return 0;

        // The trend is taken from before the rows that could be late.
        int setAside = Math.Min(lag == 1 ? 2 : 7, changes.Length - FewestChanges);
        double[] earlier = [.. changes.SkipLast(setAside).TakeLast(lag == 1 ? FewestChanges : ChangesInTrend)];
        var (slope, deviation) = Slowing(earlier);
        double scatter = Math.Max(deviation, Math.Sqrt(2 / before));
        double middle = changes.Length - setAside - (earlier.Length + 1) / 2.0;
        double trend = earlier.Median();
        double[] shortfalls = [.. changes.Select((change, place) => trend + slope * (place - middle) - change).Reverse().Take(MostLate)];
        if (shortfalls[0] < Math.Max(Math.Log(2), 3.5 * scatter))
            return 0;
        return shortfalls.TakeWhile(shortfall => shortfall > Math.Max(0.15, 1.5 * scatter)).Count();
    }

    // Around a peak, growth slows steadily and a fall is expected. The slope is 0 unless that is clear; the deviation is about the line.
    private static (double Slope, double Deviation) Slowing(double[] changes)
    {
        double[] places = [.. changes.Select((_, place) => (double)place)];
        double slope = MathNet.Numerics.Fit.Line(places, changes).B;
        double aboutLine = changes.Select((change, place) => change - slope * place).StandardDeviation();
        return slope < 0 && aboutLine < 0.5 * changes.StandardDeviation() ? (slope, aboutLine) : (0, changes.StandardDeviation());
    }
}
