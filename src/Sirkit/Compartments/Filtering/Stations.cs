using Sirkit.Compartments.Calibration;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Filtering;

/// <summary>The row in which each particle keeps a flow's total from the start of a reporting period.</summary>
internal readonly record struct Mark(int Flow, int Row);

/// <summary>One reading at a station.</summary>
/// <param name="Reading">Which.</param>
/// <param name="Datum">What was seen; null if nothing is fitted there.</param>
/// <param name="Marks">Of the flows whose new(...) it reads.</param>
internal sealed record Look(Reading Reading, Datum? Datum, Mark[] Marks);

/// <summary>A time at which a filter stops: to read the particles, or to note their totals where a period starts.</summary>
internal sealed record Station(double Time)
{
    public List<Look> Looks { get; } = [];

    /// <summary>Those to set, once the particles have been read.</summary>
    public List<Mark> Marks { get; } = [];

    public bool HasData => Looks.Exists(look => look.Datum is not null);
}

/// <summary>Where a filter stops, in order. It is the same for all values of the parameters.</summary>
internal sealed class Stations
{
    private readonly FitProblem _problem;
    private readonly SortedDictionary<double, Station> _byTime = [];

    // The mark in each row, with the times from which and until which it is needed.
    private readonly List<(int Flow, double From, double Until)> _rows = [];

    /// <param name="problem">The model and its data.</param>
    /// <param name="times">Further times, at which every series is read.</param>
    public Stations(FitProblem problem, double[] times)
    {
        _problem = problem;
        var data = problem.Data.ToDictionary(datum => datum.Reading, datum => (Datum?)datum);
        var series = Enumerable.Range(0, problem.Model.Observations.Count);
        var further = times.SelectMany(_ => series, (time, each) => new Reading(each, time)).Where(problem.Alignment.Exists);
        Array.ForEach(times, time => At(time));
        foreach (var reading in data.Keys.Union(further).OrderBy(StartOf))
            At(reading.Time).Looks.Add(new Look(reading, data.GetValueOrDefault(reading), MarksFor(reading)));
        All = [.. _byTime.Values];
    }

    public Station[] All { get; }

    public int MarkRows => _rows.Count;

    private double StartOf(Reading reading) =>
        Math.Max(0, Rounding.Tidy(Math.Round(reading.Time - _problem.Alignment.PeriodOf(reading), 10)));

    private Station At(double time)
    {
        _byTime.TryAdd(time, new Station(time));
        return _byTime[time];
    }

    private Mark[] MarksFor(Reading reading) =>
        [
            .. _problem
                .Predictor.NewNodes[reading.Series]
                .Select(node => MarkFor(_problem.Model.Graph[node].A, StartOf(reading), reading.Time)),
        ];

    // Periods come in the order of their starts, so a row is free once its last reading is past.
    private Mark MarkFor(int flow, double from, double until)
    {
        int shared = _rows.FindIndex(row => row.Flow == flow && row.From == from);
        if (shared >= 0)
        {
            _rows[shared] = (flow, from, Math.Max(until, _rows[shared].Until));
            return new Mark(flow, shared);
        }
        int free = _rows.FindIndex(row => row.Until <= from);
        if (free < 0)
        {
            free = _rows.Count;
            _rows.Add(default);
        }
        _rows[free] = (flow, from, until);
        At(from).Marks.Add(new Mark(flow, free));
        return new Mark(flow, free);
    }
}
