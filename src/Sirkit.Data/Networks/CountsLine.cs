using Sirkit.Data.Tables;

namespace Sirkit.Data.Networks;

/// <summary>A first line that gives the numbers of nodes and edges, as "n m", "n n m" or "n" alone.</summary>
internal sealed record CountsLine(int Line, long Nodes)
{
    /// <summary>Null unless the first row's numbers agree with the rows below it.</summary>
    /// <param name="data">The rows that are not empty or comments.</param>
    public static CountsLine? Find(IEnumerable<Row> data)
    {
        var opening = data.Take(EdgeRows.RowsSearched).Select(row => (row.Line, Cells: row.ToArray())).ToList();
        if (opening is not [var first, _, _, ..])
            return null;
        long[] numbers = [.. first.Cells.Select(cell => Whole(cell) ?? -1)];
        (long nodes, long? edges) = numbers switch
        {
            [var both] => (both, (long?)null),
            [var named, var listed] => (named, listed),
            [var rows, var columns, var listed] when rows == columns => (rows, listed),
            _ => (-1, null),
        };
        var below = opening[1..];
        bool areWithin = below.TrueForAll(row => row.Cells.Length > 1 && row.Cells.Take(2).All(cell => !(Whole(cell) > nodes)));
        return nodes > 1 && !(edges < below.Count) && areWithin && Agrees(data.Skip(1), nodes, edges) ? new(first.Line, nodes) : null;
    }

    private static long? Whole(string cell) => long.TryParse(cell, null, out long number) ? number : null;

    private static bool Agrees(IEnumerable<Row> rows, long nodes, long? edges)
    {
        var names = new TextCodes();
        long count = 0;
        foreach (var row in rows)
        {
            names.CodeOf(row[0]);
            names.CodeOf(row[1]);
            if (++count > edges || names.Texts.Count > nodes)
                return false;
        }
        return edges is null ? names.Texts.Count == nodes || count == nodes : count == edges && 2 * names.Texts.Count >= nodes;
    }
}
