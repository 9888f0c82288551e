using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;

namespace Sirkit.Compartments.Simulation;

/// <summary>The Markov chain in discrete time, with at most one event in a step.</summary>
internal sealed class DtmcEngine() : RandomEngine(Engine.Dtmc)
{
    public override bool TakesStep => true;

    public override bool CountsEvents => true;

    public override bool ChoosesStep => true;

    public override double? CommonStep(
        IEnumerable<ModelValues> models,
        double until,
        SimulationOptions options,
        CancellationToken cancellationToken
    ) => options.Step is null ? models.Min(values => (double?)DiscreteStep.For(values, until, options, cancellationToken)) : null;

    protected override SimulationPlan CreatePlan(ProcessSetup setup, StartingPoint? from)
    {
        var choice = new DiscreteStep(setup, from);
        double expectedRate = choice.ExpectedRate;
        return new JumpPlan(setup, choice.Chain, choice.Length(), JumpPlan.PathFor(setup), expectedRate);
    }
}
