using Sirkit.Comparison;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Series;

/// <summary>Reads the tidy table that a run wrote with `out`. The columns before time tell its scenarios or settings apart.</summary>
internal static class RunFile
{
    private const int MostRuns = 24;

    public static List<RunCourses> Read(InputFile file, string label, CancellationToken cancellationToken)
    {
        string[] needed = ["time", "kind", "name", "value"];
        var layout = new TableLayout([.. needed.Concat(["date", "lower", "upper", "period"]).Select(name => new Field(name))], needed, [])
        {
            KeepsAll = true,
            IsOwn = true,
        };
        var table = TableReader.Read(file, layout, new TableOptions(), cancellationToken);
        if (needed.Any(name => table[name] is null) || table.RowCount == 0)
        {
            throw table.Error(
                "This is not a course over time as `out` writes it, with the columns time, kind, name and value. For observed data, use `data`."
            );
        }

        var keys = table.Columns.TakeWhile(column => column != table["time"]).ToList();
        Func<int, double?> times = table["time"]!.Numbers();
        Func<int, double?> values = table["value"]!.Numbers();
        Func<int, double?> lower = table["lower"]?.Numbers() ?? (_ => null);
        Func<int, double?> upper = table["upper"]?.Numbers() ?? (_ => null);
        Func<int, double?> periods = table["period"] is { } column && !keys.Contains(column) ? column.Numbers() : _ => null;
        double Known(Func<int, double?> numbers, int row) => numbers(row) ?? throw table.Error(row, "The time or the value is missing.");
        Course Series(IGrouping<string, int> rows)
        {
            int[] order = [.. rows.OrderBy(row => Known(times, row))];
            foreach (var (_, second) in order.Zip(order.Skip(1)).Where(pair => times(pair.First) == times(pair.Second)))
                throw table.Error(second, $"{Prose.Quote(rows.Key)} has this time twice.");
            double[] Column(Func<int, double?> numbers) => [.. order.Select(row => numbers(row) ?? double.NaN)];
            double[] own = Column(times);
            double[]? spans =
                table["kind"]![order[0]].StartsWith("flow", StringComparison.Ordinal)
                    ? [0, .. own.Zip(own.Skip(1), (before, after) => after - before)]
                : periods(order[0]) > 0 ? Column(periods)
                : null;
            return new(rows.Key, own, [.. order.Select(row => Known(values, row))], (Column(lower), Column(upper)), spans);
        }

        DateOnly? start =
            table["date"] is { } dates && dates[0].Length > 0 && DateColumn.Days(dates)[0](0) is { } serial
                ? DateOnly.FromDayNumber(
                    (int)Math.Clamp(serial + DateColumn.FirstDayNumber - Math.Floor(Known(times, 0)), 0, DateOnly.MaxValue.DayNumber)
                )
                : null;
        var runs = Enumerable
            .Range(0, table.RowCount)
            .Where(row => table["kind"]![row] is not ("probability" or "reproduction_number"))
            .GroupBy(row =>
                string.Join(
                    ", ",
                    keys.Where(key => key.Distinct.Count > 1).Select(key => key.Name == "scenario" ? key[row] : $"{key.Name} = {key[row]}")
                )
            )
            .ToList();
        return runs.Count is > 0 and <= MostRuns
            ?
            [
                .. runs.Select(run => new RunCourses(
                    run.Key.Length == 0 ? label : $"{label}: {run.Key}",
                    start,
                    [.. run.GroupBy(row => table["name"]![row].TrimStart('\'')).Select(Series)]
                )),
            ]
            : throw table.Error($"The file holds {Prose.Count(runs.Count)} runs, and from 1 to {MostRuns} can be compared.");
    }
}
