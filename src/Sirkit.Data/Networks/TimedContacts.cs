using System.Globalization;
using System.Text.RegularExpressions;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Networks;

/// <summary>Recognises lists of the form "t i j", as proximity sensors give them, where the people are in the second and third columns.</summary>
internal static partial class TimedContacts
{
    private const int RowsJudged = 20_000;

    // Of the rows, those that may be notes, lone names or contacts with oneself.
    private const double OddShare = 0.05;

    private static readonly string[] TimeHeaders =
    [
        "t",
        "time",
        "timestamp",
        "timestep",
        "datetime",
        "date",
        "day",
        "seconds",
        "contacttime",
        "ts",
    ];

    public static bool IsTimeHeader(string header) => TimeHeaders.Contains(Header.Key(header.TrimStart('#')));

    public static bool IsDateOrClock(string cell) => DateText.LooksLikeDate(cell) || Clock().IsMatch(cell);

    /// <param name="data">The rows below any header.</param>
    /// <param name="first">The place of the column that may be the time.</param>
    /// <param name="hasOtherHeader">Whether that column has a header which names no time. The evidence must then be clear.</param>
    public static bool HaveTimeFirst(IEnumerable<Row> data, int first, bool hasOtherHeader)
    {
        List<Contact?> all = [.. data.Take(RowsJudged).Select(row => ContactIn(row, first))];
        List<Contact> rows = [.. all.OfType<Contact>()];
        if (rows.Count == 0 || all.Count - rows.Count > Math.Max(1, OddShare * all.Count))
            return false;
        HashSet<string> times = [.. rows.Select(row => row.Time)];
        if (times.Take(50).All(IsDateOrClock))
            return true;
        if (times.Count < 2)
            return false;

        // People turn up in both of their columns and do not meet themselves. Times are no one's name, or are so only by chance.
        HashSet<string> ones = [.. rows.Select(row => row.One)];
        HashSet<string> others = [.. rows.Select(row => row.Other)];
        double overlap = Shared(ones, others);
        int loops = rows.Count(row => row.One == row.Other);
        bool areWords = !ones.Any(NumberColumn.LooksNumeric) && !others.Any(NumberColumn.LooksNumeric);
        bool arePeople = overlap >= 0.25 || (areWords && !hasOtherHeader && (overlap > 0 || rows.Count < 3));
        if (!arePeople || loops > OddShare * rows.Count)
            return false;
        if (times.Count(time => ones.Contains(time) || others.Contains(time)) <= 0.25 * times.Count)
            return true;
        return !hasOtherHeader && loops == 0 && overlap >= Shared(times, ones) && AreStepsOfTime(rows);
    }

    private static Contact? ContactIn(Row row, int first)
    {
        string time = row[first].ToString();
        bool isWhole = row.Count >= first + 3 && !row[first + 2].StartsWith('{');
        return isWhole && (NumberColumn.LooksNumeric(time) || IsDateOrClock(time))
            ? new(time, row[first + 1].ToString(), row[first + 2].ToString())
            : null;
    }

    // Small numbers that could as well be the sorted names of a list with weights.
    private static bool AreStepsOfTime(List<Contact> rows)
    {
        bool pairsRecur = rows.DistinctBy(row => (row.One, row.Other)).Count() < rows.DistinctBy(row => (row.Time, row.One)).Count();
        bool wouldBeLoops = rows.Exists(row => row.Time == row.One);
        return rows.Count >= 50 && IsRising(rows.Select(row => row.Time)) && (pairsRecur || wouldBeLoops);
    }

    private static double Shared(HashSet<string> first, HashSet<string> second) =>
        (double)first.Count(second.Contains) / Math.Max(first.Count, second.Count);

    private static bool IsRising(IEnumerable<string> times)
    {
        double[] numbers =
        [
            .. times.Select(time => double.TryParse(time, CultureInfo.InvariantCulture, out double number) ? number : double.NaN),
        ];
        return numbers.Zip(numbers.Skip(1)).All(pair => pair.First <= pair.Second);
    }

    [GeneratedRegex(@"^[0-9]{1,2}:[0-9]{2}(:[0-9]{2}(\.[0-9]+)?)?$")]
    private static partial Regex Clock();

    private sealed record Contact(string Time, string One, string Other);
}
