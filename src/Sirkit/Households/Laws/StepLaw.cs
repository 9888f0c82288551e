using Sirkit.Chains;
using Sirkit.Numerics;

namespace Sirkit.Households.Laws;

/// <summary>A law under which each generation depends only on how many are susceptible and how many infectious.</summary>
internal abstract class StepLaw : HouseholdLaw
{
    public sealed override double LogChain(HouseholdOutcome outcome, int followed)
    {
        var generations = outcome.Chain!.Generations;
        double log = 0;
        for (int g = 0, susceptible = outcome.Susceptible; g < generations.Length && g < followed && susceptible > 0; g++)
        {
            int infected = g + 1 < generations.Length ? generations[g + 1] : 0;
            log += LogStep(susceptible, generations[g], infected);
            susceptible -= infected;
        }
        return log;
    }

    public sealed override HouseholdOutcome Draw(ref RandomStream random, int size, int primaries, int followed, bool asChain)
    {
        List<int> generations = [primaries];
        int susceptible = size - primaries;
        while (generations[^1] > 0 && susceptible > 0 && generations.Count <= followed)
        {
            generations.Add((int)CountSampler.Binomial(ref random, susceptible, DrawRisk(ref random, generations[^1])));
            susceptible -= generations[^1];
        }
        return asChain
            ? HouseholdOutcome.FromChain(size, new Chain([.. generations]))
            : HouseholdOutcome.FromFinalSize(size, primaries, size - susceptible);
    }

    protected abstract double LogStep(int susceptible, int infectious, int infected);

    /// <summary>The risk that a generation of this many cases puts each susceptible under.</summary>
    protected abstract double DrawRisk(ref RandomStream random, int infectious);
}
