using Sirkit.Estimation;

namespace Sirkit.Forecasting.Scoring;

/// <summary>
/// "The same as last week", as forecast hubs build it: a random walk from the last count, whose steps are the series' own past changes in
/// a week, with either sign. A day starts from the last count on its weekday.
/// </summary>
internal sealed class FlatBaseline
{
    private static readonly int[][] Ranks = [.. Enumerable.Range(0, ForecastPlan.MostWeeks).Select(Lattice.Ranks)];

    private readonly CountSeries _series;
    private readonly int _rowsInWeek;

    // By week ahead, then by level.
    private readonly double[][] _offsets;

    public FlatBaseline(CountSeries series, RowClock clock, int horizon)
    {
        _series = series;
        _rowsInWeek = clock.RowsInWeek;
        _offsets = new double[clock.WeeksIn(horizon)][];
        double[] steps = Steps();
        var walks = new double[Lattice.Points];
        for (int week = 0; week < _offsets.Length; week++)
        {
            for (int point = 0; point < walks.Length; point++)
                walks[point] += steps[Ranks[week][point]];
            double[] sorted = [.. walks];
            Array.Sort(sorted);
            _offsets[week] =
            [
                .. HubLevels.All.Select(level => (Lattice.Quantile(sorted, level) - Lattice.Quantile(sorted, 1 - level)) / 2),
            ];
        }
    }

    /// <summary>At the hubs' levels.</summary>
    /// <param name="ahead">0 for the row after the origin.</param>
    public double[] Quantiles(int ahead)
    {
        double last = LastLike(_series.Counts.Length + ahead % _rowsInWeek);
        return Array.ConvertAll(_offsets[ahead / _rowsInWeek], offset => Math.Max(0, last + offset));
    }

    // One for each point of the lattice, in order.
    private double[] Steps()
    {
        var rows = Enumerable.Range(0, _series.Counts.Length);
        double[] changes = [.. rows.Select(row => _series.OutcomeAt(row) - _series.OutcomeAt(row - _rowsInWeek)).Where(double.IsFinite)];
        double[] both = changes.Length == 0 ? [0] : [.. changes, .. changes.Select(change => -change)];
        Array.Sort(both);
        return [.. Enumerable.Range(0, Lattice.Points).Select(rank => both[(int)((rank + 0.5) / Lattice.Points * both.Length)])];
    }

    private double LastLike(int row)
    {
        for (int earlier = row - _rowsInWeek; earlier >= 0; earlier -= _rowsInWeek)
        {
            if (double.IsFinite(_series.OutcomeAt(earlier)))
                return _series.OutcomeAt(earlier);
        }
        int last = Array.FindLastIndex(_series.Counts, count => count >= 0);
        return _series.Counts[last] / _series.Spans[last];
    }
}
