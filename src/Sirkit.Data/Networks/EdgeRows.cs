using Sirkit.Data.Tables;

namespace Sirkit.Data.Networks;

/// <summary>Finds how an edge list's lines are split. Unlike other tables it may be split at spaces, and may have no header to go by.</summary>
internal static class EdgeRows
{
    public const int RowsSearched = 200;

    public static RowSource Choose(InputFile file, List<RowSource> sources)
    {
        if (sources.Exists(source => source.Delimiter is null))
        {
            var filled = sources.FindAll(source => Score(source) > 0);
            return filled is [var only]
                ? only
                : throw file.Error(
                    filled.Count == 0 ? "There are no edges." : "More than one sheet could be the edges. Choose one with `sheet`."
                );
        }

        var spaced = sources.Single(source => source.Delimiter == ' ');
        if (HasTuples(spaced))
            return spaced;
        var best = sources.Except([spaced]).Select(source => (Source: source, Score: Score(source))).MaxBy(each => each.Score);
        bool IsPlain(Row row) =>
            row.Count < 2 || IsComment(row) || !row.ToArray().Any(cell => cell.Contains(' ', StringComparison.Ordinal));
        bool mixesTabs =
            best.Source.Delimiter == '\t'
            && best.Score > 0
            && best.Source.Rows.Take(RowsSearched).All(row => IsPlain(row) && (row.Count < 2 || !row[0].IsEmpty));
        return best.Score == 0 || Score(spaced) > (mixesTabs ? 1 : 2) * best.Score ? spaced : best.Source;
    }

    private static bool IsComment(Row row) => EdgeComments.IsMarkedWithSpace(row);

    // networkx names the nodes of a grid (0, 1), and writes them without quotes whatever the delimiter.
    private static bool HasTuples(RowSource spaced) =>
        spaced
            .Rows.Where(row => row.Count > 0 && !IsComment(row))
            .Take(RowsSearched)
            .Any(row => !row.IsQuoted && IsTuple(row[0]) && IsTuple(row[1]));

    private static bool IsTuple(ReadOnlySpan<char> cell) => cell is ['(', .., ')'] && cell.Contains(',');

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
}
