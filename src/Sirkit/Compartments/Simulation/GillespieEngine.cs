using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;

namespace Sirkit.Compartments.Simulation;

/// <summary>The Markov chain in continuous time.</summary>
internal sealed class GillespieEngine() : RandomEngine(Engine.Gillespie)
{
    public override bool CountsEvents => true;

    public override IEnumerable<string> WarningsAbout(CompiledModel model) => model.ContinuousTimeWarnings;

    protected override SimulationPlan CreatePlan(ProcessSetup setup, StartingPoint? from)
    {
        double expectedRate = EventForecast.HighestRate(setup, from);
        var path = JumpPlan.PathFor(setup);

        // Runs that go one at a time draw each person's stay as a whole, and need no stages.
        var chain = new JumpSystem(setup.Values, staged: path != CodePath.Scalar);
        return new JumpPlan(setup, chain, step: null, path, expectedRate);
    }
}
