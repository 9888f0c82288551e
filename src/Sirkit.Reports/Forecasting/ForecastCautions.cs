using Sirkit.Forecasting;
using Sirkit.Forecasting.Members;
using Sirkit.Forecasting.Reporting;
using Sirkit.Reports.Description;
using Sirkit.Results;

namespace Sirkit.Reports.Forecasting;

/// <summary>What was done about the reporting, and the reasons to treat a forecast with care.</summary>
internal sealed class ForecastCautions(ForecastOutcome outcome)
{
    private const int MostListed = 4;
    private const double LeastSwing = 1.25;
    private const double LowCoverage = 0.8;

    private RowClock Clock => outcome.Clock;

    /// <summary>What was allowed for.</summary>
    public IEnumerable<string> Allowances()
    {
        string?[] all =
        [
            Weekdays(),
            Gaps(),
            Adjusted(Irregularity.Correction, "Negative counts are taken for corrections, and left out"),
            Adjusted(Irregularity.NoReport, "Zeros among large counts are taken for missed reports"),
            Adjusted(Irregularity.Backlog, "A high count after such zeros is taken to hold them too"),
            Adjusted(Irregularity.Dump, "Counts far above those around them are taken for one-off dumps, and left out"),
            SmallCounts(),
        ];
        return all.OfType<string>();
    }

    public IEnumerable<string> Warnings()
    {
        string?[] all =
        [
            Late(),
            DoubtfulEnd(),
            Erratic(),
            Stale(),
            TooShort(),
            Rates(),
            ModelFaults(),
            Untested(),
            Lost(),
            NarrowBands(),
            FarHorizon(),
        ];
        return all.OfType<string>();
    }

    private static string Labels(IEnumerable<string?> labels) => Prose.List(labels.Select(label => Prose.Quote(label!)), most: MostListed);

    // " in 'a' and 'b'", or nothing for one series; null if no series is like that.
    private string? Where(Func<SeriesOutlook, bool> isLikeThat)
    {
        var found = outcome.Series.Where(isLikeThat).ToList();
        if (found.Count == 0)
            return null;
        return outcome.IsGrouped ? $" in {Labels(found.Select(series => series.Label))}" : "";
    }

    private string? Listed(Func<Adjustment, bool> isWanted)
    {
        string Place(SeriesOutlook series, int row) =>
            $"{Clock.When(row)} ({(outcome.IsGrouped ? $"{Prose.Quote(series.Label!)}, " : "")}{GrowthWords.Amount(series.Data.Counts[row])})";
        var found = outcome.Series.SelectMany(series =>
            series.Screened.Adjustments.Where(isWanted).Select(each => (Series: series, each.Row))
        );
        string[] latestFirst = [.. found.OrderByDescending(each => each.Row).Select(each => Place(each.Series, each.Row))];
        return latestFirst.Length == 0 ? null : Prose.List(latestFirst, most: MostListed);
    }

    private string? Adjusted(Irregularity kind, string what) =>
        Listed(each => each.Kind == kind) is { } places ? $"{what}: {places}." : null;

    private string? Weekdays()
    {
        if (Where(series => series.WeekdayFactors.Max() > LeastSwing * series.WeekdayFactors.Min()) is not { } where)
            return null;
        if (outcome.IsGrouped || !Clock.IsDated)
            return $"The forecast follows a weekly pattern of reporting{where}.";
        var days = outcome
            .Series[0]
            .WeekdayFactors.Select((factor, ahead) => (Name: $"{Clock.DateOf(Clock.Rows + ahead)!.Value.DayOfWeek}s", Factor: factor))
            .ToList();
        var high = days.MaxBy(day => day.Factor);
        var low = days.MinBy(day => day.Factor);
        string lowest =
            low.Factor == 0
                ? $"{Prose.List(days.Where(day => day.Factor == 0).Select(day => day.Name))} have none"
                : $"{low.Name} {Prose.Number(low.Factor, 2)} times";
        return $"The forecast follows the weekly pattern of reporting: {high.Name} have {Prose.Number(high.Factor, 2)} times the average, and {lowest}.";
    }

