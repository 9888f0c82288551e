using System.Globalization;
using System.Text.RegularExpressions;

namespace Sirkit.Data.Tables;

/// <summary>Reads a column of times: plain numbers, or dates, which become days on the scale of workbook serials so that the two can mix.</summary>
internal static partial class DateColumn
{
    /// <summary>The day number of serial 0.</summary>
    public static readonly int FirstDayNumber = new DateOnly(1899, 12, 30).DayNumber;

    private static readonly string[] Orders = ["dmy", "mdy", "ymd"];

    /// <summary>Reads columns that share one way of writing times, so that a clear date in any of them settles the order for all.</summary>
    public static Func<int, double?>[] Days(params Column[] columns) => Days(out _, columns);

    public static Func<int, double?>[] Days(out bool areDates, params Column[] columns)
    {
        string[] cells = [.. columns.SelectMany(column => column.Distinct).Where(cell => !Cells.IsMissingNumber(cell))];
        string? format = columns[0].Table.Options.DateFormat;
        bool compact = cells.Length > 0 && cells.All(cell => cell.Length == 8 && Exact(cell, "yyyyMMdd") is not null);
        if (
            format is null
            && cells.Any(cell => cell is ['0', not '.', ..])
            && cells.All(cell => Exact(cell + ".2000", "dd.MM.yyyy") is not null)
        )
        {
            throw columns[0]
                .Table.Error(
                    $"The column {Prose.Quote(columns[0].Name)} seems to hold days and months, such as {Prose.Quote(cells[0])}. Add the year to each."
                );
        }

        if (!(areDates = format is not null || compact || cells.Any(LooksLikeDate)))
            return [.. columns.Select(NumberColumn.Numbers)];
        format ??= compact ? "yyyyMMdd" : JudgeOrder(cells);
        return [.. columns.Select(column => column.Parse(cell => Cells.IsMissingNumber(cell) ? null : (double?)Day(cell, format)))];
    }

    public static bool IsDateOrWeek(string cell) => LooksLikeDate(cell) || IsoWeek.Sunday(cell) is not null;

    /// <summary>Whether some cells are all workbook serials, or all like 20210403.</summary>
    public static bool AreSerialsOrCompact(string[] cells) =>
        cells.Length > 0
        && cells.All(cell => NumberColumn.LooksNumeric(cell) && (Parse(cell, "ymd") ?? Exact(cell, "yyyyMMdd")) is not null);

    /// <summary>Whether the text is a date in some order, or a day and month without a year, as spreadsheets show them.</summary>
    public static bool LooksLikeDate(string cell) =>
        (!NumberColumn.LooksNumeric(cell) && Orders.Any(order => Parse(cell, order) is not null)) || DayAndMonth().IsMatch(cell);

    private static double Day(string cell, string? format)
    {
        double[] readings = [.. (
                format is not null ? [format]
                : cell.Contains('-', StringComparison.Ordinal) ? Orders
                : Orders[..2]
            ).Select(order => Parse(cell, order)).OfType<double>().Distinct()];
        return readings.Length == 1
            ? readings[0]
            : throw new InputException(
                readings.Length > 1
                    ? $"{Prose.Quote(cell)} could be more than one date. Give its order with --date-format dmy, mdy or ymd."
                    : $"{Prose.Quote(cell)} is not a date{(format is null ? "" : $" in the form {format}")}. Write dates as 2021-04-03, or give --date-format."
            );
    }

    // The order that reads most cells, or null if two read as many. With slashes or dots a short year comes last, and dots mean day first.
    private static string? JudgeOrder(string[] cells)
    {
        int[] readable = [.. Orders.Select(order => cells.Count(cell => Parse(cell, order) is not null))];
        int most = readable.Max();
        if (readable[2] == most && Math.Max(readable[0], readable[1]) == most && cells.Any(cell => cell is [_, _, '-', _, _, '-', _, _]))
            return null;
        if (readable[0] == most && readable[1] == most)
        {
            return cells.All(cell => Numeric().Match(cell) is var match && (!match.Success || match.Groups["mark"].Value == "."))
                ? "dmy"
                : null;
        }

        return Orders[Array.IndexOf(readable, most)];
    }

    private static double? Parse(string cell, string format)
    {
        if (!Orders.Contains(format))
            return Exact(cell, format);
        if (Numeric().Match(cell) is { Success: true } match)
        {
            var parts = match.Groups["part"].Captures;
            string order = parts[0].Length == 4 ? "ymd" : format;
            string Part(char which) => parts[order.IndexOf(which, StringComparison.Ordinal)].Value;
            string year = Part('y').Length == 2 ? (Part('y')[0] < '7' ? "20" : "19") + Part('y') : Part('y');
            return Exact($"{year}-{Part('m')}-{Part('d')}", "yyyy-M-d") + TimeOfDay(match.Groups["clock"].Value);
        }
        if (double.TryParse(cell, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double serial))
            return serial is > 10_000 and < 80_000 ? serial : null;

        // Month names, which need a day and a year beside them.
        return
            Named().IsMatch(cell)
            && DateTime.TryParse(
                Ordinal().Replace(cell, "").Replace("Sept ", "Sep ", StringComparison.OrdinalIgnoreCase),
                CultureInfo.InvariantCulture,
                DateTimeStyles.AdjustToUniversal,
                out var date
            )
            ? Serial(date)
            : null;
    }

    // The clock as written: a zone is ignored, since the local day is the one that was reported.
    private static double? TimeOfDay(string clock) =>
        clock.Length == 0 ? 0
        : TimeOnly.TryParse(clock, CultureInfo.InvariantCulture, out var time) ? time.ToTimeSpan().TotalDays
        : null;

    private static double? Exact(string cell, string pattern)
    {
        try
        {
            return DateTime.TryParseExact(cell, pattern, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out var date)
                ? Serial(date)
                : null;
        }
        catch (FormatException)
        {
            return null;
        }
    }

    private static double Serial(DateTime date) => (date - new DateTime(1899, 12, 30, 0, 0, 0, DateTimeKind.Unspecified)).TotalDays;

    [GeneratedRegex(
        @"^(?<part>[0-9]{1,4})(?<mark>[-/.]) ?(?<part>[0-9]{1,2})\k<mark> ?(?<part>[0-9]{1,4})\.?([T, ]+(?<clock>[0-9]{1,2}:[0-9:.]+( ?[AaPp][Mm])?) ?(Z|UTC|[-+][0-9:]{2,5})?)?$"
    )]
    private static partial Regex Numeric();

    [GeneratedRegex(@"^(?=.*\p{L}{3})\D*[0-9]+\D+[0-9]{2}")]
    private static partial Regex Named();

    [GeneratedRegex(@"(?<=[0-9])(st|nd|rd|th)\b")]
    private static partial Regex Ordinal();

    [GeneratedRegex(@"^([0-9]{1,2}[-. ]+\p{L}{3,9}\.?|\p{L}{3,9}[-. ]+[0-9]{1,2}|[0-9]{1,2}/[0-9]{1,2})$")]
    private static partial Regex DayAndMonth();
}
