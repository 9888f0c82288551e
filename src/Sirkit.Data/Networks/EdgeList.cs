using Sirkit.Data.Tables;
using Sirkit.Networks;

namespace Sirkit.Data.Networks;

/// <summary>Reads an edge list. A row with one name is a node without contacts.</summary>
internal sealed class EdgeList(InputFile file, RowSource source, TableOptions options, List<string> warnings)
{
    private static readonly TableLayout Layout = new(
        [
            new("source", "from", "node1", "id1", "person1", "name1", "user1", "user1id", "ego", "infector", "src", "nodea", "persona", "v1"),
            new("target", "to", "node2", "id2", "person2", "name2", "user2", "user2id", "alter", "infectee", "contact", "dst", "nodeb", "personb", "v2"),
        ],
        ["source", "target"],
        []
    );

    private readonly NetworkBuilder _builder = new();
    private (int First, int Second) _columns = (0, 1);

    /// <param name="file">The file.</param>
    /// <param name="options">Its columns source and target may be mapped to a header, or to a number from 1.</param>
    /// <param name="hasHeader">Null to judge from the file.</param>
    /// <param name="nodes">The number in all, if some have no row.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static ContactNetwork Read(InputFile file, TableOptions options, bool? hasHeader, int? nodes, CancellationToken cancellationToken) =>
        TableReader.FromSources(file, options, (sources, warnings) => new EdgeList(file, EdgeRows.Choose(file, sources, options), options, warnings).Read(hasHeader, nodes, cancellationToken));

