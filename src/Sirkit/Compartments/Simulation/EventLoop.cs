using System.Runtime.CompilerServices;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Simulation;

/// <summary>
/// Takes one run across a stretch, event by event. An event updates only the rates that it changes. A rate that varies with time is thinned:
/// candidates come at its upper bound over a window, and each is taken with the chance rate/bound. Where variables change
/// between events, a <see cref="Drift"/> finds the next one instead.
/// </summary>
internal sealed class EventLoop
{
    /// <summary>The rows after the plan's own: a run's count of events, and the width of its last window or step of drift.</summary>
    public const int OwnRows = 2;

    // A window is closed early when this many more candidates have been passed over than taken.
    private const int MostWasted = 64;

    private readonly JumpPlan _plan;
    private readonly JumpSystem _chain;
    private readonly Dependents _dependents;
    private readonly Jump[] _jumps;
    private readonly bool[] _isTimed;
    private readonly (int Slot, int By)[]?[] _changes;
    private readonly LaneRows _run;
    private readonly double[] _state;
    private readonly double[] _registers;
    private readonly SumTree _rates;
    private readonly RateBounds? _bounds;
    private readonly double _widestWindow;
    private readonly TriggerWatch? _triggers;
    private readonly Action<double> _fireTriggers;
    private readonly Drift? _drift;
    private IPersonalEvents? _calendar;
    private CancellationToken _cancellationToken;
    private RandomStream _random;
    private Interval _window;
    private double _time;
    private long _events;
    private long _wasted;
    private bool _areRatesStale;
    private bool _isMomentOpen;

    /// <param name="plan">What the runs share.</param>
    /// <param name="dependents">Of its chain.</param>
    /// <param name="run">The single lane that holds the run.</param>
    /// <param name="triggers">The model's, if it has any.</param>
    /// <param name="fireTriggers">Fires those that are due at a time, in that lane.</param>
    public EventLoop(JumpPlan plan, Dependents dependents, LaneRows run, TriggerWatch? triggers, Action<double> fireTriggers)
    {
        _triggers = triggers;
        _fireTriggers = fireTriggers;
        _drift = plan.Values.Compiled.Drifts ? new Drift(plan, run.Cells, triggers) : null;
        _plan = plan;
        _chain = plan.Chain;
        _dependents = dependents;
        _jumps = _chain.Jumps;
        _run = run;
        _state = run.Cells;
        _registers = [.. plan.Values.Nodes];
        _rates = new SumTree(_jumps.Length);
        _changes = new (int, int)[]?[_chain.Model.Flows.Count];
        _isTimed = [.. _jumps.Select(jump => jump.Node is { } node && dependents.IsTimed(node))];
        _bounds = _isTimed.Contains(true) ? new RateBounds(_chain.Model.Graph, _registers) : null;

        // A rate is checked at the start of each window, which is how one that turns negative is caught.
        _widestWindow = plan.Horizon / 100;
    }

    /// <summary>Of the run so far, between stretches.</summary>
    public long Events
    {
        get => (long)_state[EventsRow];
        set => _state[EventsRow] = value;
    }

    private int EventsRow => _plan.FreeRow;

    private int WindowRow => _plan.FreeRow + 1;

    /// <summary>Sets up its own rows for new runs.</summary>
    public void Reset(LaneRows runs) => runs[WindowRow].Fill(_widestWindow);

    public void SetPhase(double phase)
    {
        _plan.Values.Compiled.Rates.SetPhase(_registers, phase);
        _drift?.SetPhase(phase);
        ForgetRates();
    }

    /// <summary>Says that the state is no longer the one that the last stretch ended in.</summary>
    public void ForgetRates() => _areRatesStale = true;

    /// <param name="stretch">What to cross.</param>
    /// <param name="calendar">The run's, if anything is timed for each person.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public void Advance(in Stretch stretch, IPersonalEvents? calendar, CancellationToken cancellationToken)
    {
        _calendar = calendar;
        _cancellationToken = cancellationToken;
        _random = _run.GetStream(_plan.StreamRow, 0);
        _events = Events;
        _time = stretch.From;
        _window = new(stretch.From, stretch.From);
        if (_areRatesStale)
            Refresh(_dependents.Everything);
        _areRatesStale = false;

        if (stretch.Steps == 0 && _drift is not null)
            AdvanceWithDrift(_drift, stretch.To);
        else if (stretch.Steps == 0)
            AdvanceInTime(stretch.To);
        else if (_plan.Values.Compiled.VariesWithTime || _drift is not null)
            AdvanceStepByStep(stretch);
        else
            AdvanceSkippingSteps(stretch);
        Events = _events;
        _run.SetStream(_plan.StreamRow, 0, _random);
    }

