using Sirkit.Chains;

namespace Sirkit.Households;

/// <summary>What happened in a household: its chain of cases, or only how many there were. Outcomes with the same numbers are equal.</summary>
public sealed record HouseholdOutcome
{
    internal const int LargestSize = 1000;

    private HouseholdOutcome(int size, int primaries, int cases, Chain? chain)
    {
        if (size is < 1 or > LargestSize)
            throw new InputException($"A household's size must be from 1 to {Prose.Count(LargestSize)}, not {Prose.Count(size)}.");
        if (primaries < 0 || cases < 0)
            throw new InputException("The number of cases cannot be negative.");
        if (cases > size)
        {
            string what = chain is null ? $"There are {Prose.Count(cases)} cases" : $"The chain {chain} has {Prose.Count(cases)} cases";
            throw new InputException($"{what} in a household of {size}. The size counts everyone at risk, primary cases included.");
        }
        if (cases < primaries)
        {
            throw new InputException(
                $"The number of cases, {cases}, is less than the number of primary cases, {primaries}. Count the primaries among the cases, "
                    + "or set primaries to 0 in a community survey."
            );
        }
        Size = size;
        Primaries = primaries;
        Cases = cases;
        Chain = chain;
    }

    /// <summary>Everyone at risk, primary cases included.</summary>
    public int Size { get; }

    /// <summary>The cases that started the outbreak; 0 in a community survey, where they are not told apart.</summary>
    public int Primaries { get; }

    /// <summary>The final size, primary cases included.</summary>
    public int Cases { get; }

    /// <summary>The cases by generation; null when only the final size is known.</summary>
    public Chain? Chain { get; }

    /// <summary>The people whose status is unknown. The size counts them, and the cases do not.</summary>
    public int Unknown { get; private init; }

    /// <summary>Those besides the primary cases whose status is known.</summary>
    internal int Tested => Susceptible - Unknown;

    internal int Susceptible => Size - Primaries;

    internal int NewCases => Cases - Primaries;

    /// <summary>An outcome known generation by generation.</summary>
    /// <exception cref="InputException">The size is not from 1 to 1,000, or the chain has more cases than that.</exception>
    public static HouseholdOutcome FromChain(int size, Chain chain)
    {
        ArgumentNullException.ThrowIfNull(chain);
        return new HouseholdOutcome(size, chain.Primaries, chain.Cases, chain);
    }

    /// <summary>An outcome known by its final size alone.</summary>
    /// <exception cref="InputException">The size is not from 1 to 1,000, or 0 ≤ primaries ≤ cases ≤ size does not hold.</exception>
    public static HouseholdOutcome FromFinalSize(int size, int primaries, int cases) => new(size, primaries, cases, null);

    /// <summary>The same final size, where the status of some of the people who are not cases is unknown.</summary>
    /// <exception cref="InputException">There are not so many, or the outcome is a chain.</exception>
    public HouseholdOutcome WithUnknown(int people)
    {
        if (people < 0 || people > Size - Cases || (people > 0 && Chain is not null))
            throw new InputException($"A final size can have up to {Size - Cases} people of unknown status here, and a chain none.");
        return people == Unknown ? this : this with { Unknown = people };
    }

    /// <summary>SIZE:CHAIN, such as 5:1-2-1, or SIZE:PRIMARIES:CASES, such as 5:1:4. Any people of unknown status follow, as in 5:1:2:1.</summary>
    public override string ToString()
    {
        if (Chain is not null)
            return Invariant($"{Size}:{Chain}");
        return Invariant($"{Size}:{Primaries}:{Cases}") + (Unknown > 0 ? Invariant($":{Unknown}") : "");
    }

    /// <summary>The order of tables: by size, primaries, unknown people, final size and chain.</summary>
    internal static IComparer<HouseholdOutcome> Order { get; } = Comparer<HouseholdOutcome>.Create(Compare);

    private static int Compare(HouseholdOutcome first, HouseholdOutcome second)
    {
        if (first.Size != second.Size)
            return first.Size - second.Size;
        if (first.Primaries != second.Primaries)
            return first.Primaries - second.Primaries;
        if (first.Unknown != second.Unknown)
            return first.Unknown - second.Unknown;
        if (first.Chain is null || second.Chain is null)
            return first.Cases - second.Cases;
        return Chain.Compare(first.Chain, second.Chain);
    }
}
