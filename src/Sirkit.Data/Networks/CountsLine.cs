using Sirkit.Data.Tables;

namespace Sirkit.Data.Networks;

/// <summary>An opening that gives the numbers of nodes and edges: "n m" on one line or two, "m n", "n n m", or "n" alone.</summary>
/// <param name="Line">Its last.</param>
/// <param name="Nodes">The number that it gives.</param>
internal sealed record CountsLine(int Line, long Nodes)
{
    /// <summary>Null unless the opening's numbers agree with the rows below it.</summary>
    /// <param name="data">The rows that are not empty or comments.</param>
    public static CountsLine? Find(IEnumerable<Row> data)
    {
        var opening = data.Take(EdgeRows.RowsSearched).Select(row => (row.Line, Cells: row.ToArray())).ToList();
        if (opening is not [var first, var second, _, ..])
            return null;
        int lines = first.Cells.Length == 1 && second.Cells.Length == 1 ? 2 : 1;
        long[] numbers = [.. opening[..lines].SelectMany(row => row.Cells).Select(cell => Whole(cell) ?? -1)];
        var below = opening[lines..];
        foreach (var (nodes, edges) in Readings(numbers))
        {
            bool areWithin = below.TrueForAll(row => row.Cells.Length > 1 && row.Cells.Take(2).All(cell => !(Whole(cell) > nodes)));
            if (nodes > 1 && !(2 * edges < below.Count) && areWithin && Agrees(data.Skip(lines), nodes, edges))
                return new(opening[lines - 1].Line, nodes);
        }
        return null;
    }

    private static (long Nodes, long? Edges)[] Readings(long[] numbers) =>
        numbers switch
        {
            [var either] => [(either, null)],
            [var one, var other] => one > other ? [(one, other), (other, one)] : [(one, other)],
            [var rows, var columns, var listed] when rows == columns => [(rows, listed)],
            _ => [],
        };

    private static long? Whole(string cell) => long.TryParse(cell, null, out long number) ? number : null;

    private static bool Agrees(IEnumerable<Row> rows, long nodes, long? edges)
    {
        var names = new TextCodes();
        long count = 0;
        foreach (var row in rows)
        {
            names.CodeOf(row[0]);
            names.CodeOf(row[1]);
            if (++count > 2 * edges || names.Texts.Count > nodes)
                return false;
        }
        if (edges is null)
            return names.Texts.Count == nodes || count == nodes;
        return 2 * names.Texts.Count >= nodes && (count == edges || (count == 2 * edges && ListsBothWays(rows)));
    }

    private static bool ListsBothWays(IEnumerable<Row> rows)
    {
        var pairs = rows.Select(row => (From: row[0].ToString(), To: row[1].ToString())).ToHashSet();
        return pairs.All(pair => pairs.Contains((pair.To, pair.From)));
    }
}