    private ContactNetwork Read(bool? hasHeader, int? nodes, CancellationToken cancellationToken)
    {
        var (header, opening) = FindHeader(hasHeader);
        var filter = header is not null ? new RowFilter(new Table(file, header, Layout, options with { Columns = new Dictionary<string, string>() }, warnings))
            : options.Where.Count == 0 ? null
            : throw file.Error("The edge list has no header, so --where has no column to go by. If its first row is one, give --header yes.");
        List<int> notes = [],
            halves = [];
        int mentions = 0;
        foreach (var row in source.Rows)
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (row.Line <= header?.Line || row.Count == 0 || EdgeRows.IsComment(row))
                continue;
            ReadOnlySpan<char> first = row[_columns.First],
                second = row[_columns.Second];
            if (IsNote(row, header) || (first.IsEmpty && second.IsEmpty))
                notes.Add(row.Line);
            else if (filter?.Keeps(row) == false)
                continue;
            else if (!IsMissing(first) && !IsMissing(second))
                _builder.Add(first, second);
            else
                AddHalf(first, second, row.Line, halves);
            mentions += opening is not null && (Mentions(opening, first) || Mentions(opening, second)) ? 1 : 0;
        }
        filter?.Finish();
        Warn(notes, halves, mentions == 1 ? opening : null);
        return _builder.Build(Path.GetFileName(file.Name), warnings, nodes, cancellationToken);
    }

    private static bool Mentions(string[] names, ReadOnlySpan<char> name) => name.SequenceEqual(names[0]) || name.SequenceEqual(names[1]);

    private static bool IsMissing(ReadOnlySpan<char> name) => name is [] or "NA" or "N/A" or "#N/A" or "NaN" or "?" or "-" or ".";

    // Prose alone on a line, or the header over again.
    private bool IsNote(Row row, Header? header) =>
        (row.Count == 1 && (row[0].Count(' ') > 1 || row[0].Contains(": ", StringComparison.Ordinal)))
        || (row[0].EndsWith(':') && source.Delimiter == ' ')
        || (header is not null && header.Names.Count > Math.Max(_columns.First, _columns.Second) && row[_columns.First].SequenceEqual(header.Names[_columns.First]) && row[_columns.Second].SequenceEqual(header.Names[_columns.Second]));

    // An empty target is how a node without contacts is written. Any other missing name is worth a warning.
    private void AddHalf(ReadOnlySpan<char> first, ReadOnlySpan<char> second, int line, List<int> halves)
    {
        if (!IsMissing(first) || !IsMissing(second))
            _builder.Add(IsMissing(first) ? second : first);
        if (!second.IsEmpty || IsMissing(first))
            halves.Add(line);
    }

    // Returns the header, or else the first row's two names if they might be one after all.
    private (Header? Header, string[]? Opening) FindHeader(bool? hasHeader)
    {
        if (options.Columns.Keys.FirstOrDefault(name => Header.Key(name) is not ("source" or "target")) is { } other)
            throw new InputException($"--column cannot map {Prose.Quote(other)}. The names are source and target, as in --column source=HEADER.");
        int? Numbered(string field) => int.TryParse(options.Columns.FirstOrDefault(pair => Header.Key(pair.Key) == field).Value, null, out int number) && number is > 0 and <= Row.MostCells ? number - 1 : null;
        _columns = (Numbered("source") ?? 0, Numbered("target") ?? 1);
        bool isNamed = options.Columns.Values.Any(name => !int.TryParse(name, null, out _));
        if (hasHeader != false && (isNamed || options.Columns.Count == 0) && Header.Find(source, Layout, options) is { Score: >= 6 } known)
        {
            _columns = (known.Matches(Layout.Fields[0], options)[0], known.Matches(Layout.Fields[1], options)[0]);
            return (known, null);
        }
        if (isNamed)
            throw file.Error("No row has both of the columns that --column names. Map both source and target, to headers or to numbers from 1.");
        if (_columns.First == _columns.Second)
            throw new InputException("--column gives source and target the same column. Map both.");

        var rows = source.Rows.Where(row => row.Count > 1 && !EdgeRows.IsComment(row)).Take(200).Select(row => (row.Line, Cells: row.ToArray())).ToList();
        if (rows.Count == 0)
            throw file.Error("No line has two names. Write each edge as two names with a comma, a tab or a space between them.");
        string[] top = rows[0].Cells;
        bool IsLabel(int column) =>
            !NumberColumn.LooksNumeric(top[column]) && !Cells.IsMissing(top[column]) && rows.Count > 1 && rows.Skip(1).Select(row => row.Cells.ElementAtOrDefault(column) ?? "").Where(cell => !Cells.IsMissing(cell)).ToList() is [_, ..] below && below.TrueForAll(NumberColumn.LooksNumeric);
        string[] names = [top.ElementAtOrDefault(_columns.First) ?? "", top.ElementAtOrDefault(_columns.Second) ?? ""];
        if (hasHeader ?? (Enumerable.Range(0, top.Length).Any(IsLabel) && !names.Any(NumberColumn.LooksNumeric)))
        {
            if (hasHeader is null && options.Columns.Count == 0 && top.Length > 2)
                warnings.Add($"The edges are taken from the columns {Prose.Quote(names[0])} and {Prose.Quote(names[1])}. --column source=HEADER --column target=HEADER picks others.");
            return (new Header(source, rows[0].Line, top), null);
        }
        return (null, hasHeader is null && rows.Count > 1 && !names.Any(NumberColumn.LooksNumeric) ? names : null);
    }

    private void Warn(List<int> notes, List<int> halves, string[]? opening)
    {
        if (notes.Count > 0)
            warnings.Add($"Left out {Table.Lines(notes)}, where there is no edge.");
        if (halves.Count > 0)
            warnings.Add($"On {Table.Lines(halves)} a name is missing, so there is no edge.");
        if (opening is not null)
            warnings.Add($"The first row, {Prose.Quote(opening[0])} and {Prose.Quote(opening[1])}, is taken as an edge, but neither name comes again. If it is a header, give --header yes.");
        if (_builder.Names.Take(1_000_000).GroupBy(name => name, StringComparer.OrdinalIgnoreCase).FirstOrDefault(same => same.Count() > 1) is { } alike)
            warnings.Add($"Names that differ only in case, such as {Prose.List(alike.Select(Prose.Quote))}, count as different people.");
    }
}
