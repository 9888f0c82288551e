using System.Globalization;
using System.Text.RegularExpressions;

namespace Sirkit.Data.Tables;

internal static partial class IsoWeek
{
    /// <summary>The Sunday that ends a week such as 2021-W07, or null. Under a header that says "week", the W may be left out.</summary>
    public static DateOnly? Sunday(string cell, string header = "")
    {
        if (Week().Match(cell) is not { Success: true } match || !(match.Groups["mark"].Success || WeekHeader().IsMatch(header)))
            return null;
        int year = int.Parse(match.Groups["year"].Value, CultureInfo.InvariantCulture),
            week = int.Parse(match.Groups["week"].Value, CultureInfo.InvariantCulture);
        return week >= 1 && week <= ISOWeek.GetWeeksInYear(year) ? ISOWeek.ToDateOnly(year, week, DayOfWeek.Sunday) : null;
    }

    [GeneratedRegex(
        "^(?<year>(1[6-9]|2[01])[0-9]{2})([-/ _]?(?<mark>K?W)[- ]?(?<week>[0-9]{1,2})|[-/_]?(?<week>[0-9]{2}))$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Week();

    [GeneratedRegex("week|woche|semaine|semana|settimana", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex WeekHeader();
}
