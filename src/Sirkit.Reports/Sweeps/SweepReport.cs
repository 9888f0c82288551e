using Sirkit.Ensembles;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;
using Sirkit.Reports.Json;

namespace Sirkit.Reports.Sweeps;

/// <summary>What a sweep keeps of the result at one of its points.</summary>
internal interface ISweptResult
{
    /// <summary>Its cells in the sweep's table.</summary>
    IReadOnlyList<(string Header, string Cell)> Columns { get; }

    /// <summary>Its main numbers, by their keys. One that does not apply is NaN.</summary>
    IEnumerable<(string Key, double Value)> Measures { get; }

    IEnumerable<object?[]> TidyRows { get; }
}

/// <summary>A measure at each point of a sweep, to be drawn.</summary>
internal sealed record SweepCurve(string Name, string Caption, string Axis, double[] Values, Scale Scale = Scale.Linear);

/// <summary>A point's settings, and then its result.</summary>
internal sealed record SweepPointJson<TResult>(Dictionary<string, double> Values, [property: Inline] TResult Result);

/// <summary>The report of any sweep: a table with a row for each point, and a chart of each measure.</summary>
internal sealed class SweepReport(Sweep sweep, IReadOnlyList<ISweptResult> results)
{
    public required string Title { get; init; }

    /// <summary>What comes before "over p and immune".</summary>
    public required string Subject { get; init; }

    public required IReadOnlyList<string> Findings { get; init; }

    /// <summary>The main one first. One without a finite value is left out.</summary>
    public required IReadOnlyList<SweepCurve> Curves { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    public required IReadOnlyList<string> TidyHeaders { get; init; }

    public required Func<object> Json { get; init; }

    public Func<IEnumerable<Block>> FurtherCharts { get; init; } = () => [];

    public string? TableNote { get; init; }

    public long? Seed { get; init; }

    /// <summary>"from 1 (p = 0.1) to 9 (p = 0.5)", of the values that are finite; one at least must be.</summary>
    public static string Range(Sweep sweep, double[] values, Func<double, string> text)
    {
        string At(double value) => $"{text(value)} ({sweep.Describe(sweep.Points[Array.IndexOf(values, value)])})";
        var finite = values.Where(double.IsFinite).ToList();
        return $"from {At(finite.Min())} to {At(finite.Max())}";
    }

    public static List<SweepPointJson<TResult>> PointsJson<TResult>(Sweep sweep, IEnumerable<TResult> results) =>
        [.. sweep.Points.Zip(results, (point, result) => new SweepPointJson<TResult>(sweep.Settings(point).ToDictionary(), result))];

    public Report Describe()
    {
        var table = Table();
        return new Report(Title, $"{Subject}over {Prose.List(sweep.Names)}")
        {
            Findings = Findings,
            Brief = [table],
            Body = () => [.. Charts(), .. FurtherCharts(), table],
            Warnings = Warnings,
            Seed = Seed,
            Json = Json,
            Table = Tidy(),
        };
    }

    private TableBlock Table()
    {
        var rows = sweep.Points.Zip(results, (point, result) => new KeyedRow(sweep.Cells(point), result.Columns));
        return KeyedRow.Table([.. sweep.Names], [.. rows], textColumns: 0) with { Note = TableNote };
    }

    private IEnumerable<Block> Charts() =>
        Curves
            .Where(curve => curve.Values.Any(double.IsFinite))
            .Select(curve => new ChartBlock(curve.Name, curve.Caption, () => SweepChart.Of(sweep, curve.Axis, curve.Values, curve.Scale))
            {
                IsMain = curve == Curves[0],
            });

    // Each point's rows, after a column for each setting.
    private TidyTable Tidy()
    {
        IEnumerable<object?[]> RowsAt(double[] point, int index) =>
            results[index].TidyRows.Select(row => (object?[])[.. point.Cast<object>(), .. row]);
        return new([.. sweep.Axes.Select(TidyHeader), .. TidyHeaders], sweep.Points.SelectMany(RowsAt));
    }

    private string TidyHeader(SweepAxis axis)
    {
        if (axis.IsPercent)
            return $"{axis.Name}_percent";
        return TidyHeaders.Contains(axis.Name) ? $"{axis.Name}_swept" : axis.Name;
    }
}
