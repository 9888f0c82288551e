namespace Sirkit.Households;

/// <summary>The scale on which covariates act linearly on the transmission probability p.</summary>
public enum Link
{
    /// <summary>log(p / (1 - p)): coefficients are log odds ratios.</summary>
    Logit,

    /// <summary>log p: coefficients are log risk ratios.</summary>
    Log,

    /// <summary>log(-log(1 - p)): coefficients are log hazard ratios.</summary>
    Cloglog,

    /// <summary>p itself: coefficients are risk differences.</summary>
    Identity,
}

/// <summary>Which households a community survey took in.</summary>
public enum Sampling
{
    /// <summary>Households were included whether or not they had a case.</summary>
    All,

    /// <summary>Only households with a case were included, so probabilities are conditional on at least one.</summary>
    Affected,
}

/// <summary>How to fit a household study. The values are checked when a fit starts.</summary>
public sealed record HouseholdFitOptions
{
    /// <summary>The confidence level of the intervals, from 0.5 to 0.999999.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>
    /// The number of studies simulated for the bootstrap p-value; 0 for none. Null means 999 where the table is sparse, and fewer or none
    /// where the groups are so large that this would be slow.
    /// </summary>
    public long? BootstrapRuns { get; init; }

    /// <summary>The bootstrap's seed. Null derives one from the outcomes, so that the same study always gives the same result.</summary>
    public long? Seed { get; init; }

    /// <summary>The most threads to use; null for one on each processor. It never changes a result.</summary>
    public int? Threads { get; init; }

    /// <summary>How many generations of spread were followed after the primary cases; null if every outbreak was followed to its end.</summary>
    public int? Generations { get; init; }

    /// <summary>The traits to regress p on. Numbers enter as they are; for text, the first value in the study is the reference.</summary>
    public IReadOnlyList<string> Covariates { get; init; } = [];

    /// <summary>The scale of that regression.</summary>
    public Link Link { get; init; }

    /// <summary>For a community survey. Null means <see cref="Sampling.Affected"/> if every household has a case.</summary>
    public Sampling? Sampling { get; init; }

    internal People.PersonOptions People { get; init; } = new();

    internal Ensembles.Sharing Sharing { get; init; } = Ensembles.Sharing.None;
}
