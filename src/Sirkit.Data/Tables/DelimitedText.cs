using System.Text;
using nietras.SeparatedValues;

namespace Sirkit.Data.Tables;

/// <summary>A quote mark inside an unquoted cell, as in 5" disk, has swallowed a delimiter or a line end.</summary>
internal sealed class StrayQuoteException(int line) : Exception
{
    public int Line => line;
}

internal static class DelimitedText
{
    /// <summary>The file as split by each usual delimiter, the one least likely to split a cell by accident first.</summary>
    public static IEnumerable<RowSource> Sources(InputFile file, Encoding encoding, bool quotes) =>
        "\t;|,".Select(delimiter => new RowSource(null, delimiter, Read(file, encoding, delimiter, quotes)));

    private static IEnumerable<Row> Read(InputFile file, Encoding encoding, char delimiter, bool quotes)
    {
        using var text = new StreamReader(file.Open(), encoding, detectEncodingFromByteOrderMarks: true);
        var options = new SepReaderOptions(new Sep(delimiter))
        {
            HasHeader = false,
            DisableColCountCheck = true,
            DisableQuotesParsing = !quotes,
        };
        using var reader = Guard(file, () => options.From(text));
        var row = new Row();
        int line = 1;
        Func<bool> next = reader.MoveNext;
        while (Guard(file, next))
        {
            // Sep's own line numbers cannot be relied on for the first rows when there is no header.
            row.Start(line, reader.Current.Span is ['"', ..]);
            line += 1 + LineBreaks(reader.Current.Span);
            Fill(row, reader.Current, delimiter);
            yield return row;
        }
    }

    private static int LineBreaks(ReadOnlySpan<char> text) =>
        text.ContainsAny('\n', '\r') ? text.Count('\n') + text.Count('\r') - text.Count("\r\n") : 0;

    private static T Guard<T>(InputFile file, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is NotSupportedException or InvalidDataException)
        {
            throw file.Error(
                "A row runs to millions of characters. Check that this is a table, and that every quote mark is closed.",
                error
            );
        }
    }

    private static void Fill(Row row, SepReader.Row cells, char delimiter)
    {
        for (int index = 0; index < cells.ColCount && index <= Row.MostCells; index++)
        {
            var cell = Row.Trim(cells[index].Span);
            if (cell.Contains('"'))
                row.Add(Unquote(cell, delimiter, row.Line));
            else if (delimiter == ',' && cell is ['{', .., not '}'])
                row.Add(JoinBraces(cells, ref index));
            else
                row.Add(cell);
        }
    }

    private static ReadOnlySpan<char> Unquote(ReadOnlySpan<char> cell, char delimiter, int line)
    {
        // Spreadsheets are given ="1-2" to stop them from seeing a date.
        if (cell is ['"', .., '"'] or ['=', '"', .., '"'])
        {
            var inside = cell[(cell.IndexOf('"') + 1)..^1];
            return inside.Contains('"') ? inside.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : inside;
        }
        bool unclosed = cell[0] == '"' && cell.Count('"') % 2 == 1;
        return unclosed || cell.ContainsAny(delimiter, '\n', '\r') ? throw new StrayQuoteException(line) : cell;
    }

    // A chain typed as {1,2,1} without quotes is one cell.
    private static string JoinBraces(SepReader.Row cells, ref int index)
    {
        int first = index;
        int last = index;
        while (last + 1 < cells.ColCount && last - first < 1000 && Row.Trim(cells[last].Span) is not [.., '}'])
            last++;
        index = Row.Trim(cells[last].Span) is [.., '}'] ? last : first;
        return cells[first..(index + 1)].JoinToString(",");
    }
}
