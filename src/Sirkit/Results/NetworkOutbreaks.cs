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

    /// <summary>How many runs <see cref="Largest"/> chooses from.</summary>
    public int RunsSearched => (int)Math.Min(Runs, MostRunsSearched);

    /// <summary>The number ill at each output, in a few runs.</summary>
    public IEnumerable<double[]> SamplePaths()
    {
        long count = simulation.Simulator.Network.NodeCount > MostNodesForSamples ? 0 : Math.Min(Runs, SampleRuns);
        for (int run = 0; run < count; run++)
        {
            var path = simulation.Simulator.Trace(run, withGenerations: false, cancellationToken).Infected;
            yield return [.. path, .. new double[simulation.Times.Count - path.Count]];
        }
    }

    /// <summary>The largest of the first outbreaks: its network, and the generation of each case.</summary>
    public (ContactNetwork Network, Dictionary<int, int> Generations) Largest()
    {
        var traces = Enumerable
            .Range(0, RunsSearched)
            .Select(run => simulation.Simulator.Trace(run, withGenerations: true, cancellationToken));
        var largest = traces.MaxBy(trace => trace.Generations.Count)!;
        return (largest.Network, largest.Generations);
    }
}
