using Sirkit.Networks;

namespace Sirkit.Results;

/// <summary>Simulated outbreaks on a network. Single ones are run again when they are asked for.</summary>
internal sealed class NetworkOutbreaks(NetworkSimulation simulation, CancellationToken cancellationToken)
{
    private const int SampleRuns = 8;
    private const int MostRunsSearched = 20;

    // On a vast network all major outbreaks look alike, and each takes seconds.
    private const int MostNodesForSamples = 1_000_000;

    public NetworkSimulation Simulation => simulation;

    public long Runs => simulation.FinalSize.Runs!.Value;

    public ContactOutcome People =>
        field ??= new(
            simulation.Simulator.Network,
            simulation.RiskOfEach,
            Runs,
            simulation.Simulator.Traces(Runs, withTrees: true, cancellationToken).Select(trace => trace.Tree)
        );

    /// <summary>How many runs <see cref="Largest"/> chooses from.</summary>
    public int RunsSearched => (int)Math.Min(Runs, MostRunsSearched);

    /// <summary>The number ill at each output, in a few runs.</summary>
    public IEnumerable<double[]> SamplePaths()
    {
        long count = simulation.Simulator.Network.NodeCount > MostNodesForSamples ? 0 : Math.Min(Runs, SampleRuns);
        foreach (var (_, _, path) in simulation.Simulator.Traces(count, withTrees: false, cancellationToken))
            yield return [.. path, .. new double[simulation.Times.Count - path.Count]];
    }

    /// <summary>The largest of the first outbreaks: its network, and the generation of each case.</summary>
    public (ContactNetwork Network, Dictionary<int, int> Generations) Largest()
    {
        var largest = simulation.Simulator.Traces(RunsSearched, withTrees: true, cancellationToken).MaxBy(trace => trace.Tree.Cases.Count)!;
        return (largest.Network, largest.Tree.Generations);
    }
}
