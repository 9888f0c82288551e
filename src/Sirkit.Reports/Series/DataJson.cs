using Sirkit.Compartments;
using Sirkit.Compartments.Surveillance;
using static Sirkit.Reports.Json.JsonTree;

namespace Sirkit.Reports.Series;

/// <summary>A time series as it was read.</summary>
internal sealed class DataJson(TimeSeries series, Dictionary<string, ReportingPeriods> periods)
{
    public int Rows => series.Times.Count;

    public string? TimeColumn => series.TimeColumn;

    public double? Period => series.Period;

    /// <summary>Numbers, or dates as text.</summary>
    public object[] Time => [.. EachRow.Select(row => series.IsDated ? series.When(row) : (object)series.Times[row])];

    public Dictionary<string, double[]> Columns => Named(series.Columns, column => column.Key, column => column.Value.ToArray());

    public Dictionary<string, double?> Periods => Named(periods, column => column.Key, column => column.Value.Usual);

    public Dictionary<string, double[]> Spans =>
        Named(
            periods.Where(column => column.Value.Vary),
            column => column.Key,
            column => EachRow.Select(row => column.Value[row]).ToArray()
        );

    public IReadOnlyList<string> OtherColumns => series.TextColumns;

    private IEnumerable<int> EachRow => Enumerable.Range(0, Rows);
}
