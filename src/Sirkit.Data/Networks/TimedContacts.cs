using System.Globalization;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Networks;

/// <summary>Recognises lists of the form "t i j", as proximity sensors give them, where the people are in the second and third columns.</summary>
internal static class TimedContacts
{
    private const int RowsJudged = 20_000;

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

    /// <param name="data">The rows below any header.</param>
    /// <param name="first">The place of the column that may be the time.</param>
    public static bool HaveTimeFirst(IEnumerable<Row> data, int first)
    {
        List<(string Time, string One, string Other)> rows = [];
        foreach (var row in data.Take(RowsJudged))
        {
            if (row.Count < first + 3 || row[first + 2].StartsWith('{'))
                return false;
            rows.Add((row[first].ToString(), row[first + 1].ToString(), row[first + 2].ToString()));
        }
        HashSet<string> times = [.. rows.Select(row => row.Time)];
        HashSet<string> ones = [.. rows.Select(row => row.One)];
        HashSet<string> others = [.. rows.Select(row => row.Other)];
        if (times.Count > 0 && times.Take(50).All(DateText.LooksLikeDate))
            return true;
        if (times.Count < 2 || !times.All(NumberColumn.LooksNumeric))
            return false;

        // People turn up in both of their columns and never meet themselves. Times are no one's name, or are so only by chance.
        bool arePeople = Shared(ones, others) >= 0.25 && !rows.Exists(row => row.One == row.Other);
        bool areNames = !ones.Any(NumberColumn.LooksNumeric) && !others.Any(NumberColumn.LooksNumeric);
        bool timesAreNoNames = times.Count(time => ones.Contains(time) || others.Contains(time)) <= 0.25 * times.Count;
        bool pairsRecur = rows.DistinctBy(row => (row.One, row.Other)).Count() < rows.DistinctBy(row => (row.Time, row.One)).Count();
        bool looksLikeLoops = rows.Exists(row => row.Time == row.One) && Shared(ones, others) > Shared(times, ones);
        return (areNames || arePeople)
            && (timesAreNoNames || (IsRising(rows.Select(row => row.Time)) && rows.Count >= 50 && (pairsRecur || looksLikeLoops)));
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
}
