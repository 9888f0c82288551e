namespace Sirkit.Data.Tables;

/// <summary>A column that a reader knows, and the other headers that can only mean the same.</summary>
internal sealed record Field(string Name, params string[] Aliases);

/// <summary>What a reader looks for in a table. Only these columns are kept, so that a wide file costs little memory.</summary>
/// <param name="Fields">The known columns.</param>
/// <param name="Keys">The names of those that a title is unlikely to hold, and that so mark the header row best.</param>
/// <param name="Extras">Further columns that the user has named.</param>
internal sealed record TableLayout(IReadOnlyList<Field> Fields, IReadOnlyList<string> Keys, IReadOnlyList<string> Extras)
{
    /// <summary>For a table whose headers are data themselves.</summary>
    public bool KeepsAll { get; init; }

    /// <summary>For a time series, in which a row that has a date is data whatever its labels say.</summary>
    public bool IsSeries { get; init; }

    /// <summary>Texts that are labels wherever they stand, even if they look like a total's.</summary>
    public IReadOnlyCollection<string> Labels { get; init; } = [];

    /// <summary>For a table whose header may be 0, 1, 2 and so on, below a row that says what those count.</summary>
    public bool MayHaveBanner { get; init; }

    /// <summary>For a reader that must know what `where` left out.</summary>
    public bool KeepsRejected { get; init; }

    /// <summary>For a table whose first row is data. Its columns are named by their numbers.</summary>
    public bool LacksHeader { get; init; }

    /// <summary>For a table that may be one column of names, in which a row of a few words is then no note.</summary>
    public bool MayBeList { get; init; }

    /// <summary>For a table that Sirkit wrote, in which every row is data, even that of a compartment named Total.</summary>
    public bool IsOwn { get; init; }
}
