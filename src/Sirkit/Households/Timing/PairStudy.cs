namespace Sirkit.Households.Timing;

/// <summary>What is seen of the infectious period Y.</summary>
internal enum TimingDesign
{
    /// <summary>Its start and end are recorded for each case.</summary>
    Observed,

    /// <summary>It has one unknown length.</summary>
    Fixed,

    /// <summary>It ends when symptoms appear and the case is isolated.</summary>
    Isolation,
}

internal enum PairChain
{
    /// <summary>Chain 1: the second member escaped.</summary>
    Alone,

    /// <summary>Chain 2: both were infected together, outside.</summary>
    BothPrimary,

    /// <summary>Chain 1-1.</summary>
    Secondary,

    /// <summary>Two cases, by either chain.</summary>
    Either,
}

/// <summary>Households of two that look alike: their chain, the time between the cases, and the first case's infectious period, where known.</summary>
internal sealed record Pair(PairChain Chain, double? Gap, double? FirstPeriod, long Households);

/// <summary>Households of two, with every infectious period that was observed in them.</summary>
internal sealed record PairStudy(
    TimingDesign Design,
    IReadOnlyList<Pair> Pairs,
    IReadOnlyList<(double Length, long Cases)> Periods,
    IReadOnlyList<string> Warnings
)
{
    public long Households => Pairs.Sum(pair => pair.Households);

    /// <summary>How finely the gaps were recorded: the least difference between two of them.</summary>
    public double Resolution { get; } =
        Pairs.Select(pair => pair.Gap ?? 0).Distinct().Order().ToList() is { Count: > 1 } gaps
            ? gaps.Zip(gaps.Skip(1), (lower, higher) => higher - lower).Min()
            : 1;

    public long Count(PairChain chain) => Pairs.Where(pair => pair.Chain == chain).Sum(pair => pair.Households);
}
