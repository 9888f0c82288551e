using Sirkit.Data.Tables;

namespace Sirkit.Data.Series.Reshaping;

/// <summary>Turns a list with one row for each case into counts by date, zeros included.</summary>
internal static class LineList
{
    private const int SuspectGap = 180;

    // This many days fall on one weekday by chance once in 2,401 times.
    private const int DatesThatShowWeeks = 5;

    private static readonly string[] CountHeaders =
    [
        "n",
        "count",
        "counts",
        "cases",
        "number",
        "freq",
        "frequency",
        "anzahl",
        "anzahlfall",
    ];

    public static SeriesDraft Count(SeriesRecords stamped, (string Name, ColumnUse? Use) counted, SeriesOptions options)
    {
        var records = stamped with { Time = stamped.Time.WithoutClock() };
        var table = records.Table;
        if (records.Timed.Where(record => !double.IsInteger(records.TimeOf(record))).ToList() is [var fractional, ..])
            throw table.Error(fractional, "`count` needs dates or whole numbers as times. Round them.");

        var counts = records.Timed.CountBy(records.TimeOf).ToDictionary();
        double[] known = [.. counts.Keys.Order()];
        double period = PeriodOf(records, known, options);
        var column = new DraftColumn(counted.Name, "cases", counted.Use) { Period = period };
        var draft = new SeriesDraft(records, [column]) { ExplainsAbsence = true };
        var empty = known.Zip(known.Skip(1)).SelectMany(gap => draft.TimesBetween(gap.First, gap.Second, period));
        if (records.Time.AreMonths)
            empty = empty.Where(PeriodEnds.IsEndOfMonth);
        draft.SetRows(known.Concat(empty).Select(time => KeyValuePair.Create(time, (int?)null)));
        column.Entries = [.. draft.Rows.Keys.Select(time => new Entry(time, counts.GetValueOrDefault(time)))];

        draft.Steps.Add(
            $"{Prose.Count(records.Timed.Length, "case is", "cases are")} counted by {Prose.Quote(records.Time.Name!)}, with 0 where there is none."
        );
        table.Warnings.AddRange(Warnings(records, draft, known));
        return draft;
    }

    /// <summary>Whether a column's header suggests that a row stands for several cases.</summary>
    public static bool MayHoldCounts(Column column) =>
        CountHeaders.Contains(Header.Key(column.Name))
        && column.Known.All(NumberColumn.LooksNumeric)
        && column.Known.Any(cell => cell != "1");

    // Some lists date each case only by its week.
    private static double PeriodOf(SeriesRecords records, double[] times, SeriesOptions options)
    {
        bool LieApart(double period) => times.All(time => (time - times[0]) % period == 0);
        if ((options.Period ?? options.Periods.Values.Cast<double?>().FirstOrDefault()) is { } given)
        {
            return LieApart(given)
                ? given
                : throw records.Table.Error(
                    Invariant($"The cases' times do not lie whole periods of {given} apart. Leave out `period`; `weekly` counts by week.")
                );
        }

        var time = records.Time;
        bool suggestsWeeks = PeriodHeader.NamesOneWeek(time.Name) || times.Length >= DatesThatShowWeeks;
        if (time.Weeks is not null || !time.IsDated || !suggestsWeeks || !LieApart(7))
            return time.Weeks is null ? 1 : 7;
        records.Table.Warnings.Add("All the dates fall on one weekday, so the cases are counted by week. For days, give `period: 1`.");
        return 7;
    }

    // With one column, a case without a date leaves nothing on its line.
    private static int[] EmptyLines(Table table)
    {
        if (table.Header.Names.Count > 1 || table.Options.Where.Count > 0)
            return [];
        var filled = Enumerable.Range(0, table.RowCount).Select(table.Line).ToHashSet();
        int first = table.Header.Line + 1;
        return [.. Enumerable.Range(first, filled.Max() - first).Where(line => !filled.Contains(line))];
    }

    private static IEnumerable<string> Warnings(SeriesRecords records, SeriesDraft draft, double[] times)
    {
        if (records.UntimedLines is [_, ..] undated)
        {
            yield return $"{Prose.Count(undated.Length)} of the {Prose.Count(records.Table.RowCount, "case")} {(undated.Length == 1 ? "has" : "have")} "
                + $"no date, and {(undated.Length == 1 ? "is" : "are")} not counted ({Table.Lines(undated)}).";
        }
        if (EmptyLines(records.Table) is [_, ..] empty)
            yield return $"There is no date on {Table.Lines(empty)}. Any cases there are not counted.";
        if (records.Labels.FirstOrDefault(MayHoldCounts) is { } counts)
            yield return $"Each row is counted as one case. If {Prose.Quote(counts.Name)} holds counts, give `sum` `absent: zero` in place of `count`.";

        var (before, after) = times.Zip(times.Skip(1)).DefaultIfEmpty().MaxBy(gap => gap.Second - gap.First);
        if (after - before > Math.Max(SuspectGap, (times[^1] - times[0]) / 2))
            yield return $"There is no case between {draft.When(before)} and {draft.When(after)}. Check those two for a mistyped date.";
    }
}
