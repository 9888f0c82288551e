namespace Sirkit.Reports.Description;

/// <summary>A small chart without axes: some past values, and then a median with its band. All lie evenly apart.</summary>
internal sealed record Sparkline(double[] Past, double[] Median, double[] Lower, double[] Upper);

/// <param name="Text">What is shown.</param>
/// <param name="Key">What it is sorted by; null to sort by the text.</param>
internal sealed record OverviewCell(string Text, double? Key);

internal sealed record OverviewRow(OverviewCell[] Cells, Func<Sparkline> Sparkline);

/// <summary>A table that the reader of a page can sort, with a small chart after the first cell of each row.</summary>
internal sealed record OverviewBlock(IReadOnlyList<string> Headers, IReadOnlyList<OverviewRow> Rows, int TextColumns) : Block
{
    public string? Note { get; init; }

    public TableBlock AsTable() => new(Headers, [.. Rows.Select(row => row.Cells.Select(cell => cell.Text).ToArray())], TextColumns);
}
