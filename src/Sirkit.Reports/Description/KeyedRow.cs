namespace Sirkit.Reports.Description;

/// <summary>One of several results that share a table: the cells that tell it apart, and then its own, each under its header.</summary>
internal sealed record KeyedRow(string[] Keys, IEnumerable<(string Header, string Cell)> Columns)
{
    /// <summary>The table has every header that any row has.</summary>
    public static TableBlock Table(string[] keyHeaders, IReadOnlyList<KeyedRow> rows, int textColumns)
    {
        var cells = rows.Select(row => row.Columns.ToDictionary()).ToList();
        string[] headers = [.. cells.SelectMany(row => row.Keys).Distinct()];
        string[] Cells(KeyedRow row, Dictionary<string, string> own) =>
            [.. row.Keys, .. headers.Select(header => own.GetValueOrDefault(header, EstimateBlocks.None))];
        return new TableBlock([.. keyHeaders, .. headers], [.. rows.Zip(cells, Cells)], textColumns);
    }
}
