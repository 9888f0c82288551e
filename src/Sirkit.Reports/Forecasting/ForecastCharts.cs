using Sirkit.Estimation;
using Sirkit.Forecasting;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;
using Sirkit.Results;

namespace Sirkit.Reports.Forecasting;

/// <summary>One series' charts.</summary>
internal sealed class ForecastCharts(ForecastOutcome outcome, SeriesOutlook series, string header)
{
    private const int MostPastForecasts = 40;
    private const int SparklineWeeks = 16;

    private RowClock Clock => outcome.Clock;

    private SeriesCourse Course => field ??= series.Course();

    private string Level => Prose.Level(outcome.Plan.Level);

    private Axis TimeAxis => Clock.IsDated ? CourseShapes.TimeAxis(Calendar.Of(Clock.DateOf(0))) : new("Time");

    private Axis CountAxis => new($"{header} a {Clock.Period}") { Least = 0 };

    private int RecentWeeks => Math.Max(Clock.IsDaily ? 12 : 30, 2 * Clock.WeeksIn(outcome.Plan.Horizon));

    private int[] Recent => LastWeeks(RecentWeeks);

    private int[] Aheads => [.. Enumerable.Range(0, outcome.Plan.Horizon)];

    /// <summary>Whether the fan chart leaves out earlier rows.</summary>
    public bool HasEarlierRows => Recent[0] > 0;

    public Chart Fan() => FanFrom(Recent);

    public Chart Whole() => FanFrom(LastWeeks(Clock.Rows));

    public Chart R()
    {
        var bands = Course.R!;
        return Banded(bands, new Axis("R"), "R", level: 1);
    }

    public Chart Growth()
    {
        MedianBand[] percents = [.. Course.Growth.Select(band => band.Mapped(rate => 100 * rate))];
        return Banded(percents, new Axis("Growth (% a day)"), "Growth rate", level: 0);
    }

    /// <summary>Past forecasts that do not overlap, over what was then reported.</summary>
    public Chart Backtest()
    {
        var past = outcome.Backtest.ForecastsOf(series.Label).Where(each => each.Origin < outcome.Panel.Origin).ToList();
        List<(int Origin, QuantileForecast Forecast)> shown = [];
        foreach (var each in past)
        {
            if (shown.Count == 0 || each.Origin >= shown[^1].Origin + outcome.Plan.Horizon)
                shown.Add(each);
        }

        List<Layer> layers = [];
        foreach (var (origin, forecast) in shown.TakeLast(MostPastForecasts))
            layers.AddRange(FanLayers(origin, forecast, isNamed: layers.Count == 0));
        int first = shown.Count == 0 ? Recent[0] : shown.TakeLast(MostPastForecasts).First().Origin - 2 * Clock.RowsInWeek;
        int last = shown.Count == 0 ? Clock.Rows : shown[^1].Origin + outcome.Plan.Horizon + Clock.RowsInWeek;
        return new(
            TimeAxis,
            CountAxis,
            [.. layers, .. Reports([.. Enumerable.Range(0, Clock.Rows).Where(row => first <= row && row <= last)])]
        );
    }

    /// <summary>Days are averaged by week, or their pattern would hide all else.</summary>
    public Sparkline Sparkline()
    {
        static double Mean(IEnumerable<double> values) => values.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();
        var pastWeeks = LastWeeks(SparklineWeeks).Reverse().Chunk(Clock.RowsInWeek).Reverse();
        double[] Weekly(Func<MedianBand, double> part) =>
            [.. Aheads.Chunk(Clock.RowsInWeek).Select(week => Mean(week.Select(ahead => part(series.Ahead(ahead)))))];
        double Reported(int row) => series.Screened.Counts[row] / series.Screened.Spans[row] / series.Screened.Scale;
        return new(
            [.. pastWeeks.Select(week => Mean(week.Select(Reported)))],
            Weekly(band => band.Median),
            Weekly(band => band.Lower),
            Weekly(band => band.Upper)
        );
    }

    private int[] LastWeeks(int weeks) => [.. Enumerable.Range(0, Clock.Rows).TakeLast(weeks * Clock.RowsInWeek)];

    private double TimeOf(int row) => Clock.TimeOf(row) - (Clock.IsDated ? Clock.TimeOf(0) : 0);

    private double[] TimesOf(IEnumerable<int> rows) => [.. rows.Select(TimeOf)];

    private Chart FanFrom(int[] rows)
    {
        var trend = CourseShapes.Line("Trend", TimesOf(rows), [.. rows.Select(row => Course.Trend[row])], Layer.Slate);
        return new(TimeAxis, CountAxis, [.. FanLayers(outcome.Panel.Origin, series.Quantiles, isNamed: true), trend, .. Reports(rows)]);
    }

    private IEnumerable<Layer> FanLayers(int origin, QuantileForecast forecast, bool isNamed)
    {
        // One period is drawn a little wide, or it would not show.
        int[] aheads = forecast.Horizon > 1 ? Aheads : [0, 0];
        double[] times = TimesOf(aheads.Select(ahead => origin + 1 + ahead));
        if (forecast.Horizon == 1)
            times = [times[0] - Clock.Step / 3, times[0] + Clock.Step / 3];
        double[] At(int place) => [.. aheads.Select(ahead => forecast[ahead, place])];
        double[] AtLevel(double level) => At(HubLevels.PlaceOf(level));
        string? Name(string name) => isNamed ? name : null;
        yield return new Band(Name($"{Level} band"), times, At(ForecastPlan.LowerPlace), At(ForecastPlan.UpperPlace), 5);
        yield return new Band(Name("50% band"), times, AtLevel(0.25), AtLevel(0.75), 0) { IsStrong = true };
        yield return new Line(Name("Median"), times, AtLevel(0.5), 0);
    }

    // A dump or a correction is drawn at the edge of the other counts, or it would flatten them.
    private IEnumerable<Points> Reports(int[] rows)
    {
        double PerRow(int row) => series.Data.Counts[row] / series.Data.Spans[row];
        var isUsed = rows.Where(row => double.IsFinite(PerRow(row))).ToLookup(row => double.IsFinite(series.Screened.Counts[row]));
        double edge = 1.1 * isUsed[true].Select(PerRow).Concat(Aheads.Select(ahead => series.Ahead(ahead).Upper)).Max();
        float size = rows.Length > 200 ? 3 : 5;
        if (isUsed[true].Any())
            yield return new("Reported", TimesOf(isUsed[true]), [.. isUsed[true].Select(PerRow)], Layer.Black) { Size = size };
        if (isUsed[false].Any())
            yield return new("Left out", TimesOf(isUsed[false]), [.. isUsed[false].Select(row => Math.Clamp(PerRow(row), 0, edge))], 1);
    }

    private Chart Banded(MedianBand[] bands, Axis axis, string name, double level)
    {
        int[] rows = Recent;
        double[] times = TimesOf(rows);
        double[] Along(Func<MedianBand, double> part) => [.. rows.Select(row => part(bands[row]))];
        var timeAxis = TimeAxis with
        {
            Least = times[0] - Clock.Step,
            Most = TimeOf(outcome.Panel.Origin + outcome.Plan.Horizon) + Clock.Step,
        };
        return new(
            timeAxis,
            axis,
            [
                CourseShapes.Band($"{Level} credible interval", times, Along(band => band.Lower), Along(band => band.Upper), 5),
                .. CourseShapes.Pieces(name, times, Along(band => band.Median), 0),
                new Rule(null, level, IsVertical: false),
            ]
        );
    }
}
