using Sirkit.Compartments.Engines;

namespace Sirkit.Compartments.Simulation;

/// <summary>An engine that moves whole people at random.</summary>
internal abstract class RandomEngine(Engine kind) : ModelEngine(kind)
{
    public sealed override bool IsRandom => true;

    /// <summary>Checks the model and chooses the step, once for any number of processes.</summary>
    /// <param name="setup">The model and the settings.</param>
    /// <param name="from">Where they will start, of whose states the first is judged; null for the model's own start.</param>
    public abstract SimulationPlan Plan(ProcessSetup setup, StartingPoint? from);

    public sealed override RandomProcess Start(ProcessSetup setup, int copies = 1, StartingPoint? from = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(copies);
        from?.Check(setup.Values.Model, copies);
        var createProcess = Plan(setup, from).Compile(copies);
        var process = createProcess();
        process.Restart(firstRun: 0, copies, from, setup.CancellationToken);
        return process;
    }
}
