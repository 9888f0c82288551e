using Sirkit.Compartments;
using Sirkit.Compartments.Surveillance;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Series;

/// <summary>How a file of surveillance data was read.</summary>
internal static class SeriesReport
{
    private const int MostCharts = 30;

    public static Report Describe(TimeSeries series)
    {
        var rows = Enumerable.Range(0, series.Times.Count);
        var periods = series.Columns.Keys.ToDictionary(name => name, name => new ReportingPeriods(series, name));
        var table = Columns(series, periods);
        return new Report(
            Path.GetFileName(series.Name),
            $"{Prose.Count(series.Times.Count, "row")} from {series.When(0)} to {series.When(series.Times.Count - 1)}"
        )
        {
            Findings = [.. Findings(series)],
            Brief = [table],
            Body = () =>
                [
                    table,
                    .. series
                        .Columns.Take(MostCharts)
                        .Select(column => new ChartBlock(column.Key, $"The column {column.Key}.", () => Chart(series, column.Key))),
                ],
            Warnings = [.. series.Warnings, .. CountCautions.WithoutModel(series)],
            Json = () => new DataJson(series, periods),
            Table = new TidyTable(
                [series.IsDated ? "date" : "time", .. series.Columns.Keys],
                rows.Select(row =>
                    (object?[])
                        [
                            series.IsDated ? series.When(row) : series.Times[row],
                            .. series.Columns.Values.Select(values => (object)values[row]),
                        ]
                )
            ),
        };
    }

    private static IEnumerable<string> Findings(TimeSeries series)
    {
        yield return series.TimeColumn is { } name
            ? $"The {(series.IsDated ? "dates" : "times")} are from the column {Prose.Quote(name)}."
            : "The dates are from the header.";
        foreach (string step in series.Steps)
            yield return step;
        if (series.Period is { } period)
        {
            var gaps = series
                .Times.Skip(1)
                .Select((time, before) => (Row: before, IsLong: time - series.Times[before] > 1.5 * period))
                .Where(gap => gap.IsLong)
                .ToList();
            yield return $"The usual gap between rows is {series.Length(period)}."
                + (gaps.Count > 0 ? $" Rows are absent after {Prose.List(gaps.Select(gap => series.When(gap.Row)), most: 5)}." : "");
        }
        if (series.TextColumns.Count > 0)
            yield return $"Not read as numbers: {Prose.List(series.TextColumns.Select(Prose.Quote))}.";
    }

    private static TableBlock Columns(TimeSeries series, Dictionary<string, ReportingPeriods> periods)
    {
        static string Cell(double value) =>
            Math.Abs(value) is 0 or (>= 0.001 and < 1e15) ? Invariant($"{value:#,0.####}") : Prose.Number(value);
        string[] Row(string name, double[] known) =>
            [
                name,
                Prose.Count(known.Length),
                Prose.Count(series.Times.Count - known.Length),
                periods[name].Usual is { } period ? Invariant($"{period:g6}") : EstimateBlocks.None,
                .. known.Length == 0
                    ? Enumerable.Repeat(EstimateBlocks.None, 4)
                    : new[] { known[0], known[^1], known.Min(), known.Max() }.Select(Cell),
            ];
        return new TableBlock(
            ["Column", "Values", "Missing", "Period", "First", "Last", "Least", "Most"],
            [.. series.Columns.Select(column => Row(column.Key, [.. column.Value.Where(double.IsFinite)]))]
        );
    }

    private static Chart Chart(TimeSeries series, string column)
    {
        DateOnly? start = series.FirstDate;
        var line = CourseShapes.Line(
            null,
            [.. series.Times.Select(time => time - (start?.DayNumber ?? 0))],
            [.. series.Columns[column]],
            0
        );
        return new Chart(
            CourseShapes.TimeAxis(Calendar.Of(start)),
            new Axis(column),
            line.X.Length == 0 ? [] : [new Points(null, line.X, line.Y, 0)]
        );
    }
}
