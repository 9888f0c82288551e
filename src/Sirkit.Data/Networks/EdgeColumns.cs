using Sirkit.Data.Tables;

namespace Sirkit.Data.Networks;

/// <summary>Which of an edge list's columns hold the names, and whether it has a header.</summary>
/// <param name="First">From 0.</param>
/// <param name="Second">Likewise.</param>
/// <param name="Header">Null if there is none.</param>
/// <param name="Opening">Without one, the first row's two names if they might be a header after all.</param>
internal sealed record EdgeColumns(int First, int Second, Header? Header, string[]? Opening = null)
{
    public static TableLayout Layout { get; } =
        new(
            [
                new(
                    "source",
                    "from",
                    "node1",
                    "id1",
                    "person1",
                    "name1",
                    "user1",
                    "user1id",
                    "usera",
                    "ego",
                    "infector",
                    "src",
                    "nodea",
                    "persona",
                    "v1"
                ),
                new(
                    "target",
                    "to",
                    "node2",
                    "id2",
                    "person2",
                    "name2",
                    "user2",
                    "user2id",
                    "userb",
                    "alter",
                    "infectee",
                    "contact",
                    "dst",
                    "nodeb",
                    "personb",
                    "v2"
                ),
            ],
            ["source", "target"],
            []
        );

    public static EdgeColumns Find(InputFile file, RowSource source, TableOptions options, bool? hasHeader, List<string> warnings)
    {
        if (options.Columns.Keys.FirstOrDefault(name => Header.Key(name) is not ("source" or "target")) is { } other)
        {
            throw new InputException(
                $"--column cannot map {Prose.Quote(other)}. The names are source and target, as in --column source=HEADER."
            );
        }

        OtherFormats.Refuse(file, [.. source.Rows.Where(row => row.Count > 0).Take(EdgeRows.RowsSearched).Select(row => row.ToArray())]);
        var rows = source
            .Rows.Where(row => row.Count > 1 && !EdgeRows.IsComment(row))
            .Take(EdgeRows.RowsSearched)
            .Select(row => (row.Line, Cells: row.ToArray()))
            .ToList();
        bool isNamed = options.Columns.Values.Any(name => !int.TryParse(name, null, out _));
        if (hasHeader != false && (isNamed || options.Columns.Count == 0) && Header.Find(source, Layout, options) is { Score: >= 6 } known)
        {
            known = Aligned(known, rows);
            if (known.Matches("weight").Length > 0)
                warnings.Add("The weights are ignored: every row is an edge like any other, even with a weight of 0.");
            return new(known.Matches(Layout.Fields[0], options)[0], known.Matches(Layout.Fields[1], options)[0], known);
        }
        if (isNamed)
        {
            throw file.Error(
                "No row has both of the columns that --column names. Map both source and target, to headers or to numbers from 1."
            );
        }

        return rows.Count > 0
            ? Guess(
                file,
                Aligned(new Header(source, rows[0].Line, rows[0].Cells), rows),
                [.. rows.Select(row => row.Cells)],
                options,
                hasHeader,
                warnings
            )
            : throw file.Error("No line has two names. Write each edge as two names with a comma, a tab or a space between them.");
    }

    // R writes each row's number first, and leaves the header a cell short.
    private static Header Aligned(Header header, List<(int Line, string[] Cells)> rows) =>
        rows.FindAll(row => row.Line > header.Line) is [_, _, ..] below
        && below.TrueForAll(row => row.Cells.Length == header.Names.Count + 1 && row.Cells[0].All(char.IsAsciiDigit))
        && below.DistinctBy(row => row.Cells[0]).Count() == below.Count
        && !header.Names.Any(NumberColumn.LooksNumeric)
            ? new Header(header.Source, header.Line, ["", .. header.Names])
            : header;

    private static EdgeColumns Guess(
        InputFile file,
        Header top,
        List<string[]> rows,
        TableOptions options,
        bool? hasHeader,
        List<string> warnings
    )
    {
        int? Numbered(string field) =>
            int.TryParse(options.Columns.FirstOrDefault(pair => Header.Key(pair.Key) == field).Value, null, out int number)
            && number is > 0 and <= Row.MostCells
                ? number - 1
                : null;
        int index = top.Names is ["", _, _, ..] && hasHeader != false ? 1 : 0;
        (int first, int second) = (Numbered("source") ?? index, Numbered("target") ?? index + 1);
        if (first == second)
            throw new InputException("--column gives source and target the same column. Map both.");
        bool IsLabel(int column) =>
            !NumberColumn.LooksNumeric(top.Names[column])
            && !Cells.IsMissing(top.Names[column])
            && rows.Skip(1).Select(row => row.ElementAtOrDefault(column) ?? "").Where(cell => !Cells.IsMissing(cell)).ToList()
                is [_, ..] below
            && below.TrueForAll(NumberColumn.LooksNumeric);
        string[] names = [top.Names.ElementAtOrDefault(first) ?? "", top.Names.ElementAtOrDefault(second) ?? ""];
        bool isHeader = hasHeader
            ?? (index == 1 || (Enumerable.Range(0, top.Names.Count).Any(IsLabel) && !names.Any(NumberColumn.LooksNumeric)));
        if (!isHeader && options.Columns.Count == 0 && OtherFormats.IsAdjacencyList(rows))
        {
            throw file.Error(
                "The lines differ in length, as in an adjacency list, or where names have spaces. Write two names on each line with a comma between them, "
                    + "or if the rest of each line can be ignored, give --column source=1 --column target=2."
            );
        }
        if (options.Columns.Count == 0 && rows.Exists(row => row.Length > index + 2 && !row[2].StartsWith('{')))
        {
            warnings.Add(
                Invariant(
                    $"The edges are taken from columns {first + 1} and {second + 1}, which start {Prose.Quote(names[0])} and {Prose.Quote(names[1])}, and the rest are ignored. "
                ) + "To pick others, give their numbers, as in --column source=2 --column target=3."
            );
        }
        return new(
            first,
            second,
            isHeader ? top : null,
            !isHeader && hasHeader is null && rows.Count > 1 && (names is ["0", "1"] || !names.Any(NumberColumn.LooksNumeric))
                ? names
                : null
        );
    }
}
