using Sirkit.Reports.Description;
using Spectre.Console;

namespace Sirkit.Reports.Rendering;

/// <summary>Cuts a table that is too wide for the terminal into panels, one below the other, so that no column is lost and no number split.</summary>
internal static class TablePanels
{
    private const int Gap = 2;

    /// <summary>Each repeats the columns that name the rows. Null if the terminal has no room for even one more beside those.</summary>
    public static List<TableBlock>? Of(TableBlock table, int terminalWidth)
    {
        int[] widths = [.. table.Headers.Select((header, column) => table.Rows.Select(row => row[column]).Append(header).Max(Width))];
        bool Fits(IEnumerable<int> columns) => columns.Sum(column => widths[column] + Gap) - Gap <= terminalWidth;
        int[] all = [.. Enumerable.Range(0, widths.Length)];
        if (Fits(all))
            return [table];

        int[] keys = all[..KeyColumns(table)];
        List<List<int>> panels = [];
        foreach (int column in all[keys.Length..])
        {
            if (panels.Count == 0 || !Fits([.. panels[^1], column]))
                panels.Add([.. keys]);
            panels[^1].Add(column);
        }
        return panels.Count > 0 && panels.TrueForAll(Fits) ? panels.ConvertAll(columns => Only(table, columns)) : null;
    }

    private static int Width(string cell) => TerminalWriter.Printable(cell).GetCellWidth();

    // As many first columns as it takes to tell the rows apart, such as the settings of a sweep.
    private static int KeyColumns(TableBlock table)
    {
        bool TellApart(int count) => table.Rows.DistinctBy(row => string.Join('\0', row.Take(count))).Count() == table.Rows.Count;
        return Enumerable.Range(1, Math.Min(4, table.Headers.Count - 1)).FirstOrDefault(TellApart, 1);
    }

    private static TableBlock Only(TableBlock table, List<int> columns) =>
        new(
            columns.ConvertAll(column => table.Headers[column]),
            [.. table.Rows.Select(row => columns.ConvertAll(column => row[column]))],
            columns.Count(column => column < table.TextColumns)
        );
}
