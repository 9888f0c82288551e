using System.Text.RegularExpressions;

namespace Sirkit.Data.Tables;

/// <summary>Reads a column of times: plain numbers, or dates, which become days on the scale of workbook serials so that the two can mix.</summary>
internal static partial class DateColumn
{
    public const int DaysFrom1900To1904 = 1462;

    private static readonly DateTime SerialZero = DateTime.FromOADate(0);

    /// <summary>The day number of serial 0.</summary>
    public static readonly int FirstDayNumber = DateOnly.FromDateTime(SerialZero).DayNumber;

    /// <summary>Reads columns that share one way of writing times, so that a clear date in any of them settles the order for all.</summary>
    public static Func<int, double?>[] Days(params Column[] columns) => Days(out _, columns);

    public static Func<int, double?>[] Days(out bool areDates, params Column[] columns)
    {
        var table = columns[0].Table;
        string[] cells = [.. columns.SelectMany(column => column.Distinct).Where(cell => !Cells.IsMissingNumber(cell))];
        string? format = table.Options.DateFormat is { } given ? DatePattern.ForDotNet(given) : null;
        if (format is null && LackTheirYear(cells))
        {
            throw table.Error(
                $"The column {Prose.Quote(columns[0].Name)} seems to hold days and months, such as {Prose.Quote(cells[0])}. Add the year to each."
            );
        }

        bool areCompact = cells.Length > 0 && cells.All(DateText.IsCompact);
        areDates = format is not null || areCompact || cells.Any(DateText.LooksLikeDate);
        if (!areDates)
            return [.. columns.Select(NumberColumn.Numbers)];

        format ??= areCompact ? "yyyyMMdd" : JudgeOrder(cells);
        var written = Array.ConvertAll(columns, column => column.Parse(cell => Read(cell, format)));
        var all = columns.Zip(written).SelectMany(each => Enumerable.Range(0, each.First.RowCount).Select(each.Second));
        var centuries = new Centuries([.. all.OfType<WrittenDate>()], DateTime.UtcNow);
        table.Warnings.AddRange(centuries.Warnings(columns[0].Name));
        int serialShift = table.Header.Source.CountsFrom1904 ? DaysFrom1900To1904 : 0;
        double Serial(WrittenDate date) => (centuries.Resolve(date) - SerialZero).TotalDays + (date.IsSerial ? serialShift : 0);
        return Array.ConvertAll<Func<int, WrittenDate?>, Func<int, double?>>(written, dates =>
            row => dates(row) is { } date ? Serial(date) : null
        );
    }

    /// <summary>A column that is known to hold dates, so that plain numbers in it are serials.</summary>
    public static Func<int, double?> KnownDates(Column column)
    {
        var days = Days(out bool areDates, column)[0];
        return !areDates && column.Table.Header.Source.CountsFrom1904 ? row => days(row) + DaysFrom1900To1904 : days;
    }

    /// <summary>Whether some cells are all workbook serials, or all like 20210403.</summary>
    public static bool AreSerialsOrCompact(string[] cells) =>
        cells.Length > 0 && cells.All(cell => DateText.Parse(cell, "ymd") is { IsSerial: true } || DateText.IsCompact(cell));

    private static bool LackTheirYear(string[] cells) =>
        cells.Any(cell => cell is ['0', not '.', ..]) && cells.All(cell => DateText.Parse(cell + ".2000", "dd.MM.yyyy") is not null);

    private static WrittenDate? Read(string cell, string? format)
    {
        if (Cells.IsMissingNumber(cell))
            return null;
        var readings = FormatsToTry(cell, format).Select(each => DateText.Parse(cell, each)).OfType<WrittenDate>().Distinct().ToList();
        if (readings.Count > 1)
        {
            throw new InputException(
                $"{Prose.Quote(cell)} could be more than one date. Give its order with `date_format: dmy`, mdy or ymd."
            );
        }

        if (readings.Count == 1)
            return readings[0];
        string form = format is null ? "" : $" in the form {format}";
        throw new InputException($"{Prose.Quote(cell)} is not a date{form}. Write dates as 2021-04-03, or give `date_format`.");
    }

    private static string[] FormatsToTry(string cell, string? format)
    {
        if (format is null)
            return cell.Contains('-', StringComparison.Ordinal) ? DateText.Orders : DateText.Orders[..2];

        // A workbook's true dates come as ISO, whatever pattern the texts beside them follow.
        return Iso().IsMatch(cell) && DateText.Parse(cell, format) is null && !format.StartsWith("yyyy-d", StringComparison.Ordinal)
            ? ["ymd"]
            : [format];
    }

    // The order that reads most cells, or null if two read as many. With slashes or dots a short year comes last, and dots mean day first.
    private static string? JudgeOrder(string[] cells)
    {
        int[] readable = [.. DateText.Orders.Select(order => cells.Count(cell => DateText.Parse(cell, order) is not null))];
        int most = readable.Max();
        if (readable[2] == most && Math.Max(readable[0], readable[1]) == most && cells.Any(cell => cell is [_, _, '-', _, _, '-', _, _]))
            return null;
        if (readable[0] == most && readable[1] == most)
            return cells.Any(cell => WithSlashesOrHyphens().IsMatch(cell)) ? null : "dmy";
        return DateText.Orders[Array.IndexOf(readable, most)];
    }

    [GeneratedRegex("^[0-9]{4}-[0-9]{2}-[0-9]{2}")]
    private static partial Regex Iso();

    [GeneratedRegex("^[0-9]{1,4}[-/] ?[0-9]")]
    private static partial Regex WithSlashesOrHyphens();
}
