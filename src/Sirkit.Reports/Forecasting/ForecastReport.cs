using Sirkit.Forecasting;
using Sirkit.Reports.Description;
using Sirkit.Results;

namespace Sirkit.Reports.Forecasting;

/// <summary>How the counts were read.</summary>
/// <param name="Name">The column's, in results.</param>
/// <param name="Header">The column's, in the file.</param>
/// <param name="Steps">How the file was reshaped.</param>
/// <param name="Warnings">Of the file and of any model.</param>
internal sealed record ForecastSource(string Name, string Header, IReadOnlyList<string> Steps, IReadOnlyList<string> Warnings);

/// <summary>A forecast without a model: the outlook first, then how far to trust it, and then what was done with the data.</summary>
internal sealed class ForecastReport
{
    private const int MostInTerminal = 60;
    private const int MostCharted = 6;

    private readonly ForecastOutcome _outcome;
    private readonly ForecastSource _source;
    private readonly ForecastTables _tables;
    private readonly ForecastCautions _cautions;
    private readonly string[] _allowances;

    // Largest first.
    private readonly SeriesOutlook[] _series;

    private ForecastReport(ForecastOutcome outcome, ForecastSource source)
    {
        _outcome = outcome;
        _source = source;
        _tables = new(outcome);
        _cautions = new(outcome);
        _allowances = [.. source.Steps, .. _cautions.Allowances()];
        _series = [.. outcome.Series.OrderByDescending(series => series.LastWeek)];
    }

    private bool IsScored => _outcome.Backtest.Skill.Forecasts > 0;

    public static Report Describe(ForecastOutcome outcome, ForecastSource source) => new ForecastReport(outcome, source).Describe();

    private Report Describe()
    {
        var clock = _outcome.Clock;
        string file = Path.GetFileName(_series[0].Data.Source.Name);
        string many = _outcome.IsGrouped ? $"{Prose.Count(_series.Length, "series", "series")} of " : "the column ";
        string[] leading = [.. new ForecastFindings(_outcome).All()];
        return new Report(
            "Forecast",
            $"{many}{Prose.Quote(_source.Header)} in {file}, {Prose.Count(_outcome.Plan.Horizon, clock.Period)} from {clock.When(_outcome.Panel.Origin)}"
        )
        {
            Findings = [.. leading, .. _allowances],
            LeadingFindings = leading.Length,
            Warnings = [.. _source.Warnings, .. _cautions.Warnings()],
            Seed = _outcome.Plan.Model?.Seed,
            Brief = [.. Brief()],
            Body = () => [.. Outlook(), .. Backtest(), .. Method(), .. Others()],
            Json = () => new OutlookJson(_outcome, _source),
            Table = _tables.Tidy(_source.Name),
        };
    }

    private ForecastCharts ChartsOf(SeriesOutlook series) => new(_outcome, series, _source.Header);

    private OverviewBlock Overview(IEnumerable<SeriesOutlook> some) => _tables.Overview(some, series => ChartsOf(series).Sparkline());

    private IEnumerable<Block> Brief()
    {
        if (_outcome.IsGrouped)
            yield return Overview(_series.Take(MostInTerminal)).AsTable();
        else
            yield return _tables.Forecast(_series[0], isBrief: true);
        if (_series.Length > MostInTerminal)
            yield return new Paragraph($"These are the {MostInTerminal} largest. `out` and `report` have them all.");
        if (_outcome.HasOwnBacktest && IsScored)
            yield return _tables.Scores();
    }

    private IEnumerable<Block> Outlook()
    {
        var largest = _series[0];
        if (_outcome.IsGrouped)
            yield return new Heading($"The largest series: {largest.Label}");
        foreach (var chart in LeadingCharts(largest, suffix: ""))
            yield return chart;
        if (!_outcome.IsGrouped)
            yield break;
        yield return new Heading("All series");
        yield return Overview(_series);
    }

    private IEnumerable<Block> LeadingCharts(SeriesOutlook series, string suffix)
    {
        var charts = ChartsOf(series);
        string leftOut = series.Screened.Adjustments.Count > 0 ? " A count that is left out is drawn at the edge if it lies beyond." : "";
        yield return new ChartBlock("forecast" + suffix, $"The forecast. Its bands are for what will be reported.{leftOut}", charts.Fan);
        if (_outcome.Renewal.Generation is { } generation && double.IsFinite(series.LatestR.Median))
        {
            string dating = _outcome.Renewal.DelayRows > 0 ? "infection" : "the rows";
            string caption =
                $"R(t), dated by {dating}, for a mean generation time of {Prose.Number(generation.Mean, 2)} days. Above 1, the epidemic grows.";
            yield return new ChartBlock("rt" + suffix, caption, charts.R);
        }
        else
        {
            string hint = _outcome.Renewal.Generation is null ? " For R(t), give `generation_time`." : "";
            yield return new ChartBlock("growth" + suffix, $"The growth rate. Above 0, the epidemic grows.{hint}", charts.Growth);
        }
    }

    private IEnumerable<Block> Backtest()
    {
        yield return new Heading("How far to trust it");
        if (!IsScored)
        {
            yield return new Paragraph("No earlier forecast could be scored, so this one is untested on these data.");
            yield break;
        }
        yield return new Paragraph(
            "The forecast was made again from earlier dates, each time without the later rows, and scored against what followed."
        );
        yield return _tables.Scores();
        string which = _outcome.IsGrouped ? $" for {_series[0].Label}" : "";
        yield return new ChartBlock(
            "backtest",
            $"Some of those forecasts{which}, over what was then reported.",
            ChartsOf(_series[0]).Backtest
        );
    }

    private IEnumerable<Block> Method()
    {
        yield return new Heading("What was done");
        foreach (string allowance in _allowances)
            yield return new Paragraph(allowance);
        string[] weights = [.. _outcome.Weights.Select(each => EstimateBlocks.Coverage(each.Weight))];
        yield return new Paragraph(
            $"The forecast combines a compartmental model with a drifting R ({weights[0]} of the weight), a regression on its past errors "
                + $"({weights[1]}), the same weeks of any earlier years ({weights[2]}) and a flat line ({weights[3]}). The weights and the "
                + "bands' width come from errors made before the last row. It knows nothing of new variants, new measures or changes in testing."
        );
    }

    private IEnumerable<Block> Others()
    {
        if (_outcome.IsGrouped)
        {
            return _series
                .Take(MostCharted)
                .Skip(1)
                .SelectMany(series => LeadingCharts(series, $"-{series.Label}").Prepend(new Heading(series.Label!)));
        }

        var charts = ChartsOf(_series[0]);
        Block[] whole = charts.HasEarlierRows ? [new ChartBlock("whole", "The whole series, with the forecast.", charts.Whole)] : [];
        return [.. whole, new Heading("The forecast in numbers"), _tables.Forecast(_series[0], isBrief: false)];
    }
}
