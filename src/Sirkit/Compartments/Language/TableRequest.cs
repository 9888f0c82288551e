namespace Sirkit.Compartments.Language;

/// <summary>One of the indexes of something that a table gives.</summary>
/// <param name="Name">The index's.</param>
/// <param name="Variable">The name that runs over it here, as a does in "a in age"; else its own.</param>
/// <param name="Labels">In the model's order.</param>
internal sealed record TableIndex(string Name, string Variable, IReadOnlyList<string> Labels)
{
    private readonly HashSet<string> _labels = new(Labels, Spelling.Comparer);

    private ILookup<string, string> ByNameInR => field ??= Labels.ToLookup(NameInR);

    /// <summary>How many of some different texts are its labels.</summary>
    public int CountAmong(IEnumerable<string> texts) => texts.Count(_labels.Contains);

    /// <summary>A header as a label, or null if it is none. R may have made a name of it, as 0-4 becomes X0.4.</summary>
    public string? LabelOfHeader(string header)
    {
        if (_labels.Contains(header))
            return header;
        return ByNameInR[header].ToList() is [var only] ? only : null;
    }

    private static string NameInR(string label)
    {
        string name = string.Concat(label.Select(letter => char.IsLetterOrDigit(letter) || letter == '_' ? letter : '.'));
        return label.Length > 0 && char.IsLetter(label[0]) ? name : "X" + name;
    }
}

/// <summary>What a model's table(...) asks for.</summary>
/// <param name="File">As the model names it.</param>
/// <param name="Name">Of what it defines.</param>
/// <param name="Indexes">Those of what it defines.</param>
internal sealed record TableRequest(string File, string Name, IReadOnlyList<TableIndex> Indexes)
{
    /// <summary>The header of the values, where several columns have numbers.</summary>
    public string? Column { get; init; }

    public string? Sheet { get; init; }

    public string? Decimal { get; init; }

    public string? Encoding { get; init; }

    /// <summary>The value of whatever the table does not list.</summary>
    public double? Absent { get; init; }

    /// <summary>Whether it says how to read the file, which only a reader of files can heed.</summary>
    public bool HasFileOptions => (Column ?? Sheet ?? Decimal ?? Encoding) is not null;
}

/// <summary>A value under one label for each index, and its line if that is known.</summary>
internal readonly record struct TableCell(IReadOnlyList<string> Labels, double Value, int Line = 0);
