using Sirkit.Estimation;
using Sirkit.Forecasting;
using Sirkit.Reports.Description;
using Sirkit.Results;
using static Sirkit.Reports.Forecasting.GrowthWords;

namespace Sirkit.Reports.Forecasting;

/// <summary>A forecast's tables, for people and for programs.</summary>
internal sealed class ForecastTables(ForecastOutcome outcome)
{
    private RowClock Clock => outcome.Clock;

    private string BandHeader => $"{Prose.Level(outcome.Plan.Level)} band";

    /// <summary>The backtest's scores for each week ahead.</summary>
    public static IEnumerable<(string Name, ForecastSkill Skill)> Stretches(ForecastOutcome outcome)
    {
        string Name(int[] aheads) =>
            (outcome.Clock.IsDaily, aheads.Length) switch
            {
                (true, > 1) => Invariant($"{aheads[0] + 1} to {aheads[^1] + 1} days"),
                _ => Prose.Count(aheads[0] + 1, outcome.Clock.Period),
            };
        var weeks = Enumerable.Range(0, outcome.Plan.Horizon).Chunk(outcome.Clock.RowsInWeek);
        return weeks.Select(aheads => (Name(aheads), outcome.Backtest.SkillAt(aheads)));
    }

    /// <param name="series">One of them.</param>
    /// <param name="isBrief">Whether of the days only the first week's are shown, and then one a week.</param>
    public TableBlock Forecast(SeriesOutlook series, bool isBrief)
    {
        int last = outcome.Plan.Horizon - 1;
        bool IsShown(int ahead) => !isBrief || ahead < Clock.RowsInWeek || (ahead + 1) % Clock.RowsInWeek == 0 || ahead == last;
        string[] Row(int ahead)
        {
            var band = series.Ahead(ahead);
            var half = new MedianBand(
                band.Median,
                series.Quantiles[ahead, HubLevels.PlaceOf(0.25)],
                series.Quantiles[ahead, HubLevels.PlaceOf(0.75)]
            );
            string weekday = Clock.IsDaily && Clock.DateOf(Clock.Rows + ahead) is { } date ? Invariant($" {date:ddd}") : "";
            return [Clock.When(Clock.Rows + ahead) + weekday, Amount(band.Median), Range(half), Range(band)];
        }
        return new(
            [Clock.IsDaily ? "Day" : "Week to", "Median", "50% band", BandHeader],
            [.. Enumerable.Range(0, last + 1).Where(IsShown).Select(Row)]
        );
    }

    public TableBlock Scores()
    {
        static string[] Row(string name, ForecastSkill skill) =>
            [
                name,
                Prose.Count(skill.Forecasts),
                Prose.Number(skill.Wis),
                Prose.Number(skill.BaselineWis),
                Ratio(skill),
                EstimateBlocks.Coverage(skill.Coverage50),
                EstimateBlocks.Coverage(skill.Coverage95),
                Invariant($"{skill.Bias:+0.00;-0.00;0.00}"),
            ];
        var scored = Stretches(outcome).Append((Name: "All", outcome.Backtest.Skill)).Where(each => each.Skill.Forecasts > 0);
        return new(
            ["Ahead", "Forecasts", "WIS", "Baseline", "Ratio", "In 50%", "In 95%", "Bias"],
            [.. scored.Select(each => Row(each.Name, each.Skill))]
        )
        {
            Note =
                "WIS is the mean weighted interval score: an error in the counts' units, so lower is better. The baseline says \"the same as "
                + "last week\", and a ratio below 1 beats it. Bias runs from -1, if every median was too low, to +1. The counts are those in "
                + "the file today; ones that were revised later make a backtest look better than forecasts were at the time.",
        };
    }

    /// <summary>A row for each of some series, with the numbers by which it can be sorted.</summary>
    public OverviewBlock Overview(IEnumerable<SeriesOutlook> some, Func<SeriesOutlook, Sparkline> sparkline)
    {
        int last = outcome.Plan.Horizon - 1;
        bool hasR = outcome.Renewal.Generation is not null;
        static OverviewCell Cell(double value, Func<double, string> text) =>
            new(double.IsFinite(value) ? text(value) : EstimateBlocks.None, value);
        OverviewCell[] Cells(SeriesOutlook series) =>
            [
                new(series.Label!, Key: null),
                new(Verdict(series), series.ChanceOfGrowth),
                Cell(series.ChanceOfGrowth, Chance),
                Cell(series.Growth.Median, Rate),
                .. hasR ? [Cell(series.LatestR.Median, r => Prose.Fixed(r, 2))] : Array.Empty<OverviewCell>(),
                Cell(series.LastWeek, Amount),
                Cell(series.Ahead(last).Median, median => $"{Amount(median)} ({Range(series.Ahead(last))})"),
                new(Ratio(series.Skill), series.Skill.RelativeWis),
            ];
        string[] headers =
        [
            "Series",
            "Trend",
            "Chance of growth",
            "Growth a day",
            .. hasR ? ["R"] : Array.Empty<string>(),
            Clock.IsDaily ? "A day, last week" : "Last week",
            $"{(Clock.IsDaily ? "On" : "Week to")} {Clock.When(Clock.Rows + last)}",
            "WIS ratio",
        ];
        return new(headers, [.. some.Select(series => new OverviewRow(Cells(series), () => sparkline(series)))], TextColumns: 2)
        {
            Note =
                $"Choose a heading to sort by it. Each small chart has its own scale, and ends with the median and the {BandHeader}. "
                + "A WIS ratio below 1 beat \"the same as last week\" in the backtest.",
        };
    }

    /// <summary>A row for each series and time.</summary>
    public TidyTable Tidy(string name)
    {
        bool hasR = outcome.Renewal.Generation is not null;
        string[] headers =
        [
            .. outcome.IsGrouped ? ["group"] : Array.Empty<string>(),
            Clock.IsDated ? "date" : "time",
            "name",
            "kind",
            "observed",
            "median",
            "lower",
            "upper",
            "growth_rate",
            "growth_rate_lower",
            "growth_rate_upper",
            .. hasR ? ["rt", "rt_lower", "rt_upper"] : Array.Empty<string>(),
        ];
        return new(headers, outcome.Series.SelectMany(series => TidyRows(series, name)));
    }

    private static string Ratio(ForecastSkill skill) =>
        double.IsFinite(skill.RelativeWis) ? Prose.Fixed(skill.RelativeWis, 2) : EstimateBlocks.None;

    private IEnumerable<object?[]> TidyRows(SeriesOutlook series, string name)
    {
        static object?[] Cells(MedianBand? band) => band is { } known ? [known.Median, known.Lower, known.Upper] : [];
        var course = series.Course();
        object?[] label = outcome.IsGrouped ? [series.Label] : [];
        foreach (int row in outcome.AllRows)
        {
            bool isPast = row < Clock.Rows;
            yield return
            [
                .. label,
                Clock.CellOf(row),
                name,
                isPast ? "estimate" : "forecast",
                isPast ? series.Data.Counts[row] : double.NaN,
                .. Cells(course.Counts[row]),
                .. Cells(course.Growth[row]),
                .. Cells(course.R?[row]),
            ];
        }
    }
}
