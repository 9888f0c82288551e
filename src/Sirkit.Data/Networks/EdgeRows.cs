using Sirkit.Data.Tables;

namespace Sirkit.Data.Networks;

/// <summary>Finds how an edge list's lines are split. Unlike other tables it may be split at spaces, and may have no header to go by.</summary>
internal static class EdgeRows
{
    public const int RowsSearched = 200;

    public static RowSource Choose(InputFile file, IEnumerable<RowSource> sources, TableOptions options)
    {
        var all = sources.ToList();
        if (all.Exists(source => source.Delimiter is null))
        {
            var filled = all.FindAll(source => Score(source) > 0);
            return filled is [var only]
                ? only
                : throw file.Error(
                    filled.Count == 0 ? "There are no edges." : "More than one sheet could be the edges. Choose one with --sheet."
                );
        }

        var spaced = new RowSource(null, ' ', AtSpaces(file, TextDecoder.Detect(file, options.Encoding, [])));
        var best = all.Select(source => (Source: source, Score: Score(source))).MaxBy(each => each.Score);
        bool IsPlain(Row row) =>
            row.Count < 2 || IsComment(row) || !row.ToArray().Any(cell => cell.Contains(' ', StringComparison.Ordinal));
        bool mixesTabs =
            best.Source.Delimiter == '\t'
            && best.Score > 0
            && best.Source.Rows.Take(RowsSearched).All(row => IsPlain(row) && (row.Count < 2 || !row[0].IsEmpty));
        return best.Score == 0 || Score(spaced) > (mixesTabs ? 1 : 2) * best.Score ? spaced : best.Source;
    }

    public static bool IsComment(Row row) =>
        row.Count == 1 ? row[0] is ['#' or '%' or '`', ..] : !row.IsQuoted && row[0] is ['#' or '%'] or ['#' or '%', ' ' or '#' or '%', ..];

    // The first rows that have two names. One whose first cell holds two numbers, a brace or the start of a decimal, was split inside a later column.
    private static int Score(RowSource source)
    {
        static bool IsSplitLate(string cell, string next) =>
            cell.Contains(" {", StringComparison.Ordinal)
            || (
                cell.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries) is [_, _, ..] words
                && (
                    words.All(NumberColumn.LooksNumeric)
                    || (words.Length > 2 && words[^1].All(char.IsAsciiDigit) && next.Length > 0 && next.All(char.IsAsciiDigit))
                )
            );
        try
        {
            return source
                .Rows.Where(row => row.Count > 0 && !IsComment(row))
                .Take(RowsSearched)
                .Count(row => row.Count > 1 && !IsSplitLate(row[0].ToString(), row[1].ToString()));
        }
        catch (StrayQuoteException)
        {
            return 0;
        }
    }

    private static IEnumerable<Row> AtSpaces(InputFile file, System.Text.Encoding encoding)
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
            bool isQuoted = text[0] == '"' && text[1..].Contains('"');
            int length =
                isQuoted ? text[1..].IndexOf('"') + 2
                : text.IndexOfAny(' ', '\t', '\u00A0') is >= 0 and var space ? space
                : text.Length;
            row.Add(isQuoted ? text[1..(length - 1)] : text[..length]);
            text = text[length..];
        }
    }
}
