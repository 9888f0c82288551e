using Sirkit.Chains;
using Sirkit.Households.Laws;

namespace Sirkit.Households.Fitting;

/// <summary>Households of one size, numbers of primaries and of unknown people, and pattern of covariates: their distinct outcomes, in table order, and counts.</summary>
internal sealed record Stratum(int Pattern, HouseholdOutcome[] Outcomes, long[] Counts)
{
    /// <summary>Up to this many possible outcomes are listed in full.</summary>
    public const int MostListed = 1024;

    public long Households { get; } = Total(Counts);

    public int Size => Outcomes[0].Size;

    public int Primaries => Outcomes[0].Primaries;

    public int Susceptible => Outcomes[0].Susceptible;

    public int Unknown => Outcomes[0].Unknown;

    public int Tested => Outcomes[0].Tested;

    public bool HasChains => Outcomes[0].Chain is not null;

    /// <summary>Adds up rows that share a size and a number of primaries.</summary>
    public static Stratum Of(int pattern, IEnumerable<HouseholdCount> rows)
    {
        var alike = rows.GroupBy(row => row.Outcome).OrderBy(group => group.Key, HouseholdOutcome.Order).ToList();
        var counts = new long[alike.Count];
        for (int k = 0; k < counts.Length; k++)
            counts[k] = alike[k].Sum(row => row.Households);
        return new Stratum(pattern, [.. alike.Select(group => group.Key)], counts);
    }

    /// <summary>Σ n log P over the strata.</summary>
    public static double LogLikelihood(ReadOnlySpan<Stratum> strata, ReadOnlySpan<double> point, Parameterization parameters, int followed)
    {
        Span<double> buffer = stackalloc double[32];
        HouseholdLaw? law = null;
        double sum = 0;
        for (int index = 0; index < strata.Length; index++)
        {
            var stratum = strata[index];
            if (law is null || stratum.Pattern != strata[index - 1].Pattern)
                law = parameters.Law(point, stratum.Pattern);
            var logs = stratum.Counts.Length <= buffer.Length ? buffer : new double[stratum.Counts.Length];
            law.LogProbabilities(stratum.Outcomes, followed, logs);
            for (int k = 0; k < stratum.Counts.Length; k++)
                sum += stratum.Counts[k] * logs[k];
        }
        return sum;
    }

    /// <summary>Whether these households can have few enough outcomes to list them all.</summary>
    public bool IsListable(int followed) => !HasChains || Chain.CountAll(Susceptible, followed) <= MostListed;

    public HouseholdOutcome[] AllOutcomes(int followed) =>
        HasChains
            ? [.. Chain.All(Primaries, Susceptible, followed).Select(chain => HouseholdOutcome.FromChain(Size, chain))]
            :
            [
                .. Enumerable
                    .Range(Primaries, Tested + 1)
                    .Select(cases => HouseholdOutcome.FromFinalSize(Size, Primaries, cases).WithUnknown(Unknown)),
            ];

    private static long Total(long[] counts)
    {
        long total = 0;
        foreach (long count in counts)
            total += count;
        return total;
    }
}
