using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Simulation;
using Sirkit.Networks;

namespace Sirkit.Compartments.OnNetworks;

/// <summary>The Markov chain in continuous time, with one person on each node of a network.</summary>
internal sealed class NetworkEngine(ContactNetwork network, Placement placement) : RandomEngine(Engine.Gillespie)
{
    public override bool CountsEvents => true;

    public override IEnumerable<string> WarningsAbout(CompiledModel model) => model.ContinuousTimeWarnings;

    protected override SimulationPlan CreatePlan(ProcessSetup setup, StartingPoint? from) =>
        from is null
            ? new NetworkPlan(setup, network, placement)
            : throw new ArgumentException("Counts do not say who on a network is where.", nameof(from));
}
