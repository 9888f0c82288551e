using Sirkit.Compartments.Calibration;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Filtering.Forward;

/// <summary>A counter of what one of the <see cref="ObservedFlows"/> sums moves after one time and up to another.</summary>
internal readonly record struct Tally(int Sum, double From, double To);

/// <summary>The times that a filter visits, from 0 to the last row: the rows, the starts of their periods, and any that are asked for.</summary>
internal sealed class Itinerary
{
    // A period's start that misses a known time by no more than rounding is that time.
    private const double Rounded = 2e-9;

    private readonly Alignment _alignment;
    private readonly double[] _known;
    private readonly Datum[][] _rows;
    private readonly Datum[][] _nextRows;
    private readonly List<Tally>[] _open;

    /// <param name="flows">What is counted.</param>
    /// <param name="problem">The data.</param>
    /// <param name="asked">Further times, at which every series may be read. They may lie beyond the data.</param>
    public Itinerary(ObservedFlows flows, FitProblem problem, double[] asked)
    {
        Flows = flows;
        _alignment = problem.Alignment;
        var rows = problem.Data.ToLookup(datum => datum.Reading.Time);
        _known = [.. rows.Select(row => row.Key).Union(asked).Union([0]).Order()];
        Tally[] fitted = [.. problem.Data.SelectMany(datum => TalliesOf(datum.Reading)).Distinct()];
        var starts = fitted.Concat(asked.SelectMany(TalliesAt)).Select(tally => tally.From);
        Times = [.. _known.Union(starts).Where(time => time <= problem.End).Order()];

        _rows = Array.ConvertAll(Times, time => rows[time].ToArray());
        _nextRows = [.. _rows];
        for (int visit = Times.Length - 2; visit >= 0; visit--)
            _nextRows[visit] = _rows[visit].Length > 0 ? _rows[visit] : _nextRows[visit + 1];

        _open = Array.ConvertAll(Times, _ => new List<Tally>());
        foreach (var tally in fitted)
        {
            for (int visit = VisitAt(tally.To); Times[visit] > tally.From; visit--)
                _open[visit].Add(tally);
        }
    }

    public ObservedFlows Flows { get; }

    /// <summary>Of each visit.</summary>
    public double[] Times { get; }

    public int VisitAt(double time) => Array.BinarySearch(Times, time);

    /// <summary>The values that are fitted at a visit. There may be none.</summary>
    public Datum[] Row(int visit) => _rows[visit];

    /// <summary>The first row at a visit or after it.</summary>
    public Datum[] NextRow(int visit) => _nextRows[visit];

    /// <summary>The data's tallies that count on the way to a visit.</summary>
    public IReadOnlyList<Tally> Open(int visit) => _open[visit];

    /// <summary>In the order of <see cref="ObservedFlows.CountedBy"/>.</summary>
    public Tally[] TalliesOf(Reading reading) =>
        Array.ConvertAll(Flows.CountedBy(reading.Series), counted => new Tally(counted.Sum, StartOf(reading), reading.Time));

    /// <summary>Of each series that has a value at a time.</summary>
    public IEnumerable<Reading> ReadingsAt(double time) =>
        Enumerable.Range(0, Flows.Tapes.Length).Select(series => new Reading(series, time)).Where(_alignment.Exists);

    public IEnumerable<Tally> TalliesAt(double time) => ReadingsAt(time).SelectMany(TalliesOf).Distinct();

    private double StartOf(Reading reading)
    {
        double period = _alignment.PeriodOf(reading);
        double start = Math.Max(0, Rounding.Tidy(Math.Round(reading.Time - period, 10)));
        double slack = Math.Min(Rounded * Math.Max(1, reading.Time), period / 4);
        int found = Array.BinarySearch(_known, start - slack);
        double nearest = _known[found >= 0 ? found : ~found];
        return nearest <= start + slack ? nearest : start;
    }
}
