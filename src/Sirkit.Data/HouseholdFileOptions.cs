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
}
