using Sirkit.Chains;
using Sirkit.Numerics;

namespace Sirkit.Households.Laws;

/// <summary>
/// A household model at given parameter values: the probability of each outcome, and a way to draw one. Throughout, "followed" is the
/// number of generations of spread that were watched, <see cref="ToTheEnd"/> for all. An instance keeps caches, so it serves one thread.
/// </summary>
internal abstract class HouseholdLaw
{
    public const int ToTheEnd = int.MaxValue;

    /// <summary>The log-probabilities of outcomes that share a size and a number of primaries, given in order of final size.</summary>
    public virtual void LogProbabilities(ReadOnlySpan<HouseholdOutcome> outcomes, int followed, Span<double> logs)
    {
        if (outcomes[0].Chain is not null)
        {
            for (int k = 0; k < outcomes.Length; k++)
                logs[k] = LogChain(outcomes[k], followed);
            return;
        }
        Span<double> byNewCases = stackalloc double[outcomes[^1].NewCases + 1];
        LogFinalSizes(outcomes[0].Susceptible, outcomes[0].Primaries, followed, byNewCases);
        for (int k = 0; k < outcomes.Length; k++)
            logs[k] = byNewCases[outcomes[k].NewCases];
    }

    /// <summary>The product of the chain's steps, with the closing step if it came while the household was followed.</summary>
    public abstract double LogChain(HouseholdOutcome outcome, int followed);

    /// <summary>Simulates one household.</summary>
    public abstract HouseholdOutcome Draw(ref RandomStream random, int size, int primaries, int followed, bool asChain);

    /// <summary>Fills in log P(k new cases) for as many k from 0 as there is room. This fallback adds up every chain.</summary>
    protected virtual void LogFinalSizes(int susceptible, int primaries, int followed, Span<double> logs)
    {
        int most = primaries + logs.Length - 1;
        logs.Fill(double.NegativeInfinity);
        foreach (var chain in Chain.Grow(primaries, susceptible, followed, chain => chain.Cases <= most))
        {
            int k = chain.Cases - primaries;
            logs[k] = LogMath.Add(logs[k], LogChain(HouseholdOutcome.FromChain(susceptible + primaries, chain), followed));
        }
    }
}
