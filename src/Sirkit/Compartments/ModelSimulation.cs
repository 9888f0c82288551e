using Sirkit.Compartments.OnNetworks;
using Sirkit.Compartments.Simulation;
using Sirkit.Networks;
using Sirkit.Numerics;

namespace Sirkit.Compartments;

/// <summary>How to simulate a model. The values are checked when the runs start.</summary>
public sealed record SimulationOptions
{
    internal const long UsualMostEvents = 100_000_000;

    /// <summary>The time between outputs. Null means 1, or with steps the first whole number of them that reaches 1.</summary>
    public double? Every { get; init; }

    /// <summary>The step. Null means 1 for binomial and step, and a safe one for dtmc. For rk4 it is the longest. The others ignore it.</summary>
    public double? Step { get; init; }

    /// <summary>The most threads to use; null for one on each processor. It never changes a result.</summary>
    public int? Threads { get; init; }

    internal Ensembles.Sharing Sharing { get; init; } = Ensembles.Sharing.None;

    /// <summary>The events that one run may take, in the engines that go event by event.</summary>
    public long MostEvents { get; init; } = UsualMostEvents;

    /// <summary>With the engine Gillespie, a network that has a node for each of the model's people. Null mixes them all.</summary>
    public ContactNetwork? Network { get; init; }

    /// <summary>On a network, some of those who start infected, by name. All others are placed at random in each run.</summary>
    public IReadOnlyList<string> First { get; init; } = [];

    internal Roster? Roster { get; init; }

    internal bool KeepsRisks { get; init; } = true;
}

/// <summary>When each run's number infected first reached its peak.</summary>
/// <param name="Ticks">The time, in ticks.</param>
/// <param name="Tick">A tick's length.</param>
/// <param name="ByOutput">The share of runs that peak after the output before each, and by that one.</param>
internal sealed record PeakTimes(CountDistribution Ticks, double Tick, double[] ByOutput);

/// <summary>Many random runs of a model, summarised.</summary>
public sealed class ModelSimulation : ModelDistribution
{
    internal ModelSimulation(Simulator simulator, Func<Measure, IReadOnlyList<CountDistribution>> course)
        : base(simulator.Plan.Values, simulator.Plan.Timeline, simulator.Times, course) => Simulator = simulator;

    /// <summary>The most people infected at once in a run, between outputs too; null if the model does not say who is infected.</summary>
    public CountDistribution? Peak { get; internal init; }

    /// <summary>
    /// The people, where a deterministic engine ran a model with walks or noise; otherwise null. They are then real numbers, so the counts
    /// here are null or refuse to be read, and there is no extinction.
    /// </summary>
    public SimulatedAmounts? Amounts { get; internal init; }

    /// <summary>The share of the runs in which each person was ever infected, by name. Null except on a network of up to five million.</summary>
    public IReadOnlyDictionary<string, double>? Risks => field ??= RiskOfEach is null ? null : OnNetwork!.Network.ByName(RiskOfEach);

    internal double[]? RiskOfEach { get; init; }

    /// <summary>Null if the people were all mixed.</summary>
    internal NetworkPlan? OnNetwork => Simulator.Plan as NetworkPlan;

    internal PeakTimes? PeakTimes { get; init; }

    internal long Runs { get; init; }

    /// <summary>Can do any of the runs again.</summary>
    internal Simulator Simulator { get; }
}
