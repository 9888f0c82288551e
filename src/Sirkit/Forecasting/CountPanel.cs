using Sirkit.Compartments;

namespace Sirkit.Forecasting;

/// <summary>One series, on the rows of its panel.</summary>
/// <param name="Label">Null for a series that stands alone.</param>
/// <param name="Counts">NaN where there is none.</param>
/// <param name="Spans">How many rows each count covers, ending with its own.</param>
/// <param name="Source">As it was read, for a model to be fitted to.</param>
internal sealed record CountSeries(string? Label, double[] Counts, double[] Spans, TimeSeries Source)
{
    /// <summary>The time of its first record. A file that ends before then does not know of it.</summary>
    public double FirstListed { get; init; } = double.NegativeInfinity;

    public int Known => Counts.Count(double.IsFinite);

    /// <summary>How many counts there are, without the corrections.</summary>
    public int Usable => Counts.Count(count => count >= 0);

    public int LastKnownRow => Array.FindLastIndex(Counts, double.IsFinite);

    /// <summary>What a forecast of a row is scored against. A correction, or the count of several rows, is NaN.</summary>
    public double OutcomeAt(int row) => row >= 0 && row < Counts.Length && Counts[row] >= 0 && Spans[row] == 1 ? Counts[row] : double.NaN;

    public CountSeries Through(int row) => this with { Counts = Counts[..(row + 1)], Spans = Spans[..(row + 1)] };
}

/// <summary>Series that share their rows and are forecast together. The last row is the origin of the forecast.</summary>
/// <param name="Column">What is counted, as the series call it.</param>
/// <param name="Clock">The rows' times.</param>
/// <param name="Series">In the order of their labels.</param>
internal sealed record CountPanel(string Column, RowClock Clock, CountSeries[] Series)
{
    public int Origin => Clock.Rows - 1;

    /// <summary>The fewest values from which a series is forecast.</summary>
    public int FewestValues => Clock.IsDaily ? 7 : 4;

    /// <summary>The rows where some series has a value.</summary>
    public IEnumerable<int> FilledRows =>
        Enumerable.Range(0, Clock.Rows).Where(row => Array.Exists(Series, series => double.IsFinite(series.Counts[row])));

    public bool IsLongEnough(CountSeries series) => series.Usable >= FewestValues;

    /// <summary>Without the series that are too short to forecast.</summary>
    public CountPanel LongEnough() => this with { Series = Array.FindAll(Series, IsLongEnough) };

    /// <summary>The panel as a file that ends at a row gives it.</summary>
    public CountPanel Through(int row)
    {
        var listed = Series.Where(series => series.FirstListed <= Clock.TimeOf(row));
        return new(Column, Clock.Through(row), [.. listed.Select(series => series.Through(row))]);
    }
}
