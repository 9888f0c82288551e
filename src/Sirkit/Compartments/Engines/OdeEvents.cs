using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines.Thresholds;
using Sirkit.Numerics;
using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Engines;

/// <summary>
/// What interrupts differential equations between the stops: thresholds, triggers, and the ends of fixed stays. An event has two halves. The
/// run arrives, which a reading at that instant sees; then it departs, and conditions such as X > 10 turn true.
/// </summary>
internal sealed class OdeEvents
{
    private const int MostTurns = 1000;

    private readonly FlowSystem _system;
    private readonly OdeSolver _solver;
    private readonly HeldRates? _held;
    private readonly CrossingSearch? _search;
    private readonly TriggerWatch? _triggers;
    private readonly EventPace _pace;
    private readonly List<Flip> _flips = [];
    private readonly double[] _slope;
    private readonly OrderedDictionary<Surface, double> _firstMixed = new(ReferenceEqualityComparer.Instance);

    // The surface at which the last step was cut short, with its level at the step's start.
    private (Position Position, double Level)? _reached;

    private OdeEvents(FlowSystem system, OdeSolver solver, bool firesTriggers)
    {
        var values = system.Values;
        _system = system;
        _solver = solver;
        _held = system.Held;
        _search = _held is null ? null : new CrossingSearch(system, solver);
        _pace = new EventPace(values.Model);
        _slope = new double[system.Size];
        if (firesTriggers && values.Model.Triggers.Count > 0)
        {
            _triggers = _held is null
                ? TriggerWatch.Of(values, _flips)
                : new(values, values.Compiled.Held.Triggers, _held.Registers) { Log = _flips };
        }
    }

    public IReadOnlyList<Flip> Flips => _flips;

    public IEnumerable<string> Warnings => MixingCautions.Of(_system.Values.Model, _firstMixed);

    private double[] State => _solver.Step.End;

    /// <summary>Null if the equations have no events.</summary>
    public static OdeEvents? Of(FlowSystem system, OdeSolver solver, bool firesTriggers)
    {
        bool hasEvents = system.Held is not null || system.DelayLines.Length > 0 || system.Values.Model.Triggers.Count > 0;
        return hasEvents ? new OdeEvents(system, solver, firesTriggers) : null;
    }

    /// <summary>Called once, when the solver holds the first state.</summary>
    public void Begin()
    {
        foreach (var line in _system.DelayLines)
            line.Receive(State[line.Slot]);
    }

    public void SetPhase(double phase)
    {
        _held?.SetPhase(phase);
        _triggers?.SetPhase(phase);
    }

    /// <summary>Where the next step must end at the latest, on the way to a stop.</summary>
    public double Limit(double stop)
    {
        double limit = stop;
        foreach (var line in _system.DelayLines)
            limit = Math.Min(limit, Math.Min(Snapped(line.NextBreak()), _solver.Time + line.ShortestDelay));
        return stop - limit < 1e-12 * stop ? stop : limit;
    }

    /// <summary>Cuts the last step short at the first crossing in it, and returns whether there was one.</summary>
    /// <param name="end">Of the run, as far as that is known.</param>
    public bool StopAtCrossing(double end)
    {
        if (_search?.First() is not var (share, position))
            return false;
        double clock = _system.FrozenTime ?? _solver.StepStart;
        double levelAtStart = position.Level(clock, _system.Gather(_solver.Step.Start));
        bool isCrossing = !position.IsOnEdge;
        double time = _search.TimeAt(share);
        _solver.Shorten(share, isCrossing ? Math.Clamp(Snapped(time), _solver.StepStart, _solver.Time) : time);
        if (isCrossing)
        {
            SweepDust(position);
            _reached = (position, levelAtStart);
        }
        _pace.Note(position.Surface.Place, time, end);
        return true;
    }

    /// <summary>Takes note of the last step, once it has its final length. It returns whether it ends where a fixed stay does.</summary>
    public bool CloseStep()
    {
        double time = _solver.Time;
        var lines = _system.DelayLines;
        foreach (var line in lines)
            line.Record(_solver.Step, _solver.StepStart, time);
        if (lines.Length > 0)
            _solver.Refresh();

        foreach (var surface in _held?.Mixed ?? [])
            _firstMixed.TryAdd(surface, _solver.StepStart);
        double clock = _system.FrozenTime ?? time;
        _held?.Follow(clock, _system.Gather(State));
        if (_reached is var (position, levelAtStart))
            position.Reach(position.Level(clock, _system.Gather(State)), levelAtStart);
        _reached = null;
        return Array.Exists(lines, line => line.NextBreak() <= time * (1 + 1e-12));
    }

    /// <summary>Ends the fixed stays that are due, and fires the triggers whose conditions hold.</summary>
    public void Arrive(double time)
    {
        foreach (var line in _system.DelayLines)
        {
            foreach (var (flow, people) in line.Release(time))
                _system.Deliver(flow, people, State);
            line.Recount(time, State);
        }
        int round = 0;
        while (Fire(time, round))
            round++;
    }

    /// <summary>Leaves the edges that the rates push away from, fires what that sets off, and starts the solver afresh.</summary>
    public void Depart(double time)
    {
        int round = 0;
        do ChooseSides(time);
        while (Fire(time, round++));

        foreach (var line in _system.DelayLines)
        {
            line.Admit(time);
            line.Recount(time, State);
        }
        _solver.Restart(time);
        foreach (var line in _system.DelayLines)
            line.NoteStart(time, _solver.Step.EndSlope);
    }

    // A time that is a round number but for rounding is that number, so that a reading there falls on the right side of it.
    private static double Snapped(double time)
    {
        double tidy = Rounding.Tidy(time);
        return Math.Abs(tidy - time) <= 1e-14 * time ? tidy : time;
    }

    private bool Fire(double time, int round)
    {
        _held?.Classify(_system.FrozenTime ?? time, _system.Gather(State));
        if (_triggers?.Due(time, _system.Gather(State), round) is not { } due)
            return false;
        _system.Apply(due, State);
        return true;
    }

    // The side of one surface may move the level of another.
    private void ChooseSides(double time)
    {
        if (_held is null)
            return;
        for (int turn = 0; turn < MostTurns; turn++)
        {
            _held.Classify(_system.FrozenTime ?? time, _system.Gather(State));
            if (!_held.Decide(time, State, _slope))
                return;
        }
        throw _pace.Endless(Array.Find(_held.Positions, position => position.IsTouching)!.Surface.Place, time);
    }

    // A compartment that has run out at the crossing is left exactly empty.
    private void SweepDust(Position position)
    {
        var compartments = _system.Values.Model.Compartments;
        foreach (int compartment in position.Surface.Slots.Where(slot => slot < compartments.Count && compartments[slot].HoldsPeople))
        {
            var slots = _system.SlotsOf[compartment];
            double before = slots.Sum(slot => _solver.Step.Start[slot]);
            double left = slots.Sum(slot => State[slot]);
            if (Math.Abs(left) > 1e-12 * before)
                continue;
            foreach (int slot in slots)
                State[slot] = 0;
        }
    }
}
