using Sirkit.Data.Tables;

namespace Sirkit.Data.Networks;

/// <summary>Finds an edge list's header and its two columns of names: as the user maps them, by their headers, or from what they hold.</summary>
internal sealed class EdgeColumnFinder(
    InputFile file,
    RowSource source,
    EdgeComments comments,
    TableOptions options,
    ContactOptions contacts
)
{
    private const string SourceNames = "from node1 id1 person1 name1 user1 user1id usera ego infector src nodea persona v1 i";
    private const string TargetNames = "to node2 id2 person2 name2 user2 user2id userb alter infectee contact dst nodeb personb v2 j";

    public static TableLayout Layout { get; } =
        new([new("source", SourceNames.Split(' ')), new("target", TargetNames.Split(' '))], ["source", "target"], []);

    private bool? HasHeader => contacts.HasHeader;

    private IEnumerable<Row> Data => source.Rows.Where(row => row.Count > 0 && !comments.IsComment(row));

    public EdgeColumns Find(List<string> warnings)
    {
        if (options.Columns.Keys.FirstOrDefault(name => Header.Key(name) is not ("source" or "target")) is { } other)
        {
            throw new InputException(
                $"`column` cannot map {Prose.Quote(other)}. The names are source and target, as in `column: source=HEADER`."
            );
        }

        OtherFormats.Refuse(file, Cells(source.Rows.Where(row => row.Count > 0)));
        var counts = HasHeader is null ? CountsLine.Find(Data) : null;
        var rows = Data.Where(row => row.Count > 1 && row.Line != counts?.Line)
            .Take(EdgeRows.RowsSearched)
            .Select(row => (row.Line, Cells: row.ToArray()))
            .ToList();
        bool isNamed = options.Columns.Values.Any(name => !int.TryParse(name, null, out _));
        if (HasHeader != false && (isNamed || options.Columns.Count == 0) && Header.Find(source, Layout, options) is { Score: >= 6 } known)
        {
            known = Aligned(known, rows);
            int from = known.Matches(Layout.Fields[0], options)[0];
            int to = known.Matches(Layout.Fields[1], options)[0];
            return Apart(new(from, to, known) { Weights = Locate(contacts.Weights, known, []), Times = Locate(contacts.Times, known, []) });
        }
        if (isNamed)
        {
            throw file.Error(
                "No row has both of the columns that `column` names. Map both source and target, to headers or to numbers from 1."
            );
        }

        if (rows.Count == 0)
            throw file.Error("No line has two names. Write each edge as two names with a comma, a tab or a space between them.");
        var top = Aligned(new Header(source, rows[0].Line, rows[0].Cells), rows);
        return Apart(Guess(top, [.. rows.Select(row => row.Cells)], warnings) with { Counts = counts });
    }

    private static List<string[]> Cells(IEnumerable<Row> rows) => [.. rows.Take(EdgeRows.RowsSearched).Select(row => row.ToArray())];

    // R writes each row's number first, and leaves the header a cell short.
    private static Header Aligned(Header header, List<(int Line, string[] Cells)> rows) =>
        rows.FindAll(row => row.Line > header.Line) is [_, _, ..] below
        && below.TrueForAll(row => row.Cells.Length == header.Names.Count + 1 && row.Cells[0].All(char.IsAsciiDigit))
        && below.DistinctBy(row => row.Cells[0]).Count() == below.Count
        && !header.Names.Any(NumberColumn.LooksNumeric)
            ? new Header(header.Source, header.Line, ["", .. header.Names])
            : header;

    // A word above a column of numbers or dates.
    private static bool IsLabel(Header top, List<string[]> rows, int column)
    {
        static bool IsValue(string cell) => NumberColumn.LooksNumeric(cell) || DateText.LooksLikeDate(cell);
        var below = rows.Skip(1)
            .Where(row => !Clutter.IsTotalLabel(row[0]))
            .Select(row => row.ElementAtOrDefault(column) ?? "")
            .Where(cell => !Tables.Cells.IsMissing(cell))
            .ToList();
        return !IsValue(top.Names[column]) && !Tables.Cells.IsMissing(top.Names[column]) && below.Count > 0 && below.TrueForAll(IsValue);
    }

    private static EdgeColumns Apart(EdgeColumns columns)
    {
        bool IsName(DetailColumn? detail) => detail?.Index == columns.First || detail?.Index == columns.Second;
        if (IsName(columns.Weights) || IsName(columns.Times) || (columns.Weights is not null && columns.Weights == columns.Times))
            throw new InputException("The source, the target, `weights` and `times` must each have a column of their own.");
        return columns;
    }

    // A number is a column's own, unless it heads another.
    private DetailColumn? Locate(string? name, Header top, List<string[]> rows)
    {
        if (name is null)
            return null;
        int width = rows.Select(row => row.Length).Append(top.Names.Count).Max();
        if (int.TryParse(name, null, out int number))
        {
            return number >= 1 && number <= width
                ? new(number - 1)
                : throw file.Error(Invariant($"There is no column {number}; the rows have {width}."));
        }

        if (HasHeader != false && top.Matches(name) is [var index])
            return new(index);
        int braces = rows.Select(row => Array.FindIndex(row, cell => cell.Contains($"'{name}':", StringComparison.Ordinal)))
            .FirstOrDefault(at => at > 1);
        if (braces > 0)
            return new(braces, name);
        string names = Prose.List(top.Names.Where(each => each.Length > 0).Select(Prose.Quote));
        throw new InputException(
            $"{file.Name}, line {top.Line}: There is no one column {Prose.Quote(name)} among {names}.{Prose.Suggest(name, top.Names)} Without a header, give the column's number from 1."
        );
    }

    private int? Numbered(string field)
    {
        string? mapped = options.Columns.FirstOrDefault(pair => Header.Key(pair.Key) == field).Value;
        return int.TryParse(mapped, null, out int number) && number is > 0 and <= Row.MostCells ? number - 1 : null;
    }

    private EdgeColumns Guess(Header top, List<string[]> rows, List<string> warnings)
    {
        int start = top.Names is ["", _, _, ..] && HasHeader != false ? 1 : 0;
        var weights = Locate(contacts.Weights, top, rows);
        var times = Locate(contacts.Times, top, rows);
        DetailColumn[] details = [.. new[] { weights, times }.OfType<DetailColumn>()];
        bool headsDetail = details.Any(detail =>
            detail.Key is null
            && new[] { contacts.Weights, contacts.Times }.Any(name =>
                name is not null && !int.TryParse(name, null, out _) && top.Matches(name).Contains(detail.Index)
            )
        );
        bool hasLabels = Enumerable.Range(0, top.Names.Count).Any(column => IsLabel(top, rows, column));
        bool mayLead = options.Columns.Count == 0 && times is null && weights?.Index is null or > 2;
        int timeColumns = mayLead ? LeadingTimes(top, start, HasHeader ?? hasLabels) : 0;
        bool hasTimeFirst = timeColumns > 0;
        int[] free = [.. Enumerable.Range(start + timeColumns, 4).Except(details.Select(detail => detail.Index))];
        int first = Numbered("source") ?? free[0];
        int second = Numbered("target") ?? free[1];
        if (first == second)
            throw new InputException("`column` gives source and target the same column. Map both.");

        string[] names = [top.Names.ElementAtOrDefault(first) ?? "", top.Names.ElementAtOrDefault(second) ?? ""];
        bool areWords = !names.Any(NumberColumn.LooksNumeric);
        bool isHeader = HasHeader ?? (start == 1 || headsDetail || (hasLabels && areWords));
        if (!isHeader && options.Columns.Count == 0 && details.Length == 0 && OtherFormats.IsAdjacencyList(rows))
        {
            throw file.Error(
                "The lines differ in length, as in an adjacency list, or where names have spaces. Write two names on each line with a comma between them, "
                    + "or if the rest of each line can be ignored, give `column: source=1` `column: target=2`."
            );
        }
        if (options.Columns.Count == 0 && rows.Exists(row => row.Length > start + 2 + details.Length && !row[2].StartsWith('{')))
        {
            warnings.Add(
                (hasTimeFirst ? "The first column seems to be a time, so the" : "The")
                    + Invariant(
                        $" edges are taken from columns {first + 1} and {second + 1}, which start {Prose.Quote(names[0])} and {Prose.Quote(names[1])}. "
                    )
                    + $"To pick others, give their numbers, as in {(hasTimeFirst ? "`column: source=1` `column: target=2`" : "`column: source=2` `column: target=3`")}."
            );
        }
        bool mayBeHeader =
            !isHeader && HasHeader is null && rows.Count > 1 && (names is ["0", "1"] || areWords) && names[0] is not ['(', ..];
        return new(first, second, isHeader ? top : null)
        {
            Opening = mayBeHeader ? names : null,
            Weights = weights,
            Times = times,
        };
    }

    // The number of columns of times before the names.
    private int LeadingTimes(Header top, int start, bool isHeader)
    {
        var candidates = top.Names.Skip(start).SkipLast(2);
        if (candidates.TakeWhile(isHeader ? TimedContacts.IsTimeHeader : TimedContacts.IsDateOrClock).Count() is > 0 and var count)
            return count;
        var data = Data.Where(row => row.Line > top.Line || (row.Line == top.Line && !isHeader));
        return candidates.Any() && TimedContacts.HaveTimeFirst(data, start, isHeader) ? 1 : 0;
    }
}
