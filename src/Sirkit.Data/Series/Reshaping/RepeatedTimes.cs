using Sirkit.Data.Tables;

namespace Sirkit.Data.Series.Reshaping;

/// <summary>Refuses times that are repeated, naming the options that have been checked to settle it.</summary>
internal static class RepeatedTimes
{
    private static readonly string[] TraitsOfPeople =
    [
        "age",
        "ageyears",
        "alter",
        "sex",
        "gender",
        "no",
        "nr",
        "case",
        "caseno",
        "patient",
    ];

    public static InputException Refusal(SeriesRecords records, int first, int second)
    {
        string fixes = string.Join(' ', Fixes(records));
        if (records.RecordsInRow > 1)
        {
            return records.Table.Error(
                $"The dates run across the header, and there are {Prose.Count(records.Table.RowCount)} rows. {fixes}"
            );
        }

        string time = Prose.Quote(records.Time.TextOf(second));
        return records.Table.Error(second, $"The time {time} is on line {records.LineOf(first)} too. {fixes}");
    }

    /// <summary>The lines that are the same as an earlier one in every column.</summary>
    public static int[] Copies(SeriesRecords records)
    {
        Column[] columns = [.. records.Table.Columns];
        HashSet<string> seen = [];
        var rows = records.Timed.Select(record => record / records.RecordsInRow).Distinct();
        return [.. rows.Where(row => !seen.Add(string.Join(' ', columns.Select(column => column.Code(row))))).Select(records.Table.Line)];
    }

    private static IEnumerable<string> Fixes(SeriesRecords records)
    {
        bool hasAmounts = records.Values.Any(values => values.Use is not null || !DescribesPerson(values.Cells));
        int repeats = records.Timed.Length - records.Timed.DistinctBy(records.TimeOf).Count();
        bool listsCases = !hasAmounts || (records.Values.All(values => values.Use is null) && records.Table.Columns.Any(NamesEachCase));
        var copies = listsCases ? [] : Copies(records);
        if (listsCases)
        {
            yield return "If each row is one case, give `count`.";
        }
        else if (copies.Length * records.RecordsInRow == repeats)
        {
            yield return $"Remove {Table.Lines(copies)}, the same as an earlier row; or if both count, give `sum`.";
            yield break;
        }

        var choice = Choice(records);
        if (choice is not null)
        {
            string options = string.Join(' ', choice.Select(each => $"`where: {Prose.Quote($"{each.Column.Name}={each.Value}")}`"));
            string values = Prose.List(choice[0].Column.Distinct.Select(Prose.Quote), most: 6);
            yield return $"To keep one series, give {options} or the like: {Prose.Quote(choice[0].Column.Name)} has {values}.";
            if (records.MayBeGrouped)
                yield return $"To forecast them all, give {string.Join(' ', choice.Select(each => $"`by: {Prose.Quote(each.Column.Name)}`"))}.";
        }
        if (hasAmounts && !TotalRows.Find(records).Any())
            yield return "If the rows are parts of one whole, add them up with `sum`.";
        else if (hasAmounts && choice is null)
            yield return "Keep the parts or their totals with `where`, and add up what is left with `sum`.";
        if (!listsCases && choice is null && records.Values.All(values => values.Use is null) && records.RecordsInRow == 1)
            yield return "If each row is one case, give `count`.";
    }

    private static bool NamesEachCase(Column column) => DescribesPerson(column) && column.Distinct.Count == column.RowCount;

    private static bool DescribesPerson(Column column)
    {
        string key = Header.Key(column.Name);
        bool isIdentifier = key.EndsWith("id", StringComparison.Ordinal) && key != "covid";
        return isIdentifier || TraitsOfPeople.Contains(key);
    }

    // Conditions that leave one record for each time, and a fair share of the times; null if there are none.
    private static List<(Column Column, string Value)>? Choice(SeriesRecords records)
    {
        int allTimes = TimesIn(records, records.Timed);
        List<(Column Column, string Value)> conditions = [];
        for (int[] kept = records.Timed; TimesIn(records, kept) < kept.Length; kept = Kept(records, conditions))
        {
            var best = records
                .Labels.Where(label => label.Name.Length > 0)
                .Select(label => Narrowing(records, label, kept))
                .Where(each => each.Records < kept.Length && each.Times >= (each.IsNumeric ? Math.Max(2, 0.9 * allTimes) : 0.5 * allTimes))
                .OrderBy(each => (each.IsNumeric, each.Value.Length == 0, -each.Times, each.Records, each.Column.Distinct.Count))
                .FirstOrDefault();
            if (best is null)
                return null;
            conditions.Add((best.Column, best.Value));
        }
        return conditions;
    }

    // The label's value that has the most times.
    private static Candidate Narrowing(SeriesRecords records, Column label, int[] kept)
    {
        var widest = kept.GroupBy(record => records.LabelOf(label, record), Spelling.Comparer)
            .MaxBy(group => (TimesIn(records, group), group.Key.Length > 0))!;
        return new(label, widest.Key, label.Known.All(NumberColumn.LooksNumeric), widest.Count(), TimesIn(records, widest));
    }

    private static int[] Kept(SeriesRecords records, List<(Column Column, string Value)> conditions) =>
        [
            .. records.Timed.Where(record =>
                conditions.TrueForAll(each => Spelling.AreAlike(records.LabelOf(each.Column, record), each.Value))
            ),
        ];

    private static int TimesIn(SeriesRecords records, IEnumerable<int> some) => some.Select(records.TimeOf).Distinct().Count();

    private sealed record Candidate(Column Column, string Value, bool IsNumeric, int Records, int Times);
}
