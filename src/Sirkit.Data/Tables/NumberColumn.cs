using System.Globalization;

namespace Sirkit.Data.Tables;

/// <summary>Reads a column as numbers. The decimal mark is judged from the whole column, and refused where the column does not settle it.</summary>
internal static class NumberColumn
{
    public static Func<int, double?> Numbers(this Column column) => column.Parse(Parser(column, whole: false));

    /// <summary>
    /// Numbers that are counts, or are likely to be. Then 1,234 beside 987 has its thousands grouped, unless the file's delimiter suggests
    /// that mark for decimals.
    /// </summary>
    public static Func<int, double?> Measurements(this Column column, bool areCounts)
    {
        char? delimiter = column.Table.Header.Source.Delimiter;
        char decimals = delimiter == ';' ? ',' : '.';
        bool grouped =
            !column.Distinct.Any(cell => cell.Contains(decimals, StringComparison.Ordinal) && !Cells.IsMissing(cell))
            && (delimiter == ',' || column.Distinct.Any(cell => cell.Length > 0 && cell.All(char.IsAsciiDigit)));
        return column.Parse(Parser(column, whole: areCounts || grouped));
    }

    /// <summary>Whole numbers from 0 up.</summary>
    public static Func<int, int?> Counts(this Column column)
    {
        var parse = Parser(column, whole: true);
        return column.Parse(cell =>
            parse(cell) switch
            {
                null => (int?)null,
                < 0 => throw new InputException(
                    $"{Prose.Quote(cell)} is negative, and a count is needed. Leave the cell empty if it is unknown."
                ),
                > int.MaxValue => throw new InputException($"{Prose.Quote(cell)} is too large for a count."),
                { } number => double.IsInteger(number)
                    ? (int)number
                    : throw new InputException($"{Prose.Quote(cell)} is not a whole number, and a count is needed."),
            }
        );
    }

    public static bool LooksNumeric(string cell) => Parse(Clean(cell), '.') is not null || Parse(Clean(cell), ',') is not null;

    private static Func<string, double?> Parser(Column column, bool whole)
    {
        char? mark = column.Table.Options.DecimalMark switch
        {
            null => JudgeMark(column, whole),
            DecimalMark.Point => '.',
            _ => ',',
        };
        return cell =>
        {
            if (Cells.IsMissingNumber(cell))
                return null;
            if (column.IsTrueNumber(cell))
                return double.Parse(cell, CultureInfo.InvariantCulture);
            string text = Clean(cell);
            if (mark is null && Parse(text, '.') is { } withPoint && Parse(text, ',') is { } withComma && withPoint != withComma)
            {
                throw new InputException(
                    Invariant($"{Prose.Quote(cell)} could be {Math.Min(withPoint, withComma)} or {Math.Max(withPoint, withComma)}. ")
                        + "Name the decimal mark with `decimal: point` or `decimal: comma`."
                );
            }
            return Parse(text, mark ?? '.')
                ?? throw new InputException(
                    LooksNumeric(cell)
                        ? $"{Prose.Quote(cell)} does not use the decimal {(mark == ',' ? "comma" : "point")} as the rest of the column does. Write all its numbers one way."
                        : $"{Prose.Quote(cell)} is not a number. Correct it, or leave the cell empty if it is unknown."
                );
        };
    }

    private static char? JudgeMark(Column column, bool whole)
    {
        List<string> unclear = [];
        int plain = 0;
        foreach (string text in column.Distinct.Where(cell => !column.IsTrueNumber(cell)).Select(Clean))
        {
            double? withPoint = Parse(text, '.');
            double? withComma = Parse(text, ',');
            if (withPoint is null != withComma is null)
                return withPoint is null ? ',' : '.';
            if (withPoint != withComma)
                unclear.Add(text);
            else if (withPoint is not null)
                plain++;
        }

        // What is left reads like 1.234 or 1,234 throughout.
        char? delimiter = column.Table.Header.Source.Delimiter;
        bool points = unclear.All(text => text.Contains('.', StringComparison.Ordinal));
        if (unclear.Count == 0 || (!points && unclear.Any(text => text.Contains('.', StringComparison.Ordinal))))
            return unclear.Count == 0 ? '.' : null;

        // A workbook has no delimiter to hint at the mark, and its texts are often pasted from another country's table.
        if (!whole)
            return points && delimiter is not (';' or null) ? '.' : null;

        // A count has no fraction, so the mark groups thousands, unless every count is written with three zero decimals.
        if (plain == 0 && unclear.All(text => text.EndsWith("000", StringComparison.Ordinal)))
            return delimiter == ',' ? '.' : null;
        if (!points)
            return '.';
        return delimiter == ',' ? null : ',';
    }

    private static string Clean(string cell) => cell.Replace('−', '-').Replace('–', '-').TrimStart('\'');

    // Null unless the text is a finite number with this decimal mark, and any grouping is in threes (or India's twos before the last three).
    private static double? Parse(string text, char mark)
    {
        int end = text.AsSpan().IndexOfAny(mark, 'e', 'E') is >= 0 and var index ? index : text.Length;
        int start = text is ['-' or '+', ..] ? 1 : 0;
        string[] groups = text[start..end].Split([mark == '.' ? ',' : '.', ' ', '\u00A0', '\u202F', '\u2009', '\'', '’']);
        if (
            groups.Length > 1
            && (
                groups[0] is not [not '0', ..]
                || groups[0].Length > 3
                || groups[^1].Length != 3
                || groups[1..].Any(group => group.Length is not (2 or 3))
            )
        )
        {
            return null;
        }

        string plain = text[..start] + string.Concat(groups) + text[end..].Replace(mark, '.');
        if (mark == ',' && text.AsSpan(end).Contains('.'))
            return null;
        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? number
            : null;
    }
}
