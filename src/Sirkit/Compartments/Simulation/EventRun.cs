using System.Runtime.CompilerServices;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Simulation;

/// <summary>
/// The engines gillespie and dtmc for any model, one run at a time. An event updates only the rates that it changes. A rate that varies
/// with time is thinned: candidates come at its upper bound over a window, and each is taken with the chance rate/bound.
/// </summary>
internal sealed class EventRun : RunBatch
{
    // A window is closed early when this many more candidates have been passed over than taken.
    private const int MostWasted = 64;

    private readonly Dependents _dependents;
    private readonly Jump[] _jumps;
    private readonly bool[] _isTimed;
    private readonly (int Slot, int By)[]?[] _changes;
    private readonly double[] _state;
    private readonly double[] _registers;
    private readonly SumTree _rates;
    private readonly RateBounds? _bounds;
    private readonly StayCalendar? _calendar;
    private readonly double _widestWindow;
    private RandomStream _random;
    private Interval _window;
    private double _time;
    private double _windowWidth;
    private long _events;
    private long _wasted;
    private bool _isStale;

    public EventRun(SimulationPlan plan, Dependents dependents)
        : base(plan, lanes: 1, ownRows: 0)
    {
        _dependents = dependents;
        _jumps = Chain.Jumps;
        _state = Rows.Cells;
        _registers = [.. plan.Values.Nodes];
        _rates = new SumTree(_jumps.Length);
        _changes = new (int, int)[]?[Chain.Model.Flows.Count];
        _isTimed = [.. _jumps.Select(jump => jump.Node is { } node && dependents.IsTimed(node))];
        _bounds = _isTimed.Contains(true) ? new RateBounds(Chain.Model.Graph, _registers) : null;
        _calendar = plan.Values.Stays.Count > 0 && Chain.Stages.Count == 0 ? new StayCalendar(plan.Values) : null;

        // A rate is checked at the start of each window, which is how one that turns negative is caught.
        _widestWindow = plan.Times[^1] / 100;
    }

    protected override void Reset()
    {
        _events = 0;
        _windowWidth = _widestWindow;
        _isStale = true;
        _calendar?.Clear();
    }

    protected override void Enter(int lane, int compartment, long people, double time, ref RandomStream random)
    {
        if (_calendar is null)
            base.Enter(lane, compartment, people, time, ref random);
        else
            _calendar.Enter(compartment, people, time, ref random);
    }

    protected override void Withdraw(int lane, int compartment, long people, ref RandomStream random)
    {
        if (_calendar is null)
            base.Withdraw(lane, compartment, people, ref random);
        else
            _calendar.Withdraw(compartment, people, ref random);
    }

    protected override void Advance(Stretch stretch)
    {
        _random = Rows.GetStream(Plan.StreamRow, 0);
        _time = stretch.From;
        _window = new(stretch.From, stretch.From);
        if (_isStale)
        {
            Plan.Values.Compiled.Rates.SetPhase(_registers, Timeline.Within(stretch.From, stretch.To));
            Apply(_dependents.Everything);
        }
        if (stretch.Steps == 0)
            AdvanceInTime(stretch.To);
        else
            AdvanceInSteps(stretch);
        Rows.SetStream(Plan.StreamRow, 0, _random);
        _isStale = Array.BinarySearch(Plan.Timeline.Stops, stretch.To) >= 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AdvanceInTime(double end)
    {
        while (true)
        {
            double total = _rates.Total();
            if (_bounds is not null && _time < end && (_time >= _window.High || _wasted > MostWasted || !double.IsFinite(total)))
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
                _time = Math.Min(due, stop);
                int flow = _calendar!.Release();
                Fire(flow, _changes[flow] ??= Chain.Changes(flow));
            }
            else if ((_time = stop) == end)
            {
                return;
            }
        }
    }

