using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Simulation;

/// <summary>The engines gillespie and dtmc for any model. The copies take turns in one <see cref="EventLoop"/>.</summary>
internal class EventProcess : RandomProcess
{
    private readonly int _rowCount;

    // Empty unless each person's stay is timed.
    private StayCalendar[] _calendars = [];
    private StayCalendar[]? _spareCalendars;
    private int _workingCopy;

    /// <param name="plan">What the runs share.</param>
    /// <param name="rates">The plan of the flows that the loop draws, which has the same rows.</param>
    /// <param name="dependents">Of that.</param>
    /// <param name="copies">The room for copies.</param>
    protected EventProcess(SimulationPlan plan, JumpPlan rates, Dependents dependents, int copies)
        : base(plan, copies == 1 ? 1 : LaneRows.Padded(copies), EventLoop.OwnRows)
    {
        _rowCount = plan.FreeRow + EventLoop.OwnRows;
        Working = copies == 1 ? Rows : new LaneRows(_rowCount, lanes: 1);
        Loop = new EventLoop(rates, dependents, Working, Triggers, FireTriggersOfWorkingCopy);
    }

    protected EventLoop Loop { get; }

    /// <summary>The one lane that the loop works on. With room for a single copy it is the rows themselves.</summary>
    protected LaneRows Working { get; }

    public static Dependents DependentsOf(JumpPlan plan) =>
        new(plan.Chain, isTimeFrozen: plan.Step is not null || plan.Values.Compiled.Drifts);

    public static Func<RandomProcess> Compile(JumpPlan plan, int copies)
    {
        var dependents = DependentsOf(plan);
        bool timesStays = plan.Values.Stays.Count > 0 && plan.Chain.Stages.Count == 0;
        return () =>
            new EventProcess(plan, plan, dependents, copies)
            {
                _calendars = timesStays ? new StayCalendar(plan.Values).Blanks(copies) : [],
            };
    }

    public override void Adopt(ReadOnlySpan<int> copies, RandomProcess source, ReadOnlySpan<int> sourceCopies)
    {
        base.Adopt(copies, source, sourceCopies);
        Loop.ForgetRates();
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
        Loop.Reset(Rows);
        foreach (var calendar in _calendars)
            calendar.Clear();
    }

    protected override void EnterPeriod(Interval period) => Loop.SetPhase(Timeline.PhaseOf(period));

    protected override void Advance(in Stretch stretch)
    {
        if (Working == Rows)
        {
            AdvanceWorking(0, stretch);
            return;
        }
        for (int copy = 0; copy < Copies; copy++)
        {
            _workingCopy = copy;
            CopyLane(Rows, copy, Working, 0);
            Loop.ForgetRates();
            AdvanceWorking(copy, stretch);
            CopyLane(Working, 0, Rows, copy);
        }
    }

    protected virtual void AdvanceWorking(int copy, in Stretch stretch) => Loop.Advance(stretch, CalendarOf(copy), CancellationToken);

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
        CopyLane(Working, 0, Rows, _workingCopy);
        FireTriggersIn(_workingCopy, time);
        CopyLane(Rows, _workingCopy, Working, 0);
    }

    private StayCalendar? CalendarOf(int copy) => _calendars.Length > 0 ? _calendars[copy] : null;

    private void CopyLane(LaneRows source, int sourceLane, LaneRows target, int targetLane)
    {
        for (int row = 0; row < _rowCount; row++)
            target[row, targetLane] = source[row, sourceLane];
    }
}
