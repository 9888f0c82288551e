using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Simulation;

/// <summary>An engine that gives many runs: of whole people who move at random, or of equations whose rates are left to chance.</summary>
internal abstract class RandomEngine(Engine kind) : ModelEngine(kind)
{
    public sealed override bool IsRandom => true;

    /// <summary>The engine of a kind that gives many runs of a model; null if that kind gives a single course of it.</summary>
    public static RandomEngine? For(Engine kind, CheckedModel model) =>
        Find(kind) switch
        {
            RandomEngine random => random,
            null => null,
            _ when !model.HasChance => null,
            StepEngine => new BinomialEngine(Engine.Step),
            _ => new FlowEngine(kind),
        };

    /// <summary>Checks the model and chooses the step, once for any number of processes.</summary>
    /// <param name="setup">The model and the settings.</param>
    /// <param name="from">Where they will start, of whose states the first is judged; null for the model's own start.</param>
    public SimulationPlan Plan(ProcessSetup setup, StartingPoint? from)
    {
        Chances.Check(setup.Values, setup.Horizon, holdsNoise: DifferenceStep(setup.Step) is not null);
        return CreatePlan(setup, from);
    }

    public sealed override RandomProcess Start(ProcessSetup setup, int copies = 1, StartingPoint? from = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(copies);
        from?.Check(setup.Values.Model, copies);
        var createProcess = Plan(setup, from).Compile(copies);
        var process = createProcess();
        process.Restart(firstRun: 0, copies, from, setup.CancellationToken);
        return process;
    }

    /// <inheritdoc cref="Plan"/>
    protected abstract SimulationPlan CreatePlan(ProcessSetup setup, StartingPoint? from);
}
