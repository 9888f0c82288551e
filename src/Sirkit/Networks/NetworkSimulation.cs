using Sirkit.Networks.Simulation;
using Sirkit.Numerics;

namespace Sirkit.Networks;

/// <summary>How outbreaks on a network start, and what is kept of them. The values are checked when the runs start.</summary>
public sealed record NetworkOptions
{
    /// <summary>The number of first cases, picked afresh in each run from those who are not immune.</summary>
    public int Initial { get; init; } = 1;

    /// <summary>The first cases by name, in place of <see cref="Initial"/>. They are never immune.</summary>
    public IReadOnlyList<string> First { get; init; } = [];

    /// <summary>Whatever is random in it is drawn afresh in each run.</summary>
    public Immunization? Immunization { get; init; }

    /// <summary>The time at which runs stop. Null follows each to its end, or where cases never recover, to the last contact.</summary>
    public double? Until { get; init; }

    /// <summary>The time between outputs.</summary>
    public double Every { get; init; } = 1;

    /// <summary>The most threads to use; null for one on each processor. It never changes a result.</summary>
    public int? Threads { get; init; }
}

/// <summary>Many outbreaks on a network, summarised.</summary>
public sealed class NetworkSimulation
{
    internal NetworkSimulation(NetworkSimulator simulator, OutbreakSummary summary)
    {
        Simulator = simulator;
        FinalSize = summary.FinalSize.ToDistribution();
        Peak = summary.Peak.ToDistribution();
        PeakTicks = summary.PeakTicks.ToDistribution();
        RiskOfEach = summary.Risks?.Shares(summary.FinalSize.Total);
        Course = summary.Course(simulator.Outputs ?? summary.Outputs, simulator.Susceptible);
        Times = [.. Course.Select((_, output) => simulator.TimeOf(output))];
    }

    /// <summary>All who fall ill, the first cases included: by the end, or by the time at which runs stop.</summary>
    public CountDistribution FinalSize { get; }

    /// <summary>The most who are ill at once.</summary>
    public CountDistribution Peak { get; }

    /// <summary>The output times, from 0.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>The number ill at each time.</summary>
    public IReadOnlyList<CountDistribution> Infected => [.. Course.Select(output => output.Infected)];

    /// <summary>
    /// The share of the runs in which each person was infected, by name. Null if each run has its own network, or there are more than five
    /// million people.
    /// </summary>
    public IReadOnlyDictionary<string, double>? Risks => field ??= RiskOfEach is null ? null : Simulator.Network.ByName(RiskOfEach);

    internal double[]? RiskOfEach { get; }

    /// <summary>The peak's time, in the simulator's ticks.</summary>
    internal CountDistribution PeakTicks { get; }

    internal IReadOnlyList<OutbreakOutput> Course { get; }

    internal NetworkSimulator Simulator { get; }
}
