using System.Collections.Immutable;

namespace Sirkit.Data;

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
}
