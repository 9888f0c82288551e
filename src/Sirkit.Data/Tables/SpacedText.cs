using System.Text;

namespace Sirkit.Data.Tables;

/// <summary>Text split at spaces, as R's write.table, NumPy and networkx write it. Quotes and brackets keep a cell together.</summary>
internal static class SpacedText
{
    private const int RowsChecked = 200;

    public static RowSource Source(InputFile file, Encoding encoding) => new(null, ' ', Read(file, encoding));

    /// <summary>Whether the rows line up as a table, and are not just one column of texts that have spaces in them.</summary>
    public static bool IsTable(RowSource source)
    {
        var rows = source
            .Rows.Where(row => row.Count > 0 && row[0] is not ['#', ..])
            .Take(RowsChecked)
            .Select(row => row.ToArray())
            .ToList();
        if (rows is not [var header, var first, ..] || first.Length < 2 || first.Length - header.Length is not (0 or 1))
            return false;
        return rows.Skip(1).All(row => row.Length == first.Length) && !DateText.LooksLikeDate(string.Join(' ', first));
    }

    private static IEnumerable<Row> Read(InputFile file, Encoding encoding)
    {
        using var text = new StreamReader(file.Open(), encoding, detectEncodingFromByteOrderMarks: true);
        var row = new Row();
        for (int line = 1; text.ReadLine() is { } words; line++)
        {
            row.Start(line, words is ['"', ..]);
            AddWords(row, words);
            yield return row;
        }
    }

    private static void AddWords(Row row, ReadOnlySpan<char> text)
    {
        while (!(text = text.TrimStart()).IsEmpty && row.Count <= Row.MostCells)
        {
            if (text[0] == '"' && text[1..].IndexOf('"') is >= 0 and var inside)
            {
                row.Add(text.Slice(1, inside));
                text = text[(inside + 2)..];
            }
            else if (BracketedLength(text) is { } bracketed)
            {
                row.Add(text[..bracketed]);
                text = text[bracketed..].TrimStart(",;");
            }
            else
            {
                int length = text.IndexOfAny(' ', '\t', '\u00A0') is >= 0 and var space ? space : text.Length;
                row.Add(text[..length]);
                text = text[length..];
            }
        }
    }

    // Of a tuple such as (0, 1), or a dictionary of attributes; null unless the text starts with a whole one.
    private static int? BracketedLength(ReadOnlySpan<char> text)
    {
        if (text[0] is not ('(' or '{'))
            return null;
        int depth = 0;
        for (int index = 0; index < text.Length; index++)
        {
            if (text[index] is '(' or '{')
                depth++;
            else if (text[index] is ')' or '}' && --depth == 0)
                return text[(index + 1)..] is [] or [' ' or '\t' or ',' or ';', ..] ? index + 1 : null;
        }
        return null;
    }
}
