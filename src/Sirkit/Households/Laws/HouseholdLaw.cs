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

    /// <summary>The log-probabilities of outcomes that share a size and the numbers of primaries and of unknown people, given in order of final size.</summary>
    public void LogProbabilities(ReadOnlySpan<HouseholdOutcome> outcomes, int followed, Span<double> logs)
    {
        if (outcomes[0].Chain is not null)
        {
            for (int k = 0; k < outcomes.Length; k++)
                logs[k] = LogChain(outcomes[k], followed);
            return;
        }
        if (outcomes[0].Unknown > 0)
        {
            LogWithUnknown(outcomes, followed, logs);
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

    /// <summary>Whether a household with so many primary cases is in the study only because it has a known case.</summary>
    protected virtual bool IsConditional(int primaries) => false;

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

    // People are alike, so the tested hold a hypergeometric share of the cases.
    private static double LogKnownCases(HouseholdOutcome shape, int known, ReadOnlySpan<double> byNewCases)
    {
        double log = double.NegativeInfinity;
        for (int hidden = 0; hidden <= shape.Unknown; hidden++)
        {
            double share = LogMath.Choose(shape.Unknown, hidden) - LogMath.Choose(shape.Susceptible, known + hidden);
            log = LogMath.Add(log, byNewCases[known + hidden] + share);
        }
        return log + LogMath.Choose(shape.Tested, known);
    }

    private void LogWithUnknown(ReadOnlySpan<HouseholdOutcome> outcomes, int followed, Span<double> logs)
    {
        var shape = outcomes[0];
        bool isConditional = IsConditional(shape.Primaries);
        int mostKnown = isConditional ? shape.Tested : outcomes[^1].NewCases;
        Span<double> byNewCases = stackalloc double[mostKnown + shape.Unknown + 1];
        LogFinalSizes(shape.Susceptible, shape.Primaries, followed, byNewCases);

        double logSampled = isConditional ? double.NegativeInfinity : 0;
        for (int known = 1; isConditional && known <= shape.Tested; known++)
            logSampled = LogMath.Add(logSampled, LogKnownCases(shape, known, byNewCases));
        for (int k = 0; k < outcomes.Length; k++)
        {
            bool isUnsampled = isConditional && outcomes[k].Cases == 0;
            logs[k] = isUnsampled ? double.NegativeInfinity : LogKnownCases(shape, outcomes[k].NewCases, byNewCases) - logSampled;
        }
    }
}
