using System.Runtime.CompilerServices;
using Sirkit.Numerics;
using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Engines;

/// <summary>Watches the steps of an <see cref="OdeRun"/>, and throws when it should not go on.</summary>
internal abstract class OdeMonitor
{
    /// <summary>After a fresh start, when the solver's step has only its end.</summary>
    public virtual void CheckStart(OdeSolver solver) { }

    /// <summary>After a step on the way to a stop.</summary>
    public abstract void CheckStep(OdeSolver solver, double stop);

    /// <summary>Says why no step was short enough.</summary>
    public abstract ComputationException Stuck(OdeSolver solver);

    /// <inheritdoc cref="DeterministicRun.Review"/>
    public virtual IEnumerable<string> Review(OdeSolver solver) => [];
}

/// <summary>The one driver of a model's differential equations: for runs, for analysis and for sensitivities.</summary>
internal sealed class OdeRun : DeterministicRun
{
    private readonly FlowEquations _equations;
    private readonly OdeSolver _solver;
    private readonly OdeMonitor _monitor;
    private readonly OdeEvents? _events;
    private readonly bool _keepsPhase;
    private readonly CancellationToken _cancellationToken;

    // Room for a state with its stages apart; null if there are none.
    private readonly double[]? _staged;
    private Interval _period;
    private bool _needsRestart;

    // Whether the last step ended at an event that the process's time has yet to reach.
    private bool _isAtEvent;
    private double _restartTime;

    /// <param name="equations">The model.</param>
    /// <param name="solver">A new solver for them.</param>
    /// <param name="start">Their first state.</param>
    /// <param name="monitor">A new one.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public OdeRun(FlowEquations equations, OdeSolver solver, double[] start, OdeMonitor monitor, CancellationToken cancellationToken)
        : this(equations, solver, start, monitor, keepsPhase: false, cancellationToken) { }

    private OdeRun(
        FlowEquations equations,
        OdeSolver solver,
        double[] start,
        OdeMonitor monitor,
        bool keepsPhase,
        CancellationToken cancellationToken
    )
    {
        _keepsPhase = keepsPhase;
        _equations = equations;
        _solver = solver;
        _monitor = monitor;
        _cancellationToken = cancellationToken;
        Width = equations.GatheredSize;
        _staged = equations.Size == Width ? null : new double[equations.Size];
        start.CopyTo(State, 0);
        _events = equations is FlowSystem system ? OdeEvents.Of(system, solver, firesTriggers: !keepsPhase) : null;
        _events?.Begin();
    }

    /// <summary>
    /// Whether the solver's steps may pass the process's time, which is then read from the last step's curve. The steps then do not depend on
    /// when the run is read. It needs a finite horizon.
    /// </summary>
    public bool RunsAhead { get; init; }

    /// <summary>Rising times at which a step must end.</summary>
    public double[] Marks { get; init; } = [];

    /// <summary>At the solver's time, with the stages apart.</summary>
    public double[] State => _solver.Step.End;

    public override int Width { get; }

    public override bool WasStiff => _solver.WasStiff;

    public override IReadOnlyList<Flip> Flips => _events?.Flips ?? [];

    /// <summary>Starts a process without end in which the schedules and switches stay as they are, and no campaign is run.</summary>
    public static DeterministicProcess StartInPresentPhase(
        FlowSystem system,
        OdeSolver solver,
        double[] start,
        Action<double>? onStep,
        CancellationToken cancellationToken
    )
    {
        var monitor = new RateMonitor(system, mostSteps: 20_000);
        var run = new OdeRun(system, solver, start, monitor, keepsPhase: true, cancellationToken) { OnStep = onStep };
        return run.Start(Timeline.Empty(system.Values), double.PositiveInfinity, from: null, cancellationToken);
    }

    // The restart waits for the first step, since the rates beyond a run's end need not be proper.
    public override void EnterPeriod(Interval period)
    {
        _period = period;
        _restartTime = period.Low;
        _needsRestart = true;
    }

    public override void Advance(in Stretch stretch)
    {
        if (_needsRestart)
            Restart();
        double limit = RunsAhead ? _period.High : stretch.To;
        if (_events is not null)
            AdvanceThroughEvents(_events, stretch.To, limit);
        while (_solver.Time < stretch.To)
            TakeStep(Timeline.Next(Marks, _solver.Time, limit));
    }

    public override void FireTriggers(double time, double phase)
    {
        _events!.SetPhase(phase);
        _events.Arrive(time);
    }

    public override void Apply(Intervention intervention) => _equations.Apply(intervention, State);

    public override void Read(double time, Span<double> state)
    {
        if (_needsRestart || time == _solver.Time)
            _equations.Gather(State).CopyTo(state);
        else
            ReadCurve([time], state);
    }

    public override int ReadKnown(ReadOnlySpan<double> times, Span<double> states) =>
        times[0] < _solver.Time ? ReadCurve(times, states) : base.ReadKnown(times, states);

    public override IEnumerable<string> Review() =>
        _events is null ? _monitor.Review(_solver) : [.. _monitor.Review(_solver), .. _events.Warnings];

    private void Restart()
    {
        _needsRestart = false;
        if (!_keepsPhase)
        {
            _equations.SetPhase(Timeline.PhaseOf(_period));
            _events?.SetPhase(Timeline.PhaseOf(_period));
        }
        if (_events is null)
            _solver.Restart(_restartTime);
        else
            _events.Depart(_restartTime);
        _monitor.CheckStart(_solver);
    }

    private void AdvanceThroughEvents(OdeEvents events, double time, double limit)
    {
        while (true)
        {
            if (_isAtEvent && _solver.Time <= time)
            {
                events.Arrive(_solver.Time);
                _isAtEvent = false;
                _needsRestart = true;
                _restartTime = _solver.Time;
            }
            if (_solver.Time >= time)
                return;
            if (_needsRestart)
                Restart();
            TakeStepToEvent(events, Timeline.Next(Marks, _solver.Time, limit), end: Math.Max(limit, _period.High));
        }
    }

    private void TakeStepToEvent(OdeEvents events, double stop, double end)
    {
        _cancellationToken.ThrowIfCancellationRequested();
        if (!_solver.TryStep(events.Limit(stop)))
            throw _monitor.Stuck(_solver);
        _isAtEvent = events.StopAtCrossing(end);
        _monitor.CheckStep(_solver, stop);
        OnStep?.Invoke(_solver.Time);
        _isAtEvent |= events.CloseStep();
    }

    private void TakeStep(double stop)
    {
        _cancellationToken.ThrowIfCancellationRequested();
        if (!_solver.TryStep(stop))
            throw _monitor.Stuck(_solver);
        _monitor.CheckStep(_solver, stop);
        OnStep?.Invoke(_solver.Time);
    }

    // Reads the times that fall before the last step's end, and returns how many they are.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ReadCurve(ReadOnlySpan<double> times, Span<double> states)
    {
        var step = _solver.Step;
        double start = _solver.StepStart;
        double end = _solver.Time;
        int width = Width;
        int count = 0;
        while (count < times.Length && times[count] < end)
        {
            double share = (times[count] - start) / (end - start);
            var state = states.Slice(count * width, width);
            if (_staged is null)
                step.At(share, state);
            else
                ReadStages(share, _staged, state);
            count++;
        }
        return count;
    }

    private void ReadStages(double share, double[] staged, Span<double> state)
    {
        _solver.Step.At(share, staged);
        _equations.Gather(staged).CopyTo(state);
    }
}
