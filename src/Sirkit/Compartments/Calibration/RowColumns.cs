using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Calibration;

/// <summary>The columns of the data that observations read with column(NAME).</summary>
internal sealed class RowColumns
{
    // By observation.
    private readonly KnownValues[][] _read;

    /// <param name="model">The model.</param>
    /// <param name="series">The data.</param>
    /// <param name="times">Of every row, on the model's clock.</param>
    public RowColumns(CheckedModel model, TimeSeries series, double[] times)
    {
        KnownValues Known((int Node, string Name) column)
        {
            if (!series.Columns.TryGetValue(column.Name, out var values))
            {
                throw new InputException(
                    $"The model reads the column {Prose.Quote(column.Name)}, but the data have only {Prose.List(series.Columns.Keys.Select(Prose.Quote))}."
                );
            }
            int[] rows = [.. Enumerable.Range(0, times.Length).Where(row => !double.IsNaN(values[row]))];
            if (rows.Length == 0)
                throw new InputException($"{series.Name}: The column {Prose.Quote(column.Name)} has no values.");
            return new(column.Node, column.Name, [.. rows.Select(row => times[row])], [.. rows.Select(row => values[row])]);
        }
        _read =
        [
            .. model.Observations.Select(observation => Array.ConvertAll(ColumnBinder.ReadBy(model, observation.Law.Arguments), Known)),
        ];
    }

    /// <summary>The names of the columns that a reading needs, and that have no value at its time.</summary>
    public IEnumerable<string> EmptyAt(Reading reading) =>
        _read[reading.Series].Where(column => !column.Has(reading.Time)).Select(column => column.Name);

    public void Set(double[] registers, Reading reading)
    {
        foreach (var column in _read[reading.Series])
            registers[column.Node] = column.At(reading.Time);
    }

    /// <summary>Names each column that has no value at some of these times.</summary>
    public IEnumerable<string> Warnings(double[] times)
    {
        foreach (var column in _read.SelectMany(columns => columns).DistinctBy(column => column.Node))
        {
            double[] unknown = Array.FindAll(times, time => !column.Has(time));
            if (unknown.Length == 0)
                continue;
            double latest = unknown[^1];
            yield return $"{Prose.Quote(column.Name)} has no value at {Prose.Count(unknown.Length, "time")} of the forecast, so the last known one is carried on: "
                + Invariant(
                    $"{column.At(latest):g6} at t = {latest:g8}. To assume others, add rows that hold only {Prose.Quote(column.Name)}."
                );
        }
    }

    private sealed record KnownValues(int Node, string Name, double[] Times, double[] Values)
    {
        public bool Has(double time) => Array.BinarySearch(Times, time) >= 0;

        /// <summary>The last value up to a time, or the first if there is none yet.</summary>
        public double At(double time)
        {
            int found = Array.BinarySearch(Times, time);
            return Values[found >= 0 ? found : Math.Max(0, ~found - 1)];
        }
    }
}
