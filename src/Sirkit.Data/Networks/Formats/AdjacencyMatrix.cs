using System.Text.RegularExpressions;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Networks.Formats;

/// <summary>Reads a square table whose entries are the edges from each row to each column. It may have labels above, beside, or both.</summary>
internal static partial class AdjacencyMatrix
{
    /// <summary>Null unless the rows look like one.</summary>
    public static GraphFile? Read(InputFile file, RowSource source, CancellationToken cancellationToken)
    {
        var comments = new EdgeComments(source);
        var filled = source.Rows.Where(row => row.Count > 0 && !comments.IsComment(row));
        var data = filled.SkipWhile(row => row.Count == 1 && !NumberColumn.LooksNumeric(row[0].ToString()));
        List<string[]> opening = [.. data.Take(EdgeRows.RowsSearched).Select(row => row.ToArray())];
        if (!MatrixSigns.AreIn(opening))
        {
            return MatrixSigns.HaveSameLabels(opening) || MatrixSigns.AreMarks(opening)
                ? throw file.Error(
                    "This seems to be an adjacency matrix, but it is no plain square of numbers. It needs a row and a column for each person, without totals or notes."
                )
                : null;
        }
        var rows = data.Select(row => (row.Line, Cells: MatrixSigns.WithoutBrackets(row.ToArray())));
        var (hasHeader, hasSide, size) = Frame(file, rows.Select(row => row.Cells));

        string[]? header = hasHeader ? HeaderOf(rows.First().Cells, size, hasSide) : null;
        var body = rows.Skip(hasHeader ? 1 : 0);
        string[] names = hasSide
            ? [.. body.Select(row => row.Cells[0])]
            : header ?? [.. Enumerable.Range(1, size).Select(number => Invariant($"{number}"))];
        var graph = new GraphFile(file, "an adjacency matrix") { Source = source };
        foreach (var (name, row) in names.Zip(body))
            graph.AddNode(name, row.Line);
        int[] columns = ColumnOrder(file, header, names);
        foreach (var (node, (line, cells)) in body.Index())
        {
            cancellationToken.ThrowIfCancellationRequested();
            foreach (var (column, cell) in cells.Skip(hasSide ? 1 : 0).Index())
                graph.AddEntry(node, columns[column], AsNumber(cell), line);
        }
        graph.FinishEntries();
        string guessed = hasHeader || hasSide ? "" : ", who are numbered from 1";
        graph.Notes.Add(
            $"This is read as an adjacency matrix of {Prose.Count(size, "person", "people")}{guessed}. If it is an edge list, give `column: source=1` `column: target=2`."
        );
        return graph;
    }

    private static string AsNumber(string cell)
    {
        if (NumberColumn.LooksNumeric(cell) || !(Cells.IsMissing(cell) || Cells.IsYesOrNo(cell)))
            return cell;
        return Cells.YesOrNo(cell) == true ? "1" : "0";
    }

    private static (bool HasHeader, bool HasSide, int Size) Frame(InputFile file, IEnumerable<string[]> rows)
    {
        string[] top = rows.First();
        int height = rows.Count();
        int width = rows.Max(row => row.Length);
        bool IsLabel(string cell) => !NumberColumn.LooksNumeric(AsNumber(cell));

        // A blank corner may as well be a blank for no contact, in which case the row does not name everyone.
        bool namesAll = top.Length > 2 && top.Skip(1).Distinct().Count(cell => cell.Length > 0) == height - 1;
        bool isFramed =
            IsLabel(top[0]) || (top[0].Length == 0 && namesAll) || (top.Length == width - 1 && top.Distinct().Count() == top.Length);
        return (height - width) switch
        {
            0 when isFramed => (true, true, height - 1),
            0 => (false, false, height),
            1 => (true, false, width),
            -1 => (false, true, height),
            _ => throw file.Error(
                $"This seems to be an adjacency matrix, but it has {Prose.Count(height, "row")} and {Prose.Count(width, "column")}. It must be square."
            ),
        };
    }

    // R leaves the corner out.
    private static string[] HeaderOf(string[] top, int size, bool hasSide) => hasSide && top.Length > size ? top[1..] : top;

    // The node of each column. R may have made a name of a label, as X7 of 7.
    private static int[] ColumnOrder(InputFile file, string[]? header, string[] names)
    {
        var nodes = names.Index().ToDictionary(each => each.Item, each => each.Index);
        if (header is not null && header.Distinct().Count(nodes.ContainsKey) == names.Length)
            return [.. header.Select(name => nodes[name])];
        bool Matches(string above, string beside) =>
            Placeholder().IsMatch(above) || Header.Key(above) == Header.Key(beside) || Header.Key(above) == "x" + Header.Key(beside);
        if (header?.Zip(names).FirstOrDefault(pair => !Matches(pair.First, pair.Second)) is ({ } stranger, _))
        {
            throw file.Error(
                $"This seems to be an adjacency matrix, but the column {Prose.Quote(stranger)} has no row of its name. Rows and columns must be the same people."
            );
        }

        return [.. Enumerable.Range(0, names.Length)];
    }

    [GeneratedRegex(@"^(V|X|,)?[0-9]+$")]
    private static partial Regex Placeholder();
}