    /// <summary>Sums of fixed stays may miss an output by a rounding.</summary>
    public static bool IsBy(double due, double time) => due <= time * (1 + 1e-13);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NotePeak(double time)
    {
        double infected = _state[_chain.Infected];
        if (infected > _state[_plan.PeakRow])
        {
            _state[_plan.PeakRow] = infected;
            _state[_plan.PeakTimeRow] = time;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AdvanceInTime(double end)
    {
        while (true)
        {
            double total = _rates.Total();
            if (_bounds is not null && _time < end && IsWindowSpent(total))
                total = OpenWindow(end);
            double stop = _bounds is null ? end : _window.High;
            double due = _calendar?.NextTime ?? double.PositiveInfinity;
            double next = _time + ContinuousSampler.Exponential(ref _random) / total;
            if (next < stop && next < due)
            {
                _time = next;
                int jump = _rates.Find(_random.NextUniform() * total);
                if (!_isTimed[jump] || IsTaken(jump))
                    Fire(_jumps[jump].Flow, _jumps[jump].Changes);
            }
            else if (IsBy(due, stop))
            {
                EndStay(Math.Min(due, stop));
            }
            else
            {
                _time = stop;
                if (stop == end)
                    return;
            }
        }
    }

    private void AdvanceWithDrift(Drift drift, double end)
    {
        drift.Pace.Reset(_time);
        while (true)
        {
            double due = _calendar?.NextTime ?? double.PositiveInfinity;
            double hazard = ContinuousSampler.Exponential(ref _random);
            var outcome = drift.Follow(ref _time, Math.Min(due, end), hazard, ref _state[WindowRow], _cancellationToken);
            Refresh(_dependents.Everything);
            double total = _rates.Total();
            if (outcome == DriftEnd.Event && total > 0)
                FireAny(total, _time);
            else if (outcome == DriftEnd.Trigger)
                TestTriggers();
            else if (outcome == DriftEnd.Stop && IsBy(due, end))
                EndStay(_time);
            else if (outcome == DriftEnd.Stop)
                return;
        }
    }

    private void EndStay(double time)
    {
        _time = time;
        if (_calendar!.Release(ref _random) is { } flow)
        {
            Fire(flow, _changes[flow] ??= _chain.Changes(flow));
            return;
        }
        _cancellationToken.ThrowIfCancellationRequested();
        if (_isMomentOpen)
            EndMoment();
    }

    // While the rates stand still, the steps until an event are geometric.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AdvanceSkippingSteps(in Stretch stretch)
    {
        double length = stretch.StepLength;
        double step = 0;
        while (step < stretch.Steps)
        {
            double total = _rates.Total();
            step += DrawEmptySteps(total, length) + 1;
            if (total == 0 || step > stretch.Steps)
                return;
            FireAny(total, stretch.From + step * length);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AdvanceStepByStep(in Stretch stretch)
    {
        double length = stretch.StepLength;
        for (long step = 0; step < stretch.Steps; step++)
        {
            _cancellationToken.ThrowIfCancellationRequested();
            _time = stretch.From + step * length;
            Refresh(_drift is null ? _dependents.Time : _dependents.Everything);
            double total = _rates.Total();
            bool isEmpty = DrawEmptySteps(total, length) > 0;
            int jump = total == 0 || isEmpty ? -1 : _rates.Find(_random.NextUniform() * total);
            _drift?.Step(_time, length);
            _time = stretch.From + (step + 1) * length;
            if (jump >= 0)
                Fire(_jumps[jump].Flow, _jumps[jump].Changes);
            else if (_triggers is not null)
                TestTriggers();
        }
    }

    // The steps before the next one with an event, at a total rate.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double DrawEmptySteps(double total, double length)
    {
        double chance = total * length;
        if (chance > StepTooLong.Certain)
            throw _plan.StepRefusal(total, _time);
        return Math.Floor(ContinuousSampler.Exponential(ref _random) / -LogMath.Log1P(-Math.Min(chance, 1)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void FireAny(double total, double time)
    {
        _time = time;
        var jump = _jumps[_rates.Find(_random.NextUniform() * total)];
        Fire(jump.Flow, jump.Changes);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fire(int flow, (int Slot, int By)[] changes)
    {
        foreach (var (slot, by) in changes)
            _state[slot] += by;
        if (_calendar?.Move(flow, _time, ref _random) == true)
            Refresh(_dependents.Everything);
        else
            UpdateRates(changes);
        EndMoment();
        _events++;
        if (_events > _plan.MostEvents)
            throw RunFault.TooManyEvents(_chain.Model, _state, _time, _plan.MostEvents);
        if (_events % 4096 == 0)
            _cancellationToken.ThrowIfCancellationRequested();
    }

    // Exits that fall due together are one moment.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EndMoment()
    {
        _isMomentOpen = _calendar is not null && IsBy(_calendar.NextTime, _time);
        if (_isMomentOpen)
            return;
        NotePeak(_time);
        if (_triggers is not null)
            TestTriggers();
    }

    private void TestTriggers()
    {
        if (!_triggers!.IsAnyDue(_time, _state))
            return;
        _run.SetStream(_plan.StreamRow, 0, _random);
        _fireTriggers(_time);
        _random = _run.GetStream(_plan.StreamRow, 0);
        Refresh(_dependents.Everything);
    }

    // Every step is brought up to date before any rate is read, since one may depend on two of the slots.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void UpdateRates((int Slot, int By)[] changes)
    {
        foreach (var (slot, _) in changes)
            Tape.Run(_dependents[slot].Steps, _registers, _time, _state);
        if (_bounds is not null)
        {
            foreach (var (slot, _) in changes)
                _bounds.Run(_dependents[slot].TimedSteps, _window);
        }
        foreach (var (slot, _) in changes)
            SetRates(_dependents[slot].Jumps);
    }

    private void Refresh(Update update)
    {
        Tape.Run(update.Steps, _registers, _time, _state);
        _bounds?.Run(update.TimedSteps, _window);
        SetRates(update.Jumps);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetRates(int[] jumps)
    {
        foreach (int jump in jumps)
            _rates[jump] = _isTimed[jump] ? UpperBound(_jumps[jump]) : _chain.Rate(_jumps[jump], _registers, _state, _time);
    }

    // An empty compartment's rate has no bound where it is 0/0.
    private double UpperBound(Jump jump)
    {
        double bound = jump.Share(_state) * Math.Max(0, _bounds![jump.Node!.Value].High);
        return double.IsFinite(bound) || (jump.EmptySource(_state) == Flow.Outside && jump.Share(_state) > 0) ? bound : 0;
    }

    private double LowerBound(Jump jump) => jump.Share(_state) * Math.Max(0, _bounds![jump.Node!.Value].Low);

    private bool IsTaken(int jump)
    {
        _cancellationToken.ThrowIfCancellationRequested();
        Tape.Run(_dependents.TimedSteps(jump), _registers, _time, _state);
        bool taken = _random.NextUniform() * _rates[jump] < _chain.Rate(_jumps[jump], _registers, _state, _time);
        _wasted += taken ? -1 : 1;
        return taken;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsWindowSpent(double total) => _time >= _window.High || _wasted > MostWasted || !double.IsFinite(total);

    // Finds a window over which few candidates will be passed over, and returns the total of the bounds.
    private double OpenWindow(double end)
    {
        _cancellationToken.ThrowIfCancellationRequested();
        var timed = _dependents.Time;
        CheckRates(timed);
        _wasted = 0;
        ref double width = ref _state[WindowRow];
        width = Math.Min(2 * width, _widestWindow);
        while (true)
        {
            _window = new(_time, Math.Min(end, _time + width));
            Refresh(timed);
            double total = _rates.Total();
            double waste = 0;
            foreach (int jump in timed.Jumps)
                waste += _rates[jump] - LowerBound(_jumps[jump]);
            bool isTight = waste <= 0.25 * total || waste * (_window.High - _time) <= 1;
            if (double.IsFinite(total) && isTight)
                return total;
            if (width < 1e-14 * end)
                throw Unbounded(timed.Jumps);
            width /= 2;
        }
    }

    private void CheckRates(Update timed)
    {
        Tape.Run(timed.TimedSteps, _registers, _time, _state);
        foreach (int jump in timed.Jumps)
            _chain.Rate(_jumps[jump], _registers, _state, _time);
    }

    private ComputationException Unbounded(int[] jumps)
    {
        int fastest = jumps.MaxBy(jump => _rates[jump]);
        return FlowFault.BadRate(_chain.Model, _jumps[fastest].Flow, _time, double.PositiveInfinity);
    }
}
