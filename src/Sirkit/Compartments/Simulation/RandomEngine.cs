using Sirkit.Compartments.Engines;

namespace Sirkit.Compartments.Simulation;

/// <summary>An engine that moves whole people at random.</summary>
internal abstract class RandomEngine(Engine kind) : ModelEngine(kind)
{
    public sealed override bool IsRandom => true;

    /// <summary>Checks the model and chooses the step, once for any number of processes.</summary>
    public abstract SimulationPlan Plan(ProcessSetup setup);

    public sealed override RandomProcess Start(ProcessSetup setup, int copies = 1, StartingPoint? from = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(copies);
        var createProcess = Plan(setup).Compile(copies);
        var process = createProcess();
        process.Restart(firstRun: 0, copies, from, setup.CancellationToken);
        return process;
    }
}
