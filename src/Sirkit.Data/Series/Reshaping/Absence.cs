using Sirkit.Compartments.Surveillance;

namespace Sirkit.Data.Series.Reshaping;

/// <summary>Does what the user says an absent row means. It applies to counts: an absent level or running total is only ever unknown.</summary>
internal static class Absence
{
    public static void Apply(SeriesDraft draft, AbsentRows? meaning)
    {
        if (meaning is null)
            return;
        draft.ExplainsAbsence = true;
        var counts = draft.Columns.FindAll(column => !column.IsLevel && !column.LooksCumulative);
        if (counts.Count == 0 || (meaning == AbsentRows.Carried && draft.Columns.TrueForAll(column => !column.IsLevel)))
            counts = draft.Columns;

        if (meaning == AbsentRows.Zero)
        {
            FillWithZeros(draft, counts);
            return;
        }
        foreach (var column in counts)
        {
            RemoveUnreportedDays(draft, column);
            if (meaning == AbsentRows.Carried)
                Carry(draft, column);
        }
        if (meaning == AbsentRows.Carried)
            draft.Steps.Add("Each value counts all the time since the one before.");
    }

    /// <summary>For one of a file's several series, where an absent row is 0: adds the rows that the others have before and after its own.</summary>
    public static void Extend(SeriesDraft draft, double first, double last, double period)
    {
        var before = draft.TimesBetween(first - period, draft.Rows.Keys[0], period);
        double[] absent = [.. before, .. draft.TimesBetween(draft.Rows.Keys[^1], last + period, period)];
        foreach (var column in draft.Columns.Where(column => !column.IsLevel))
            column.Entries = [.. column.Entries.Concat(absent.Select(time => new Entry(time, 0))).OrderBy(entry => entry.Time)];
        draft.SetRows(draft.Rows.Concat(absent.Select(time => KeyValuePair.Create(time, (int?)null))));
    }

    private static void FillWithZeros(SeriesDraft draft, List<DraftColumn> counts)
    {
        double[] present = [.. draft.Rows.Keys];
        bool areMonths = draft.Time.IsDated && draft.RowPeriod >= 28 && present.All(PeriodEnds.IsEndOfMonth);
        double period = areMonths ? 1 : counts.Min(column => column.Period) ?? CommonStep(draft, present);
        var between = present.Zip(present.Skip(1)).SelectMany(gap => draft.TimesBetween(gap.First, gap.Second, period));
        double[] absent = [.. between.Where(time => !areMonths || PeriodEnds.IsEndOfMonth(time))];

        foreach (var column in counts.Where(column => column.Entries.Count > 0))
        {
            var zeros = DaysOf(draft, column, absent)
                .Select(time => new Entry(time, 0, areMonths ? DateOnly.FromDayNumber((int)time).Day : null));
            column.Entries = [.. column.Entries.Concat(zeros).OrderBy(entry => entry.Time)];
        }
        draft.SetRows(draft.Rows.Concat(absent.Select(time => KeyValuePair.Create(time, (int?)null))));
        if (absent.Length > 0)
            draft.Steps.Add($"{Prose.Count(absent.Length, "absent row is", "absent rows are")} taken as 0.");
    }

    // A column that is rarer than the rows gets zeros only on its own days.
    private static IEnumerable<double> DaysOf(SeriesDraft draft, DraftColumn column, double[] absent)
    {
        if (draft.PeriodOf(column) is not { } own || !(own > draft.RowPeriod))
            return absent;
        double first = column.Entries[0].Time;
        return absent.Where(time => ReportingPeriods.IsMultiple(Math.Abs(time - first), own));
    }

    // Where only days with a case are listed, no two need be next to each other. Dates are then days, unless all lie whole weeks apart.
    private static double CommonStep(SeriesDraft draft, double[] times)
    {
        double usual = draft.RowPeriod ?? 1;
        bool isCommon = times.Zip(times.Skip(1), ReportingPeriods.Gap).All(gap => ReportingPeriods.IsMultiple(gap, usual));
        bool suggestsWeeks = usual % 7 == 0;
        if (!times.All(double.IsInteger) || (isCommon && (suggestsWeeks || !draft.Time.IsDated)))
            return usual;
        if (!suggestsWeeks)
            return 1;
        throw draft.Table.Error(
            Invariant(
                $"Most rows lie whole weeks apart, but not all, so it is not clear what is absent. Give `period: 1` or `period: {usual}`."
            )
        );
    }

    // A weekend's zeros stand for rows that were never reported.
    private static void RemoveUnreportedDays(SeriesDraft draft, DraftColumn column)
    {
        if (!draft.Time.IsDated || draft.PeriodOf(column) != 1 || !draft.Rows.Keys.All(double.IsInteger))
            return;
        var weekdays = new WeekdayPattern(column.Entries.ToDictionary(entry => entry.Time, entry => entry.Value)).ZeroDays;
        if (weekdays.Length == 0)
            return;
        column.Period = 1;
        column.Entries.RemoveAll(entry => entry.Value == 0 && weekdays.Contains(WeekdayPattern.WeekdayOf(entry.Time)));
        draft.Steps.Add($"The zeros of {Prose.Quote(column.Name)} on {WeekdayPattern.Names(weekdays)} are taken as absent rows.");
    }

    private static void Carry(SeriesDraft draft, DraftColumn column)
    {
        var entries = column.Entries;
        for (int place = 1; place < entries.Count; place++)
            entries[place] = entries[place] with { Span = ReportingPeriods.Gap(entries[place - 1].Time, entries[place].Time) };

        // The first value has none before it, but a first Monday holds a weekend if the next Monday does.
        if (entries.Count > 0 && draft.Time.IsDated && entries.Find(entry => entry.Time == entries[0].Time + 7).Span is { } likewise)
            entries[0] = entries[0] with { Span = likewise };
    }
}
