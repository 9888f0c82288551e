using Sirkit.Compartments.Language;
using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Engines;

/// <summary>Carries a model's differential equations forward through its switches and campaigns, checking every step's rates.</summary>
internal sealed class OdeRun
{
    public const long UsualMostSteps = 20_000_000;

    // In steps times slots: some minutes' work.
    private const double MostWork = 2e9;

    private const int PaceSteps = 10_000;

    private readonly FlowSystem _system;
    private readonly CheckedModel _model;
    private readonly Timeline? _timeline;
    private readonly CancellationToken _cancellationToken;
    private readonly double[] _highestRates;
    private double _phaseEnd;
    private double _paceTime;
    private long _steps;

    /// <param name="system">The equations.</param>
    /// <param name="solver">A new solver for them.</param>
    /// <param name="start">The state at time 0, before any campaign then.</param>
    /// <param name="timeline">Null keeps the system's phase as it is, and has no campaigns.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public OdeRun(FlowSystem system, OdeSolver solver, double[] start, Timeline? timeline, CancellationToken cancellationToken)
    {
        _system = system;
        Solver = solver;
        _timeline = timeline;
        _cancellationToken = cancellationToken;
        _model = system.Values.Model;
        _highestRates = new double[_model.Flows.Count];
        start.CopyTo(State, 0);
        RunCampaigns();
    }

    public OdeSolver Solver { get; }

    public double[] State => Solver.Step.End;

    public long MostSteps { get; init; } = UsualMostSteps;

    /// <summary>Runs to a time. After each step, and before any campaign at its end, it calls <paramref name="onStep"/>.</summary>
    public void AdvanceTo(double end, Action? onStep = null)
    {
        while (Solver.Time < end)
        {
            if (Solver.Time >= _phaseEnd)
                StartPhase(end);
            double stop = Math.Min(end, _phaseEnd);
            while (Solver.Time < stop)
            {
                _cancellationToken.ThrowIfCancellationRequested();
                if (!Solver.TryStep(stop))
                    throw Stuck();
                if (++_steps % PaceSteps == 0)
                    CheckPace(stop);
                Check();
                onStep?.Invoke();
            }
            RunCampaigns();
        }
    }

    // Gives up as soon as the recent pace shows that the next stop is out of reach.
    private void CheckPace(double stop)
    {
        double most = Math.Min(MostSteps, MostWork / _system.Size);
        double needed = PaceSteps * (stop - Solver.Time) / (Solver.Time - _paceTime);
        if (_steps >= most || (_steps > 3 * PaceSteps && needed > 2 * most))
        {
            throw new ComputationException(
                Invariant($"The run has slowed to a crawl at t = {Solver.Time:g6}. If a condition on a compartment keeps flipping, ")
                    + "as in if(I > 1000, ...), make it gradual or use `engine: step`."
            )
            {
                EndsSearch = _system.Values.Compiled.HasThresholds,
            };
        }
        _paceTime = Solver.Time;
    }

    private void StartPhase(double end)
    {
        _phaseEnd = _timeline?.NextStop(Solver.Time, double.PositiveInfinity) ?? double.PositiveInfinity;
        if (_timeline is not null)
            _system.SetPhase(Timeline.Within(Solver.Time, Math.Min(end, _phaseEnd)));
        Solver.Restart(Solver.Time);
        Check();
    }

    private void RunCampaigns()
    {
        if (_timeline?.Moves(Solver.Time, _system.Gather(State)) is not { Count: > 0 } moves)
            return;

        // People are taken from every stage of a stay alike, and enter at its beginning.
        double[] before = [.. State];
        double[] held = [.. _system.Gather(State)];
        foreach (var (flow, moved) in moves.Where(move => move.Moved > 0))
        {
            int from = _model.Flows[flow].From;
            int to = _model.Flows[flow].To;
            foreach (int slot in from == Flow.Outside ? [] : _system.SlotsOf[from])
                State[slot] -= before[slot] * (moved / held[from]);
            foreach (var (slot, share) in to == Flow.Outside ? [] : _system.Entrances[to])
                State[slot] += share * moved;
            State[_model.Compartments.Count + flow] += moved;
        }
    }

    private void Check()
    {
        double[] state = State;
        double[] slope = Solver.Step.EndSlope;
        int compartments = _model.Compartments.Count;
        for (int flow = 0; flow < _highestRates.Length; flow++)
        {
            // A rate such as β (N - I - R) may round to a hair below zero.
            double rate = slope[compartments + flow];
            if (!(rate >= -1e-7 * _highestRates[flow] - 1e-12 && rate < double.PositiveInfinity))
                throw FlowFault.BadRate(_model, flow, Solver.Time, rate);
            _highestRates[flow] = double.MaxNative(_highestRates[flow], rate);

            // Rates are worked out with a negative compartment read as empty, so one that still falls is being overdrawn.
            int source = _system.SourceOf(flow);
            if (source != Flow.Outside && state[source] <= 0 && slope[source] < 0 && rate > 1e-7 * _highestRates[flow] && rate > 1e-12)
                throw FlowFault.Empty(_model, flow, EmptiedAt(source));
        }
    }

    private double EmptiedAt(int slot)
    {
        double low = 0;
        double high = 1;
        for (int halving = 0; halving < 40; halving++)
            (low, high) = Solver.Step.At((low + high) / 2, slot) > 0 ? ((low + high) / 2, high) : (low, (low + high) / 2);
        return Solver.StepStart + high * (Solver.Time - Solver.StepStart);
    }

    private ComputationException Stuck()
    {
        var tried = Solver.Step.EndSlope.Skip(_model.Compartments.Count).Take(_highestRates.Length).ToList();
        var last = Solver.Step.StartSlope.Skip(_model.Compartments.Count).Take(_highestRates.Length);
        return tried.FindIndex(rate => !double.IsFinite(rate)) is >= 0 and var flow
            ? FlowFault.BadRate(_model, flow, Solver.StepStart, double.NaN)
            : FlowFault.Of(
                _model,
                last.Index().MaxBy(rate => rate.Item).Index,
                Solver.StepStart,
                "changes too fast to follow",
                "Look for growth without limit, or a division by a number near zero."
            );
    }
}
