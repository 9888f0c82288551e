using System.Globalization;
using Sirkit.Data.Networks.Formats;
using Sirkit.Data.Tables;
using Sirkit.Networks;

namespace Sirkit.Data.Networks;

/// <summary>Reads an edge list. A row with one name is a node without contacts.</summary>
internal sealed class EdgeList
{
    private readonly NetworkBuilder _builder = new();
    private readonly InputFile _file;
    private readonly RowSource _source;
    private readonly List<string> _warnings;
    private readonly EdgeComments _comments;
    private readonly EdgeColumns _columns;
    private readonly RowFilter? _filter;
    private readonly UnusedColumns _unused;
    private readonly ContactOptions _contacts;
    private readonly ContactColumns _details;
    private readonly List<int> _noteLines = [];
    private readonly List<int> _totalLines = [];
    private readonly List<int> _halfLines = [];
    private readonly List<int> _commentLines = [];

    // The rows that have a name from a first row which may be a header.
    private int _mentions;

    private EdgeList(InputFile file, RowSource source, TableOptions options, ContactOptions contacts, List<string> warnings)
    {
        _file = file;
        _source = source;
        _contacts = contacts;
        _warnings = warnings;
        _comments = new EdgeComments(source);
        _columns = new EdgeColumnFinder(file, source, _comments, options, contacts).Find(warnings);
        _filter = options.Where.Count == 0 ? null : Filter(options);
        _unused = new UnusedColumns(_columns, _filter?.Indexes ?? []);

        // Lists that grow by doubling would take three times the room.
        int rows = _filter is null ? Math.Min(file.Bytes.Count((byte)'\n') + 1, file.Bytes.Length / 4) : 0;
        _builder.Expect(rows);
        _details = new ContactColumns(Table.Bare(file, source, options, warnings), contacts, rows);
    }

    /// <param name="file">The file.</param>
    /// <param name="options">Its columns source and target may be mapped to a header, or to a number from 1.</param>
    /// <param name="contacts">What else to read.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static ContactNetwork Read(InputFile file, TableOptions options, ContactOptions contacts, CancellationToken cancellationToken)
    {
        ContactNetwork From(List<RowSource> sources, List<string> warnings)
        {
            var source = EdgeRows.Choose(file, sources);
            if (options.Columns.Count == 0 && AdjacencyMatrix.Read(file, source, cancellationToken) is { } matrix)
                return matrix.ToNetwork(options, contacts, warnings, cancellationToken);
            return new EdgeList(file, source, options, contacts, warnings).Read(contacts.Nodes, cancellationToken);
        }
        return TableReader.FromSources(file, options, From, cancellationToken);
    }

    /// <summary>One empty cell makes pandas write a whole column of whole numbers as 7.0, NumPy writes them as 7.000000000000000000e+00, and R some as 1e+05.</summary>
    public static ReadOnlySpan<char> Name(ReadOnlySpan<char> cell)
    {
        if (cell is [_, .., '.', '0'] && !cell[..^2].ContainsAnyExceptInRange('0', '9'))
            return cell[..^2];
        bool isScientific = cell is [_, '.', .., 'e', '+', _, _] or [_, 'e', '+', _, _];
        return
            isScientific
            && double.TryParse(cell, CultureInfo.InvariantCulture, out double number)
            && double.IsInteger(number)
            && number < 1e15
            ? number.ToString("F0", CultureInfo.InvariantCulture)
            : cell;
    }

    // Nan and Na are names too.
    private static bool IsMissing(ReadOnlySpan<char> name) =>
        name is not [>= '0' and <= '9', ..] && name is not ("Nan" or "Na") && Cells.IsMissing(name);

    private static bool IsTotal(ReadOnlySpan<char> first, ReadOnlySpan<char> second) =>
        Clutter.IsTotalLabel(first)
        && (second.IsEmpty || char.IsAsciiDigit(second[0]) || IsMissing(second) || Clutter.IsTotalLabel(second));

    private RowFilter Filter(TableOptions options)
    {
        if (_columns.Header is null && options.Where.Any(pair => !int.TryParse(pair.Key, null, out _)))
        {
            throw _file.Error(
                "The edge list has no header, so give `where` a column's number, as in `where: 3=1`. If its first row is a header, give `header: yes`."
            );
        }
        int width = _source.Rows.Where(row => !_comments.IsComment(row)).Take(EdgeRows.RowsSearched).Max(row => row.Count);
        var header = _columns.Header ?? Header.OfNumbers(_source, firstLine: 2, width);
        var layout = _columns.Header is null ? new TableLayout([], [], []) : EdgeColumnFinder.Layout;
        return new RowFilter(new Table(_file, header, layout, options with { Columns = new Dictionary<string, string>() }, _warnings));
    }

