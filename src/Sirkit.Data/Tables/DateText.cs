using System.Globalization;
using System.Text.RegularExpressions;

namespace Sirkit.Data.Tables;

/// <summary>A date as one cell gives it. A year of two digits is put in this century until its column has been seen.</summary>
internal readonly record struct WrittenDate(DateTime Value, bool HasShortYear = false, bool IsSerial = false);

/// <summary>Reads one date. A clock time is taken as written and its zone ignored, since the local day is the one that was reported.</summary>
internal static partial class DateText
{
    public static readonly string[] Orders = ["dmy", "mdy", "ymd"];

    private static CultureInfo Culture => field ??= WithShortYearsInThisCentury();

    /// <param name="cell">The text.</param>
    /// <param name="format">One of the <see cref="Orders"/>, or a .NET pattern.</param>
    public static WrittenDate? Parse(string cell, string format)
    {
        if (!Orders.Contains(format))
            return Exact(cell, format);
        if (Numeric().Match(cell) is { Success: true } match)
            return FromNumbers(match, format);
        if (double.TryParse(cell, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double serial))
            return serial is > 10_000 and < 80_000 ? new(DateTime.FromOADate(serial), IsSerial: true) : null;
        return WithMonthName(cell);
    }

    /// <summary>Whether the text is a date in some order, or a day and month without a year, as spreadsheets show them.</summary>
    public static bool LooksLikeDate(string cell) =>
        cell.AsSpan().ContainsAnyInRange('0', '9')
        && ((!NumberColumn.LooksNumeric(cell) && Orders.Any(order => Parse(cell, order) is not null)) || DayAndMonth().IsMatch(cell));

    public static bool IsDateOrWeek(string cell) => LooksLikeDate(cell) || WeekText.Parse(cell) is not null;

    /// <summary>Such as 20210403.</summary>
    public static bool IsCompact(string cell) => cell.Length == 8 && Exact(cell, "yyyyMMdd") is not null;

    private static WrittenDate? FromNumbers(Match match, string format)
    {
        var parts = match.Groups["part"].Captures;
        string order = parts[0].Length == 4 ? "ymd" : format;
        string Part(char which) => parts[order.IndexOf(which, StringComparison.Ordinal)].Value;
        bool hasShortYear = Part('y').Length == 2;
        string year = hasShortYear ? "20" + Part('y') : Part('y');
        if (Exact($"{year}-{Part('m')}-{Part('d')}", "yyyy-M-d") is not { } day || TimeOfDay(match.Groups["clock"].Value) is not { } clock)
            return null;
        return new(day.Value + clock, hasShortYear);
    }

    private static WrittenDate? WithMonthName(string cell)
    {
        if (!Named().IsMatch(cell))
            return null;
        string plain = Ordinal().Replace(cell, "").Replace("Sept ", "Sep ", StringComparison.OrdinalIgnoreCase);
        return DateTimeOffset.TryParse(plain, Culture, DateTimeStyles.AssumeUniversal, out var date)
            ? new(date.DateTime, HasShortYear: !cell.Contains(Invariant($"{date.Year}"), StringComparison.Ordinal))
            : null;
    }

    private static TimeSpan? TimeOfDay(string clock)
    {
        if (clock.Length == 0)
            return TimeSpan.Zero;
        return TimeOnly.TryParse(clock, CultureInfo.InvariantCulture, out var time) ? time.ToTimeSpan() : null;
    }

    private static WrittenDate? Exact(string cell, string pattern)
    {
        try
        {
            return DateTimeOffset.TryParseExact(cell, pattern, Culture, DateTimeStyles.AssumeUniversal, out var date)
                ? new(date.DateTime, HasShortYear: !pattern.Contains("yyy", StringComparison.Ordinal))
                : null;
        }
        catch (FormatException)
        {
            return null;
        }
    }

    private static CultureInfo WithShortYearsInThisCentury()
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        culture.DateTimeFormat.Calendar = new GregorianCalendar { TwoDigitYearMax = 2099 };
        return culture;
    }

    [GeneratedRegex(
        @"^(?<part>[0-9]{1,4})(?<mark>[-/.]) ?(?<part>[0-9]{1,2})\k<mark> ?(?<part>[0-9]{1,4})\.?([T, ]+(?<clock>[0-9]{1,2}:[0-9:.]+( ?[AaPp][Mm])?))? ?(Z|UTC|GMT|[-+][0-9]{2}:[0-9]{2}|(?(clock)[-+][0-9:]{2,5}|(?!)))?$"
    )]
    private static partial Regex Numeric();

    // A month's name needs a day and a year beside it. A clock time is neither.
    [GeneratedRegex(@"^(?=.*\p{L}{3})\D*[0-9]+(?![0-9:])(\D+[0-9]{2}(?!:)|.* [0-9]{4}$)")]
    private static partial Regex Named();

    [GeneratedRegex(@"(?<=[0-9])(st|nd|rd|th)\b")]
    private static partial Regex Ordinal();

    [GeneratedRegex(@"^([0-9]{1,2}[-. ]+\p{L}{3,9}\.?|\p{L}{3,9}[-. ]+[0-9]{1,2}|[0-9]{1,2}/[0-9]{1,2})$")]
    private static partial Regex DayAndMonth();
}
