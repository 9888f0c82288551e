using Sirkit.Data.Tables;
using Sirkit.Networks;

namespace Sirkit.Data.Networks;

/// <summary>Reads an edge list. A row with one name is a node without contacts.</summary>
internal sealed class EdgeList(InputFile file, RowSource source, TableOptions options, List<string> warnings)
{
    private readonly NetworkBuilder _builder = new();

    /// <param name="file">The file.</param>
    /// <param name="options">Its columns source and target may be mapped to a header, or to a number from 1.</param>
    /// <param name="hasHeader">Null to judge from the file.</param>
    /// <param name="nodes">The number in all, if some have no row.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static ContactNetwork Read(
        InputFile file,
        TableOptions options,
        bool? hasHeader,
        int? nodes,
        CancellationToken cancellationToken
    ) =>
        TableReader.FromSources(file, options, (sources, warnings) =>
            new EdgeList(file, EdgeRows.Choose(file, sources, options), options, warnings).Read(hasHeader, nodes, cancellationToken)
        );

    private ContactNetwork Read(bool? hasHeader, int? nodes, CancellationToken cancellationToken)
    {
        var columns = EdgeColumns.Find(file, source, options, hasHeader, warnings);
        var (header, opening) = (columns.Header, columns.Opening);
        var filter =
            header is not null
                ? new RowFilter(
                    new Table(file, header, EdgeColumns.Layout, options with { Columns = new Dictionary<string, string>() }, warnings)
                )
            : options.Where.Count == 0 ? null
            : throw file.Error(
                "The edge list has no header, so --where has no column to go by. If its first row is one, give --header yes."
            );
        List<int> notes = [],
            halves = [],
            comments = [];
        bool hasBegun = header is not null;
        int mentions = 0;
        foreach (var row in source.Rows)
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (row.Line <= header?.Line || row.Count == 0)
                continue;
            if (EdgeRows.IsComment(row))
            {
                if (hasBegun && row.Count > 1 && source.Delimiter != ' ')
                    comments.Add(row.Line);
                continue;
            }
            hasBegun = true;
            ReadOnlySpan<char> first = Name(row[columns.First]),
                second = Name(row[columns.Second]);
            if (IsNote(row, columns) || (first.IsEmpty && second.IsEmpty))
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
        Warn(notes, halves, comments, mentions == 1 ? opening : null);
        return _builder.Build(Path.GetFileName(file.Name), warnings, nodes, cancellationToken);
    }

    // One empty cell makes pandas write a whole column of whole numbers as 7.0.
    private static ReadOnlySpan<char> Name(ReadOnlySpan<char> cell) =>
        cell is [_, .., '.', '0'] && !cell[..^2].ContainsAnyExceptInRange('0', '9') ? cell[..^2] : cell;

    private static bool Mentions(string[] names, ReadOnlySpan<char> name) => name.SequenceEqual(names[0]) || name.SequenceEqual(names[1]);

    // Nan and Na are names too.
    private static bool IsMissing(ReadOnlySpan<char> name) =>
        name is not [>= '0' and <= '9', ..] && name is not ("Nan" or "Na") && Cells.IsMissing(name);

    // Prose alone on a line, or the header over again.
    private bool IsNote(Row row, EdgeColumns columns) =>
        (row.Count == 1 && (row[0].Count(' ') > 1 || row[0].Contains(": ", StringComparison.Ordinal)))
        || (row[0].EndsWith(':') && source.Delimiter == ' ')
        || (
            columns.Header is { } header
            && header.Names.Count > Math.Max(columns.First, columns.Second)
            && row[columns.First].SequenceEqual(header.Names[columns.First])
            && row[columns.Second].SequenceEqual(header.Names[columns.Second])
        );

    // An empty target is how a node without contacts is written. Any other missing name is worth a warning.
    private void AddHalf(ReadOnlySpan<char> first, ReadOnlySpan<char> second, int line, List<int> halves)
    {
        if (!IsMissing(first) || !IsMissing(second))
            _builder.Add(IsMissing(first) ? second : first);
        if (!second.IsEmpty || IsMissing(first))
            halves.Add(line);
    }

    private void Warn(List<int> notes, List<int> halves, List<int> comments, string[]? opening)
    {
        if (notes.Count > 0)
            warnings.Add($"Left out {Table.Lines(notes)}, where there is no edge.");
        if (comments.Count > 0)
            warnings.Add($"Left out {Table.Lines(comments)} as a comment. If the # or % is part of a name, put that name in quotes.");
        if (halves.Count > 0)
            warnings.Add($"On {Table.Lines(halves)} a name is missing, so there is no edge.");
        if (opening is not null)
        {
            warnings.Add(
                $"The first row, {Prose.Quote(opening[0])} and {Prose.Quote(opening[1])}, is taken as an edge, but neither name comes again. If it is a header, give --header yes."
            );
        }

        if (_builder.HasTwoSides)
        {
            warnings.Add(
                "No name is in both columns. If one holds times, places or row numbers, pick the people's with --column source=N --column target=N."
            );
        }

        if (
            _builder
                .Names.Take(1_000_000)
                .GroupBy(name => name.TrimEnd('.'), StringComparer.OrdinalIgnoreCase)
                .FirstOrDefault(same => same.Count() > 1) is
            { } alike
        )
        {
            warnings.Add(
                $"Names that differ only in case or a full stop, such as {Prose.List(alike.Select(Prose.Quote))}, count as different people."
            );
        }
    }
}
