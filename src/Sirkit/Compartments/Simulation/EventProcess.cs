using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Simulation;

/// <summary>The engines gillespie and dtmc for any model. The copies take turns in one <see cref="EventLoop"/>.</summary>
internal sealed class EventProcess : RandomProcess
{
    private readonly EventLoop _loop;

    // The one lane that the loop works on. With room for a single copy it is the rows themselves.
    private readonly LaneRows _working;
    private readonly int _rowCount;

    // Empty unless each person's stay is timed.
    private StayCalendar[] _calendars = [];
    private StayCalendar[]? _spareCalendars;
    private int _workingCopy;

    private EventProcess(JumpPlan plan, Dependents dependents, int copies)
        : base(plan, copies == 1 ? 1 : LaneRows.Padded(copies), EventLoop.OwnRows)
    {
        _rowCount = plan.FreeRow + EventLoop.OwnRows;
        _working = copies == 1 ? Rows : new LaneRows(_rowCount, lanes: 1);
        _loop = new EventLoop(plan, dependents, _working, Triggers, FireTriggersOfWorkingCopy);
        if (plan.Values.Stays.Count > 0 && Chain.Stages.Count == 0)
            _calendars = new StayCalendar(plan.Values).Blanks(copies);
    }

    public static Func<RandomProcess> Compile(JumpPlan plan, int copies)
    {
        var dependents = new Dependents(plan.Chain, isTimeFrozen: plan.Step is not null || plan.Values.Compiled.Drifts);
        return () => new EventProcess(plan, dependents, copies);
    }

    public override void Adopt(ReadOnlySpan<int> copies, RandomProcess source, ReadOnlySpan<int> sourceCopies)
    {
        base.Adopt(copies, source, sourceCopies);
        _loop.ForgetRates();
        for (int each = 0; each < copies.Length && _calendars.Length > 0; each++)
            _calendars[copies[each]].CopyFrom(((EventProcess)source)._calendars[sourceCopies[each]]);
    }

    protected override int[] TakeOverStays(RandomProcess source, int[] compartments)
    {
        if (_calendars.Length == 0)
            return base.TakeOverStays(source, compartments);
        for (int copy = 0; copy < source.Copies; copy++)
            _calendars[copy].CopyFrom(((EventProcess)source)._calendars[copy]);
        return [];
    }

    protected override int LanesFor(int copies) => copies;

    protected override void Reset()
    {
        _loop.Reset(Rows);
        foreach (var calendar in _calendars)
            calendar.Clear();
    }

    protected override void EnterPeriod(Interval period) => _loop.SetPhase(Timeline.PhaseOf(period));

    protected override void Advance(in Stretch stretch)
    {
        if (_working == Rows)
        {
            _loop.Advance(stretch, CalendarOf(0), CancellationToken);
            return;
        }
        for (int copy = 0; copy < Copies; copy++)
        {
            _workingCopy = copy;
            CopyLane(Rows, copy, _working, 0);
            _loop.ForgetRates();
            _loop.Advance(stretch, CalendarOf(copy), CancellationToken);
            CopyLane(_working, 0, Rows, copy);
        }
    }

    protected override void Enter(int lane, int compartment, long people, double time, ref RandomStream random)
    {
        if (CalendarOf(lane) is { } calendar)
            calendar.Enter(compartment, people, time, ref random);
        else
            base.Enter(lane, compartment, people, time, ref random);
    }

    protected override void Withdraw(int lane, int compartment, long people, ref RandomStream random)
    {
        if (CalendarOf(lane) is { } calendar)
            calendar.Withdraw(compartment, people, ref random);
        else
            base.Withdraw(lane, compartment, people, ref random);
    }

    protected override void Inherit(ReadOnlySpan<int> ancestors)
    {
        base.Inherit(ancestors);
        if (_calendars.Length == 0)
            return;
        var inherited = _spareCalendars ?? _calendars[0].Blanks(_calendars.Length);
        for (int copy = 0; copy < ancestors.Length; copy++)
            inherited[copy].CopyFrom(_calendars[ancestors[copy]]);
        _spareCalendars = _calendars;
        _calendars = inherited;
    }

    private void FireTriggersOfWorkingCopy(double time)
    {
        CopyLane(_working, 0, Rows, _workingCopy);
        FireTriggersIn(_workingCopy, time);
        CopyLane(Rows, _workingCopy, _working, 0);
    }

    private StayCalendar? CalendarOf(int copy) => _calendars.Length > 0 ? _calendars[copy] : null;

    private void CopyLane(LaneRows source, int sourceLane, LaneRows target, int targetLane)
    {
        for (int row = 0; row < _rowCount; row++)
            target[row, targetLane] = source[row, sourceLane];
    }
}
