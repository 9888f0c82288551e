using System.Text.RegularExpressions;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Series;

/// <summary>What the header of a time column says of the period that each row stands for.</summary>
internal static partial class PeriodHeader
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    /// <summary>Null if it does not say.</summary>
    public static DatedBy? Dating(string header)
    {
        string key = Header.Key(header);
        if (Start().IsMatch(key))
            return DatedBy.Start;
        return End().IsMatch(key) ? DatedBy.End : null;
    }

    public static bool NamesPeriod(string header) => WeekText.IsMentionedIn(header) || Period().IsMatch(Header.Key(header));

    public static bool NamesOneWeek(string? header) =>
        header is not null && WeekText.IsMentionedIn(header) && !SeveralWeeks().IsMatch(Header.Key(header));

    public static bool NamesMonthOrYear(string? header) => header is not null && MonthOrYear().IsMatch(Header.Key(header));

    [GeneratedRegex("^(month|quarter|year|monat|jahr|mois|mes)(s|no|number)?$", AnyCase)]
    private static partial Regex MonthOrYear();

    [GeneratedRegex("weeks(?!tart)|(bi|two|four|[2-9])week")]
    private static partial Regex SeveralWeeks();

    [GeneratedRegex("start|commenc|begin|anfang|de.?but|ini.?[cz]io|firstday|^(date)?from(date)?$|^weekof$|^w[cb](date)?$", AnyCase)]
    private static partial Regex Start();

    [GeneratedRegex("(?<!cal)end|lastday|fin$|^(date)?to(date)?$|^we(date)?$", AnyCase)]
    private static partial Regex End();

    [GeneratedRegex("period|month|^(date)?(start|end|from|to)(date)?$", AnyCase)]
    private static partial Regex Period();
}
