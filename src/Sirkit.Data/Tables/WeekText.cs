using System.Globalization;
using System.Text.RegularExpressions;

namespace Sirkit.Data.Tables;

/// <summary>A week of a year, before it is known how the weeks are numbered.</summary>
/// <param name="Year">The year that the week belongs to, which near New Year need not be that of all its days.</param>
/// <param name="Number">From 1.</param>
/// <param name="IsMarked">Whether it was written with ISO 8601's W.</param>
internal readonly record struct Week(int Year, int Number, bool IsMarked = false)
{
    /// <summary>Its Sunday, or under MMWR its Saturday; null if the year has no such week.</summary>
    public DateOnly? LastDay(WeekNumbering numbering)
    {
        var lastDay = FirstDayOf(Year, numbering).AddDays(7 * Number - 1);
        return Number >= 1 && lastDay < FirstDayOf(Year + 1, numbering) ? lastDay : null;
    }

    // Either way, week 1 is the one that holds 4 January.
    private static DateOnly FirstDayOf(int year, WeekNumbering numbering)
    {
        var fourth = new DateOnly(year, 1, 4);
        var firstWeekday = numbering == WeekNumbering.Mmwr ? DayOfWeek.Sunday : DayOfWeek.Monday;
        return fourth.AddDays(-((fourth.DayOfWeek - firstWeekday + 7) % 7));
    }
}

internal static partial class WeekText
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    /// <summary>2021-W07 or KW 7/2021; and where weeks are expected, 2021-07, 07/2021 or 202107 too. Null for anything else.</summary>
    public static Week? Parse(string cell, bool isExpected = false)
    {
        var match = YearAndWeek().Match(cell);
        bool isMarked = match.Groups["mark"].Success;
        if (!match.Success || !(isMarked || isExpected))
            return null;
        int Whole(string group) => int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture);
        return Whole("week") <= 53 ? new Week(Whole("year"), Whole("week"), match.Groups["mark"].Value is "W" or "w") : null;
    }

    /// <summary>7, W07 or KW 7.</summary>
    public static int? Number(string cell) =>
        WeekAlone().Match(cell) is { Success: true } match ? int.Parse(match.Groups["week"].ValueSpan, CultureInfo.InvariantCulture) : null;

    public static bool IsMentionedIn(string header) => WeekWord().IsMatch(header);

    [GeneratedRegex(
        """
            ^(?: (?<year>(?:1[6-9]|2[01])[0-9]{2})
                 (?: [-/\ _]?(?<mark>[KE]?W|week|wk)[-\ ]?(?<week>[0-9]{1,2}) | (?<week>[0-9]{2}) | [-/_\ ](?<week>[0-9]{1,2}) )
               | (?:(?<mark>[KE]?W|week|wk)[-\ ]?)?(?<week>[0-9]{1,2})[-/\ ,]+(?<year>(?:1[6-9]|2[01])[0-9]{2})
            )$
            """,
        AnyCase | RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex YearAndWeek();

    [GeneratedRegex("^(?:(?:[KE]?W|week|wk)[- ]?)?(?<week>[0-4]?[0-9]|5[0-3])(?:[.,]0+)?$", AnyCase)]
    private static partial Regex WeekAlone();

    [GeneratedRegex(@"week(?!ly|day)|woche(?!ntag)|semaine|semana\b|semana_|settimana\b|wk\b|\bkw\b", AnyCase)]
    private static partial Regex WeekWord();
}