    // The steps until an event are geometric, so those without one are skipped, unless the rates change from each to the next.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AdvanceInSteps(Stretch stretch)
    {
        bool varies = Plan.Values.Compiled.VariesWithTime;
        double step = 0;
        double length = stretch.StepLength;
        while (step < stretch.Steps)
        {
            if (varies)
            {
                CancellationToken.ThrowIfCancellationRequested();
                _time = stretch.From + step * length;
                Apply(_dependents.Time);
            }
            double total = _rates.Total();
            double chance = total * length;
            if (chance > StepTooLong.Certain)
                throw new StepTooLong(total, _time);
            double skipped = Math.Floor(ContinuousSampler.Exponential(ref _random) / -LogMath.Log1P(-Math.Min(chance, 1)));
            step += varies ? 1 : skipped + 1;
            if (total == 0 || step > stretch.Steps || (varies && skipped > 0))
            {
                step = varies ? step : stretch.Steps;
                continue;
            }
            _time = stretch.From + step * length;
            var jump = _jumps[_rates.Find(_random.NextUniform() * total)];
            Fire(jump.Flow, jump.Changes);
        }
    }

    // Sums of fixed stays may miss an output by a rounding.
    private static bool IsBy(double due, double time) => due <= time * (1 + 1e-13);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fire(int flow, (int Slot, int By)[] changes)
    {
        foreach (var (slot, by) in changes)
            _state[slot] += by;
        if (_calendar is not null && Chain.Model.Flows[flow].To is var to and not Flow.Outside)
            _calendar.Enter(to, 1, _time, ref _random);

        // Every step is brought up to date before any rate is read, since one may depend on two of the slots.
        foreach (var (slot, _) in changes)
            Tape.Run(_dependents[slot].Steps, _registers, _time, _state);
        for (int change = 0; change < changes.Length && _bounds is not null; change++)
            _bounds.Run(_dependents[changes[change].Slot].TimedSteps, _window);
        foreach (var (slot, _) in changes)
            SetRates(_dependents[slot].Jumps);

        // Exits that fall due together are one moment.
        if (_calendar is null || !IsBy(_calendar.NextTime, _time))
            NotePeak(0, _time);
        if (++_events > Plan.MostEvents)
            throw RunFault.TooManyEvents(Chain.Model, _state, _time, Plan.MostEvents);
        if (_events % 4096 == 0)
            CancellationToken.ThrowIfCancellationRequested();
    }

    private void Apply(Update update)
    {
        Tape.Run(update.Steps, _registers, _time, _state);
        _bounds?.Run(update.TimedSteps, _window);
        SetRates(update.Jumps);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetRates(int[] jumps)
    {
        foreach (int jump in jumps)
            _rates[jump] = _isTimed[jump] ? Bound(_jumps[jump]) : Chain.Rate(_jumps[jump], _registers, _state, _time);
    }

    // An empty compartment's rate has no bound where it is 0/0.
    private double Bound(Jump jump) =>
        jump.Factor * Math.Max(0, _bounds![jump.Node!.Value].High) is var bound
        && (double.IsFinite(bound) || jump.Source == Flow.Outside || _state[jump.Source] > 0)
            ? bound
            : 0;

    private bool IsTaken(int jump)
    {
        CancellationToken.ThrowIfCancellationRequested();
        Tape.Run(_dependents.TimedSteps(jump), _registers, _time, _state);
        bool taken = _random.NextUniform() * _rates[jump] < Chain.Rate(_jumps[jump], _registers, _state, _time);
        _wasted += taken ? -1 : 1;
        return taken;
    }

    // Finds a window over which few candidates will be passed over, and returns the total of the bounds.
    private double OpenWindow(double end)
    {
        CancellationToken.ThrowIfCancellationRequested();
        var timed = _dependents.Time;
        Tape.Run(timed.TimedSteps, _registers, _time, _state);
        foreach (int jump in timed.Jumps)
            Chain.Rate(_jumps[jump], _registers, _state, _time);
        for (_windowWidth = Math.Min(2 * _windowWidth, _widestWindow), _wasted = 0; ; _windowWidth /= 2)
        {
            _window = new(_time, Math.Min(end, _time + _windowWidth));
            Apply(timed);
            double total = _rates.Total();
            double waste = 0;
            foreach (int jump in timed.Jumps)
                waste += _rates[jump] - _jumps[jump].Factor * Math.Max(0, _bounds![_jumps[jump].Node!.Value].Low);
            if (double.IsFinite(total) && (waste <= 0.25 * total || waste * (_window.High - _time) <= 1))
                return total;
            if (_windowWidth < 1e-14 * end)
            {
                int flow = _jumps[timed.Jumps.MaxBy(jump => _rates[jump])].Flow;
                throw FlowFault.BadRate(Chain.Model, flow, _time, double.PositiveInfinity);
            }
        }
    }
}
