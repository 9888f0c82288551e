using Sirkit.Reports.Charts;

namespace Sirkit.Reports.Description;

/// <summary>A piece of a result's description. All text is plain: each writer escapes it for its own medium.</summary>
internal abstract record Block
{
    /// <summary>The block with each of its messages passed through a function.</summary>
    public virtual Block Reworded(Func<string, string> reword) => this;
}

internal sealed record Heading(string Text) : Block;

internal sealed record Paragraph(string Text) : Block
{
    public override Block Reworded(Func<string, string> reword) => new Paragraph(reword(Text));
}

/// <summary>A table whose first <paramref name="TextColumns"/> columns are words, set to the left; the others are numbers, set to the right.</summary>
internal sealed record TableBlock(IReadOnlyList<string> Headers, IReadOnlyList<IReadOnlyList<string>> Rows, int TextColumns = 1) : Block
{
    /// <summary>How to read the table, for the page only.</summary>
    public string? Note { get; init; }

    /// <summary>Whether its cells are sentences of Sirkit's own, and not names or numbers.</summary>
    public bool HoldsMessages { get; init; }

    public override Block Reworded(Func<string, string> reword) =>
        this with
        {
            Rows = HoldsMessages ? [.. Rows.Select(row => row.Select(reword).ToArray())] : Rows,
            Note = Note is null ? null : reword(Note),
        };

    /// <summary>The table with a column left out, to fit a terminal.</summary>
    public TableBlock Without(int column) =>
        new(
            [.. Headers.Where((_, index) => index != column)],
            [.. Rows.Select(row => row.Where((_, index) => index != column).ToArray())],
            column < TextColumns ? TextColumns - 1 : TextColumns
        );
}

/// <param name="Name">What `chart` calls it.</param>
/// <param name="Caption">How to read it.</param>
/// <param name="Chart">Builds it, which may take a computation.</param>
internal sealed record ChartBlock(string Name, string Caption, Func<Chart> Chart) : Block
{
    /// <summary>Whether `plot` draws this one by default.</summary>
    public bool IsMain { get; init; }

    public override Block Reworded(Func<string, string> reword) => this with { Caption = reword(Caption) };
}
