using Sirkit.Ensembles;
using Sirkit.Reports;
using Sirkit.Reports.Sweeps;

namespace Sirkit.Requests;

/// <summary>What a request gives.</summary>
public abstract class Result
{
    private protected Result(Report report) => Report = report;

    /// <summary>All of the result, for people and for other programs. Show its warnings with it.</summary>
    public Report Report { get; }

    /// <summary>The points of a sweep, if one was asked for. The members that describe a single result are then null.</summary>
    public IReadOnlyList<SweepPoint> Sweep { get; internal init; } = [];
}

/// <summary>The main numbers at one point of a sweep. The report's table and JSON have the rest.</summary>
public sealed class SweepPoint
{
    private readonly IEnumerable<(string Name, double Value)> _values;
    private readonly ISweptResult _result;

    private SweepPoint(IEnumerable<(string Name, double Value)> values, ISweptResult result)
    {
        _values = values;
        _result = result;
    }

    /// <summary>The value of each setting that is swept.</summary>
    public IReadOnlyDictionary<string, double> Values => _values.ToDictionary();

    /// <summary>The numbers that each result's documentation lists. One that does not apply is NaN.</summary>
    public IReadOnlyDictionary<string, double> Measures => _result.Measures.ToDictionary();

    internal static IReadOnlyList<SweepPoint> Of(Sweep sweep, IEnumerable<ISweptResult> results) =>
        [.. sweep.Points.Zip(results, (point, result) => new SweepPoint(sweep.Settings(point), result))];
}
