using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Language;
using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Simulation;

/// <summary>What the differential equations say of a run's events, so that a hopeless one is stopped before it starts.</summary>
internal sealed class EventForecast
{
    private const int MostSteps = 10_000;

    private readonly CheckedModel _model;
    private readonly FlowSystem _system;
    private readonly OdeSolver _solver;
    private readonly Dictionary<int, int> _stages;
    private readonly int[] _flows;
    private readonly int[] _seeds;
    private readonly long _mostEvents;
    private double _movedBefore;
    private double _highest;
    private ComputationException? _hopeless;

    private EventForecast(ProcessSetup setup)
    {
        var values = setup.Values;
        _model = values.Model;
        _system = new FlowSystem(values, staged: false, holdsThresholds: true);
        _solver = new OdeSolver(_system, 1e-3, 1e-6) { LongestStep = setup.Horizon / (values.Compiled.VariesWithTime ? 100 : 1) };
        _stages = values.Stays.ToDictionary(stay => stay.Flow, stay => stay.Stages ?? 1);
        _flows = [.. Enumerable.Range(0, _model.Flows.Count).Where(flow => _model.Flows[flow].Kind is FlowKind.Rate or FlowKind.Stay)];
        _seeds = _system.Seeds();
        _mostEvents = setup.MostEvents;
    }

    /// <summary>The highest total rate of events along the deterministic solution, as far as that can be followed.</summary>
    /// <exception cref="ComputationException">The solution takes more events than a run may.</exception>
    public static double HighestRate(ProcessSetup setup, StartingPoint? from) => new EventForecast(setup).Follow(setup, from);

    private double Follow(ProcessSetup setup, StartingPoint? from)
    {
        double[] start = from is null ? _system.Spread(JumpSystem.WholePeople(setup.Values)) : _system.SpreadWithTotals(from.StateOf(0));
        _movedBefore = _flows.Sum(flow => start[_model.Compartments.Count + flow]);
        var run = new OdeRun(_system, _solver, start, new RateMonitor(_system, MostSteps), setup.CancellationToken) { OnStep = Look };
        try
        {
            run.Start(setup.Timeline, setup.Horizon, from, setup.CancellationToken).AdvanceTo(setup.Horizon);
        }
        catch (ComputationException error) when (error != _hopeless)
        {
            // Whole people may never meet what stopped the equations. If they do, the run itself will say so.
        }
        return _highest;
    }

    private void Look(double time)
    {
        var step = _solver.Step;
        _highest = Math.Max(_highest, Math.Max(EventRate(step.StartSlope), EventRate(step.EndSlope)));

        // The equations keep a few cases going for ever, where chance would soon end them.
        if (EventsBy(1) <= 1.2 * _mostEvents + 1000 || _seeds.Sum(slot => step.End[slot]) < 300)
            return;
        double passed = Enumerable.Range(0, 101).First(percent => EventsBy(percent / 100.0) > _mostEvents) / 100.0;
        _hopeless = RunFault.TooManyEvents(_model, step.End, _solver.StepStart + passed * (time - _solver.StepStart), _mostEvents);
        throw _hopeless;
    }

    private double EventRate(double[] slope) =>
        _flows.Sum(flow => slope[_model.Compartments.Count + flow] * _stages.GetValueOrDefault(flow, 1));

    // From the start of the run to a share of the last step.
    private double EventsBy(double share) => _flows.Sum(flow => _solver.Step.At(share, _model.Compartments.Count + flow)) - _movedBefore;
}
