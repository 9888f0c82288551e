using Sirkit.Comparison;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Series;

/// <summary>Reads the tidy table that a run wrote with `out`. The columns before time tell its scenarios or settings apart.</summary>
internal static class RunFile
{
    private const int MostRuns = 24;

    public static List<RunCourses> Read(InputFile file, string label, CancellationToken cancellationToken)
    {
        var table = ReadTable(file, cancellationToken);
        var keys = table.Columns.TakeWhile(column => column != table["time"]).ToList();
        var reader = new CourseReader(table, keys);
        var unit = reader.Unit();
        var start = reader.Start(unit);
        var varying = keys.FindAll(key => key.Distinct.Count > 1);
        string Setting(int row) => string.Join(", ", varying.Select(key => key.Name == "scenario" ? key[row] : $"{key.Name} = {key[row]}"));
        var rows = Enumerable.Range(0, table.RowCount).Where(row => table["kind"]![row] is not ("probability" or "reproduction_number"));
        var runs = rows.GroupBy(Setting).ToList();
        if (runs.Count is 0 or > MostRuns)
            throw table.Error($"The file holds {Prose.Count(runs.Count)} runs, and from 1 to {MostRuns} can be compared.");
        RunCourses Run(IGrouping<string, int> run)
        {
            var series = run.GroupBy(row => table["name"]![row].TrimStart('\''));
            return new(run.Key.Length == 0 ? label : $"{label}: {run.Key}", start, [.. series.Select(reader.Course)]) { Unit = unit };
        }
        return runs.ConvertAll(Run);
    }

    private static Table ReadTable(InputFile file, CancellationToken cancellationToken)
    {
        string[] needed = ["time", "kind", "name", "value"];
        Field[] fields = [.. needed.Concat(["date", "lower", "upper", "period", "unit"]).Select(name => new Field(name))];
        var layout = new TableLayout(fields, needed, []) { KeepsAll = true, IsOwn = true };
        var table = TableReader.Read(file, layout, new TableOptions(), cancellationToken);
        if (needed.Any(name => table[name] is null) || table.RowCount == 0)
        {
            throw table.Error(
                "This is not a course over time as `out` writes it, with the columns time, kind, name and value. For observed data, use `data`."
            );
        }
        return table;
    }

    private sealed class CourseReader(Table table, List<Column> keys)
    {
        private readonly Func<int, double?> _times = table["time"]!.Numbers();
        private readonly Func<int, double?> _values = table["value"]!.Numbers();
        private readonly Func<int, double?> _lower = table["lower"]?.Numbers() ?? (_ => null);
        private readonly Func<int, double?> _upper = table["upper"]?.Numbers() ?? (_ => null);
        private readonly Func<int, double?> _periods =
            table["period"] is { } column && !keys.Contains(column) ? column.Numbers() : _ => null;

        /// <summary>Days, unless a column names another. One before the times is a parameter of a sweep.</summary>
        public TimeUnit Unit()
        {
            if (table["unit"] is not { } units || keys.Contains(units))
                return TimeUnit.Day;
            return (units.Distinct.Count == 1 ? TimeUnit.Find(units[0]) : null)
                ?? throw table.Error(
                    $"The column 'unit' must say {Prose.List(TimeUnit.All.Select(unit => unit.Name), "or")}, and the same in every row."
                );
        }

        /// <summary>The date of t = 0, if the rows have dates.</summary>
        public DateOnly? Start(TimeUnit unit)
        {
            if (table["date"] is not { } dates || dates[0].Length == 0 || DateColumn.Days(dates)[0](0) is not { } serial)
                return null;
            double day = serial + DateColumn.FirstDayNumber - Math.Floor(unit.ToDays(Known(_times, 0)));
            return DateOnly.FromDayNumber((int)Math.Clamp(day, 0, DateOnly.MaxValue.DayNumber));
        }

        public Course Course(IGrouping<string, int> rows)
        {
            int[] order = [.. rows.OrderBy(row => Known(_times, row))];
            foreach (var (earlier, later) in order.Zip(order.Skip(1)))
            {
                if (_times(earlier) == _times(later))
                    throw table.Error(later, $"{Prose.Quote(rows.Key)} has this time twice.");
            }
            double[] Column(Func<int, double?> numbers) => [.. order.Select(row => numbers(row) ?? double.NaN)];
            double[] times = Column(_times);
            double[]? spans = null;
            if (table["kind"]![order[0]].StartsWith("flow", StringComparison.Ordinal))
                spans = [0, .. times.Zip(times.Skip(1), (before, after) => after - before)];
            else if (_periods(order[0]) > 0)
                spans = Column(_periods);
            // An output has no value where it is no number.
            bool mayLackValues = table["kind"]![order[0]] == "output";
            double[] values = mayLackValues ? Column(_values) : [.. order.Select(row => Known(_values, row))];
            return new(rows.Key, times, values, (Column(_lower), Column(_upper)), spans);
        }

        private double Known(Func<int, double?> numbers, int row) =>
            numbers(row) ?? throw table.Error(row, "The time or the value is missing.");
    }
}
