using System.Collections.Immutable;

namespace Sirkit.Data;

/// <summary>What is done with people whose status is unknown.</summary>
public enum UnknownStatus
{
    /// <summary>They stay in their households, and the likelihood sums over their status. Chains cannot do that, and leave them out.</summary>
    Sum,

    /// <summary>They are left out, as if their households were smaller. That biases the estimates.</summary>
    Drop,
}

/// <summary>What a household file does not say for itself.</summary>
public sealed record HouseholdFileOptions
{
    /// <summary>How to read the table.</summary>
    public TableOptions Table { get; init; } = new();

    /// <summary>Every household's size, for a file without a size column.</summary>
    public int? Size { get; init; }

    /// <summary>The days from one generation to the next, to turn onset dates into chains.</summary>
    public double? GenerationDays { get; init; }

    /// <summary>Columns to keep as traits, under these names. A household that lacks one is left out, with a warning.</summary>
    public IReadOnlyList<string> Traits { get; init; } = [];

    /// <summary>What the file's own words for a person's status or role mean: yes, no, or null for unknown.</summary>
    public IReadOnlyDictionary<string, bool?> Words { get; init; } = ImmutableDictionary<string, bool?>.Empty;

    /// <summary>Whether <see cref="TableOptions.Where"/> may keep only some of a household's members.</summary>
    public bool SplitHouseholds { get; init; }

    /// <summary>What is done with people whose status is unknown.</summary>
    public UnknownStatus Unknown { get; init; }

    /// <summary>The columns to read as covariates of people.</summary>
    internal IReadOnlyList<string> PersonCovariates { get; init; } = [];

    /// <summary>The reference value of some of those.</summary>
    internal IReadOnlyDictionary<string, string> References { get; init; } = ImmutableDictionary<string, string>.Empty;

    /// <summary>Whether the people are wanted even without covariates or onsets.</summary>
    internal bool KeepsPeople { get; init; }
}
