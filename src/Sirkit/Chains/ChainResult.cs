using Sirkit.Numerics;

namespace Sirkit.Chains;

/// <summary>One generation across all outbreaks, those that have already ended included.</summary>
internal sealed record Generation(CountDistribution NewCases, CountDistribution Susceptible, CountDistribution Cumulative);

/// <summary>What becomes of a chain-binomial outbreak: exactly, or over simulated runs.</summary>
public sealed class ChainResult
{
    internal ChainResult(ChainEpidemic epidemic, CountDistribution finalSize, CountDistribution duration)
    {
        Epidemic = epidemic;
        FinalSize = finalSize;
        Duration = duration;
    }

    /// <summary>The outbreak.</summary>
    public ChainEpidemic Epidemic { get; }

    /// <summary>All cases, the first included. Under SIS a person counts once for each infection.</summary>
    public CountDistribution FinalSize { get; }

    /// <summary>The number of generations with a case: 3 for the chain 1-2-1.</summary>
    public CountDistribution Duration { get; }

    /// <summary>The chance that the last generation followed still had a case, so that the size and duration may be cut short.</summary>
    public double Unfinished { get; internal init; }

    /// <summary>A bound on the probability that an exact solution dropped in far tails; 0 for simulations.</summary>
    public double LostMass { get; internal init; }

    /// <summary>From generation 0, the first cases.</summary>
    internal IReadOnlyList<Generation> Course { get; init; } = [];

    /// <summary>Joint[d][c] is the chance of lasting d generations with c cases beyond the first. Null for simulations and SIS.</summary>
    internal IReadOnlyList<double[]>? Joint { get; init; }

    /// <summary>E[x^size y^duration], the generating function of Gani and Jerwood (1971).</summary>
    internal double GeneratingFunction(double x, double y) =>
        Joint!
            .Select(
                (sizes, duration) =>
                    Math.Pow(y, duration) * sizes.Select((chance, cases) => chance * Math.Pow(x, Epidemic.Infectious + cases)).Sum()
            )
            .Sum();
}