    private string? Gaps()
    {
        static int Unknown(SeriesOutlook series) =>
            series.Data.Counts.SkipWhile(double.IsNaN).Count(double.IsNaN) - (int)series.Data.Spans.Sum(span => span - 1);
        if (Where(series => Unknown(series) > 0) is not { } where)
            return null;
        int gaps = outcome.Series.Sum(series => Math.Max(0, Unknown(series)));
        return $"{Prose.Count(gaps, Clock.Period)} without a count{where} {(gaps == 1 ? "is" : "are")} taken as unknown, and not as 0.";
    }

    private string? SmallCounts() =>
        Where(series => series.Screened.Scale == 1 && series.LastWeek * Clock.RowsInWeek < 20) is { } where
            ? $"The counts are small{where}, so chance makes up much of the bands."
            : null;

    private string? Late() =>
        Listed(each => each.Kind == Irregularity.Late) is { } places
            ? $"The last rows fall away from the trend, as counts do when reports come late, and are left out: {places}. "
                + "If the fall is real, give `incomplete: 0`; to leave out more, a higher number."
            : null;

    private string? DoubtfulEnd()
    {
        bool IsLast(Adjustment each) => each.Row == outcome.Panel.Origin && each.Kind is Irregularity.Dump or Irregularity.NoReport;
        return Listed(IsLast) is { } places
            ? $"The last count is so unlike those before it that it is left out: {places}. If it is a real change, this forecast misses it."
            : null;
    }

    private string? Erratic() =>
        Where(series => series.IsErratic) is { } where
            ? $"The daily counts are erratic{where}, so the days' medians add up to much less than a week's. `weekly` gives a steadier forecast."
            : null;

    private string? Stale()
    {
        var stale = outcome
            .Series.Select(series => series.Data)
            .Where(data => outcome.Panel.Origin - data.LastKnownRow >= Clock.RowsInWeek)
            .ToList();
        string ends = Prose.List(stale.Select(data => $"{Prose.Quote(data.Label!)} at {Clock.When(data.LastKnownRow)}"), most: MostListed);
        return stale.Count == 0 ? null : $"Some series end early, so their forecasts rest on old counts: {ends}.";
    }

    private string? TooShort() =>
        outcome.TooShort.Length == 0
            ? null
            : $"There is no forecast for {Labels(outcome.TooShort.Select(series => series.Label))}: one needs at least {outcome.Panel.FewestValues} rows with a count.";

    private string? Rates() =>
        Where(series => series.Screened.Scale != 1) is { } where
            ? $"The values are not whole{where}, and are forecast as rates. Counts give better bands, since their noise is known."
            : null;

    private string? ModelFaults() =>
        Where(series => series.Model?.Fault is not null) is { } where
            ? $"Your model could not be fitted{where}, and has no weight. {outcome.Series.Select(series => series.Model!.Fault).OfType<string>().First()}"
            : null;

    private string? Untested()
    {
        if (outcome.Backtest.Skill.Forecasts == 0 && outcome.HasOwnBacktest)
            return "No later row is in the file, so the backtest could not be scored.";
        int weeks = Clock.Rows / Clock.RowsInWeek;
        return weeks < 2 * Hindcast.JudgedWeeks
            ? "The data cover less than eight weeks, too little to test this forecast well. Its bands rest mostly on how other epidemics have gone."
            : null;
    }

    private string? Lost()
    {
        const string advice = "Trust it no more than that simple guess.";
        var skill = outcome.Backtest.Skill;
        if (skill.Lost)
            return $"In the backtest this method did worse than \"the same as last week\". {advice}";
        if (outcome.IsGrouped && Where(series => series.Skill.Lost) is { } where)
            return $"In the backtest this method did worse than \"the same as last week\"{where}, though not overall.";
        string[] lost = [.. ForecastTables.Stretches(outcome).Where(each => each.Skill.Lost).Select(each => each.Name)];
        return lost.Length == 0
            ? null
            : $"In the backtest this method did worse than \"the same as last week\" at {Prose.List(lost)} ahead, though not overall.";
    }

    private string? NarrowBands() =>
        outcome.Backtest.Skill.Coverage95 is < LowCoverage and var coverage
            ? $"In the backtest the 95% bands held only {EstimateBlocks.Coverage(coverage)} of the counts, so they may be too narrow now too."
            : null;

    private string? FarHorizon() =>
        Clock.WeeksIn(outcome.Plan.Horizon) > Hindcast.JudgedWeeks
            ? "The method was made for four weeks ahead. Beyond that it cannot foresee a new wave, so look at the backtest by horizon."
            : null;
}
