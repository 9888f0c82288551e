using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;
using static Sirkit.Numerics.Rounding;

namespace Sirkit.Compartments.Engines;

/// <summary>The times at which every engine must stop: where a switch turns, and where a campaign moves people.</summary>
internal sealed class Timeline
{
    private static readonly ILookup<double, int> NoCampaigns = Array.Empty<int>().ToLookup(_ => 0.0);

    private static readonly ILookup<double, Assignment> NoAssignments = Array.Empty<Assignment>().ToLookup(_ => 0.0);

    private readonly ModelValues _values;
    private readonly ILookup<double, int> _campaigns = NoCampaigns;
    private readonly ILookup<double, Assignment> _assignments = NoAssignments;
    private readonly SeriesReach[] _reaches = [];
    private readonly bool _isEmpty;

    /// <param name="values">The model.</param>
    /// <param name="horizon">How far to search for the turns of a switch that is not linear in time.</param>
    public Timeline(ModelValues values, double horizon)
    {
        _values = values;
        var flows = values.Model.Flows;
        _campaigns = Enumerable
            .Range(0, flows.Count)
            .Where(flow => flows[flow].Time is not null)
            .ToLookup(flow => Tidy(values.Nodes[flows[flow].Time!.Value]));
        if (values.Model.Assignments.Count > 0)
        {
            _assignments = values
                .Model.Assignments.Where(each => each.Time is not null)
                .ToLookup(each => Tidy(values.Nodes[each.Time!.Value]));
        }

        if (values.Model.TimeSwitches.Count > 0)
        {
            var turns = new SwitchTurns(values, horizon);
            Switches = [.. turns.Times.Select(Tidy).Where(time => time > 0 && double.IsFinite(time)).Distinct().Order()];
            IsOpenEnded = turns.IsOpenEnded;
        }
        Changes = [.. Switches.Union(CampaignTimes).Where(time => time > 0).Order()];
        Stops = Changes;
        if (values.Model.Graph.Columns.Count == 0)
            return;
        var compiled = values.Compiled;
        var knots = compiled.Columns.Select(column => column.Knots).Distinct().SelectMany(times => times);
        Stops = [.. Changes.Union(knots.Where(time => time > 0)).Order()];
        _reaches = [.. compiled.Columns.Concat(compiled.Quantities.Columns).Select(column => column.Reach).Distinct()];
    }

    /// <summary>Another's stops, for values that cannot have moved them.</summary>
    public Timeline(ModelValues values, Timeline same)
    {
        _values = values;
        _campaigns = same._campaigns;
        _assignments = same._assignments;
        _reaches = same._reaches;
        Switches = same.Switches;
        Changes = same.Changes;
        Stops = same.Stops;
        IsOpenEnded = same.IsOpenEnded;
    }

    private Timeline(ModelValues values)
    {
        _values = values;
        _isEmpty = true;
    }

    /// <summary>Rising, and after 0.</summary>
    public double[] Switches { get; } = [];

    /// <summary>The times from which R0 may be different: the switches, and those at which a variable is set. Rising, and after 0.</summary>
    public double[] PeriodStarts =>
        [
            .. Switches
                .Union(_assignments.Where(due => due.Key > 0 && due.Any(each => _values.Model.IsSigned(each.Slot))).Select(due => due.Key))
                .Order(),
        ];

    public IEnumerable<double> CampaignTimes =>
        _campaigns.Select(campaigns => campaigns.Key).Union(_assignments.Select(assignments => assignments.Key));

    /// <summary>The switches and the campaigns: rising, and after 0.</summary>
    public double[] Changes { get; } = [];

    /// <summary>The changes, and the rows of series.</summary>
    public double[] Stops { get; } = [];

    /// <summary>Whether some switch may go on turning beyond the horizon.</summary>
    public bool IsOpenEnded { get; }

    /// <summary>The last time that every series reaches; infinite if none ends.</summary>
    public double SeriesEnd => _reaches.Aggregate(double.PositiveInfinity, (end, reach) => Math.Min(end, reach.Span.High));

    /// <summary>Whether there are triggers to test.</summary>
    public bool HasTriggers => !_isEmpty && _values.Model.Triggers.Count > 0;

    /// <summary>Whether a condition of theirs can turn just after a stop, as t > 5 does.</summary>
    public bool HasTimedTriggers => HasTriggers && _values.Compiled.Triggers.HasPhases;

    /// <summary>One with no stops and no campaigns, for an analysis that holds time still.</summary>
    public static Timeline Empty(ModelValues values) => new(values);

    /// <summary>A time at which to read the switches for a stretch. It is off the middle, where a test for equality might hold.</summary>
    public static double Within(double from, double to) => from + 0.4142 * (to - from);

    /// <summary>The time at which an engine reads the switches for a whole period.</summary>
    public static double PhaseOf(Interval period) => Within(period.Low, period.High);

    /// <summary>
    /// The time at which a step of difference equations reads the switches. Whole times are compared as they are. Any other is taken as just
    /// passed, lest rounding put a switch one step late.
    /// </summary>
    public static double AtStartOf(double time, double length) => double.IsInteger(time) ? time : time + 1e-6 * length;

    /// <summary>The first of some rising marks after a time, or the limit if that comes sooner.</summary>
    public static double Next(double[] marks, double time, double limit)
    {
        if (marks.Length == 0)
            return limit;
        int found = Array.BinarySearch(marks, time);
        int next = found >= 0 ? found + 1 : ~found;
        return next < marks.Length ? Math.Min(marks[next], limit) : limit;
    }

    /// <summary>Null if there are none at this time.</summary>
    public Intervention? CampaignsAt(double time) =>
        _campaigns.Contains(time) || _assignments.Contains(time)
            ? new Intervention(_values, time, _campaigns[time], _assignments[time])
            : null;

    /// <summary>Refuses a run that would go outside a series.</summary>
    public void RequireSeriesCover(Interval run)
    {
        foreach (var reach in _reaches)
            reach.RequireCover(_values.Model, run);
    }

    /// <summary>The first stop after a time, or the limit if that comes sooner.</summary>
    public double NextStop(double time, double limit) => Next(Stops, time, limit);
}