    private ContactNetwork Read(int? nodes, CancellationToken cancellationToken)
    {
        bool hasBegun = _columns.Header is not null;
        foreach (var row in _source.Rows)
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (row.Line <= _columns.Header?.Line || row.Count == 0 || row.Line <= _columns.Counts?.Line)
                continue;
            if (!_comments.IsComment(row))
            {
                hasBegun = true;
                Add(row);
            }
            else if (MayBeEdge(row, hasBegun))
            {
                _commentLines.Add(row.Line);
            }
        }
        _filter?.Finish();
        _builder.Details = _details.Finish();
        _warnings.AddRange([.. _unused.Warnings(_comments, _contacts), .. RowWarnings(), .. NameWarnings(nodes)]);
        _warnings.AddRange(_builder.AddOthers(_contacts.Others));
        return _builder.Build(Path.GetFileName(_file.Name), _warnings, nodes, cancellationToken);
    }

    private bool MayBeEdge(Row comment, bool hasBegun) =>
        comment.Count > 1
        && (EdgeComments.IsMarkedWithSpace(comment) ? hasBegun && _source.Delimiter != ' ' : hasBegun || _source.Delimiter != ' ');

    private void Add(Row row)
    {
        var first = Name(row[_columns.First]);
        var second = Name(row[_columns.Second]);
        if (Cells.IsError(first) || Cells.IsError(second))
        {
            throw new InputException(
                $"{_file.Name}, line {row.Line}: {Cells.ErrorCause((Cells.IsError(first) ? first : second).ToString())}"
            );
        }

        bool isTotal =
            IsTotal(first, second)
            || (_columns.First > 0 && Clutter.IsTotalLabel(row[0]))
            || (first.IsEmpty && Clutter.IsTotalLabel(second));
        if (isTotal)
            _totalLines.Add(row.Line);
        else if (IsNote(row) || (first.IsEmpty && second.IsEmpty))
            _noteLines.Add(row.Line);
        else if (_filter?.Keeps(row) != false)
            AddNames(first, second, row);
    }

    private void AddNames(ReadOnlySpan<char> first, ReadOnlySpan<char> second, Row row)
    {
        _unused.Note(row);
        if (
            _columns.Opening is [var one, var other]
            && (first.SequenceEqual(one) || first.SequenceEqual(other) || second.SequenceEqual(one) || second.SequenceEqual(other))
        )
        {
            _mentions++;
        }

        if (!IsMissing(first) && !IsMissing(second))
        {
            _builder.Add(first, second);
            _details.Weights?.Add(_columns.Weights!.In(row), row.KindOf(_columns.Weights.Index), row.Line);
            _details.Times?.Add(_columns.Times!.In(row), row.KindOf(_columns.Times.Index), row.Line);
            return;
        }

        // An empty target is how a node without contacts is written. Any other missing name is worth a warning.
        if (!IsMissing(first) || !IsMissing(second))
            _builder.Add(IsMissing(first) ? second : first);
        if (!second.IsEmpty || IsMissing(first))
            _halfLines.Add(row.Line);
    }

    // Prose alone on a line, or the header over again.
    private bool IsNote(Row row) =>
        (row.Count == 1 && row[0] is not ['(', ..] && (row[0].Count(' ') > 1 || row[0].Contains(": ", StringComparison.Ordinal)))
        || (row[0].EndsWith(':') && _source.Delimiter == ' ')
        || (
            _columns.Header is { } header
            && header.Names.Count > Math.Max(_columns.First, _columns.Second)
            && row[_columns.First].SequenceEqual(header.Names[_columns.First])
            && row[_columns.Second].SequenceEqual(header.Names[_columns.Second])
        );

    private IEnumerable<string> RowWarnings()
    {
        if (_columns.Counts is { } counts)
            yield return $"Left out line {counts.Line}, which counts the nodes or edges below it. If it is an edge, give `header: no`.";
        if (_noteLines.Count > 0)
            yield return $"Left out {Table.Lines(_noteLines)}, where there is no edge.";
        if (_totalLines.Count > 0)
            yield return $"Left out {Table.Lines(_totalLines)} as totals.";
        if (_commentLines.Count > 0)
            yield return $"Left out {Table.Lines(_commentLines)} as a comment. If the # or % is part of a name, put that name in quotes.";
        if (_halfLines.Count > 0)
            yield return $"On {Table.Lines(_halfLines)} a name is missing, so there is no edge.";
        if (_columns.Opening is [var one, var other] && _mentions == 1)
        {
            yield return $"The first row, {Prose.Quote(one)} and {Prose.Quote(other)}, is taken as an edge, but neither name comes again. "
                + "If it is a header, give `header: yes`.";
        }
    }

    private IEnumerable<string> NameWarnings(int? nodes)
    {
        if (_columns.Counts is { } counts && nodes is null && _filter is null && counts.Nodes > _builder.Names.Count)
        {
            yield return Invariant(
                $"The edges name only {Prose.Count(_builder.Names.Count, "node")}. To add those without contacts, give `nodes: {counts.Nodes}`."
            );
        }

        if (_builder.HasTwoSides)
        {
            yield return "No name is in both columns, as in a bipartite network. If one holds times, places or row numbers, "
                + "pick the people's with `column: source=N` `column: target=N`.";
        }
        var spellings = _builder.Names.Take(1_000_000).GroupBy(name => name.TrimEnd('.'), Spelling.Comparer);
        if (spellings.FirstOrDefault(same => same.Count() > 1) is { } alike)
        {
            yield return $"Names that differ only in case, Unicode form or a full stop, such as {Prose.List(alike.Select(Prose.Quote))}, "
                + "count as different people.";
        }
    }
}
