using Sirkit.Data.Workbooks;

namespace Sirkit.Data.Tables;

/// <summary>The one reader of tables: finds the sheet or delimiter and the header, then keeps the rows that are data.</summary>
internal static class TableReader
{
    public static Table Read(InputFile file, TableLayout layout, TableOptions options, CancellationToken cancellationToken = default) =>
        FromSources(
            file,
            options,
            (sources, warnings) => Read(file, sources, layout, options, warnings, cancellationToken),
            cancellationToken
        );

    /// <summary>Gives a reader the ways to see a file as rows, and any warnings so far; and again without quoting, if a quote mark is stray.</summary>
    public static T FromSources<T>(
        InputFile packed,
        TableOptions options,
        Func<List<RowSource>, List<string>, T> read,
        CancellationToken cancellationToken
    )
    {
        var (file, sheet) = PackedFile.Unpack(packed, options.Sheet, cancellationToken);
        if (Workbook.IsWorkbook(file))
            return read(Workbook.Sources(file, sheet), []);
        if (sheet is not null)
            throw file.Error("This is a text file, which has no sheets. Leave out `sheet`.");

        List<string> warnings = [];
        var encoding = TextDecoder.Detect(file, options.Encoding, warnings);
        int? strayLine = null;
        foreach (bool quotes in (bool[])[true, false])
        {
            try
            {
                return read([.. DelimitedText.Sources(file, encoding, quotes), SpacedText.Source(file, encoding)], [.. warnings]);
            }
            catch (StrayQuoteException stray)
            {
                strayLine ??= stray.Line;
            }
        }
        throw new InputException(
            $"{file.Name}, line {strayLine}: A quote mark is not closed. Close it, or double it inside a quoted cell."
        );
    }

    private static Table Read(
        InputFile file,
        List<RowSource> sources,
        TableLayout layout,
        TableOptions options,
        List<string> warnings,
        CancellationToken cancellationToken
    )
    {
        var header = ChooseHeader(file, sources, layout, options);
        header = layout.LacksHeader ? Header.OfNumbers(header.Source, header.Line, WidthBelow(header)) : header.WithRowNames();
        var table = new Table(file, header, layout, options, warnings);
        if (layout.KeepsRejected && options.Where.Count > 0)
            table.Rejected = new Table(file, header, layout, options, []);

        var filter = new RowFilter(table);
        var clutter = new Clutter(table, filter.Indexes, layout);
        bool isList = layout.MayBeList && header.Names.Count == 1;
        var rows = header.Source.Rows.Where(row =>
        {
            cancellationToken.ThrowIfCancellationRequested();
            return row.Line > header.Line && row.Count > 0 && !((layout.LacksHeader || isList) && row[0] is ['#'] or ['#', ' ', ..]);
        });
        foreach (var row in layout.IsOwn || layout.LacksHeader || isList ? rows : clutter.DataAmong(rows))
        {
            if (filter.Keeps(row))
                table.Add(row);
            else
                table.Rejected?.Add(row);
        }
        clutter.Finish();
        filter.Finish();
        return table;
    }

    private static int WidthBelow(Header header) =>
        Math.Min(Row.MostCells, header.Source.Rows.Where(row => row.Line >= header.Line).Take(200).Max(row => row.Count));

    private static Header ChooseHeader(InputFile file, List<RowSource> sources, TableLayout layout, TableOptions options)
    {
        List<Header> headers = [];
        StrayQuoteException? stray = null;
        foreach (var source in sources)
        {
            // Spaces come last, and count only where no delimiter splits the header.
            if (source.Delimiter == ' ' && (headers.Exists(IsSplit) || !SpacedText.IsTable(source)))
                continue;
            try
            {
                if (Header.Find(source, layout, options) is { } header)
                    headers.Add(header);
            }
            catch (StrayQuoteException error)
            {
                // Under the wrong delimiter, well-placed quotes look stray too.
                stray = error;
            }
        }

        // With no known name to go by, decimal commas can make a row of numbers look wider than the header; so the other delimiters come first.
        var best = headers.MaxBy(header => (header.Score, header.Score == 0 ? Math.Min(2, header.Names.Count) : header.Names.Count));
        if (headers is [.., { Source.Delimiter: ' ' } spaced] && !(layout.MayBeList && spaced.Names.Count == 1))
            return spaced;
        if (stray is not null && (best is null || best.Score == 0))
            throw stray;
        if (best is null)
            throw file.Error("The file is empty.");
        if (best.Names.Count > Row.MostCells)
            throw file.Error($"There are more than {Prose.Count(Row.MostCells)} columns, which is the limit.");

        var rivals = headers
            .Where(header => header.Source.Sheet is not null && (header == best || header.Score >= Math.Min(5, Math.Max(1, best.Score))))
            .ToList();
        return rivals.Count < 2
            ? best
            : throw file.Error(
                $"The sheets {Prose.List(rivals.Select(header => Prose.Quote(header.Source.Sheet!)))} could each be the data. Choose one with `sheet`."
            );
    }

    // In a table split at spaces, a row with decimal commas can pass for a header with commas between its cells.
    private static bool IsSplit(Header header) =>
        header.Names.Count > 1
        && (header.Score > 0 || header.Source.Rows.First(row => row.Count > 0).Count > 1 || header.Source.Delimiter != ',');
}
