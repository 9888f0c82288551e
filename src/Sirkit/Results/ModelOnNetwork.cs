using Sirkit.Compartments;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.OnNetworks;
using Sirkit.Compartments.Simulation;
using Sirkit.Ensembles;

namespace Sirkit.Results;

/// <summary>What goes with a model's runs on a network. Further runs are made only when they are asked for.</summary>
internal sealed class ModelOnNetwork(ModelSimulation simulation, int? threads, CancellationToken cancellationToken)
{
    // In nanoseconds of one thread.
    private const double WellMixedWork = 5e8;
    private const int FewestWellMixed = 50;

    private readonly NetworkPlan _plan = simulation.OnNetwork!;

    public ModelSimulation Simulation => simulation;

    public ContactOutcome People =>
        field ??= new(
            _plan.Network,
            simulation.RiskOfEach,
            simulation.Runs,
            simulation.Simulator.Trees(simulation.Runs, cancellationToken)
        );

    /// <summary>The same model with everyone mixed: as many runs, or fewer if they are slow. Null if it cannot be run so.</summary>
    public ModelSimulation? WellMixed => field ??= SimulateWellMixed();

    private ModelSimulation? SimulateWellMixed()
    {
        var engine = new GillespieEngine();
        var options = new SimulationOptions { Every = simulation.Times[1], MostEvents = _plan.MostEvents };
        var setup = ProcessSetup.Of(simulation.Values, _plan.Horizon, options, _plan.Seed, cancellationToken);
        try
        {
            long runs = Math.Min(
                simulation.Runs,
                (long)Math.Max(FewestWellMixed, WellMixedWork / engine.Plan(setup, from: null).RoughCost)
            );
            return new Simulator(engine, setup, runs).Run(new Ensemble(runs, threads, null, cancellationToken));
        }
        catch (Exception error) when (error is ComputationException or InputException)
        {
            return null;
        }
    }
}
