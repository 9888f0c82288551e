using Sirkit.Compartments.Surveillance;

namespace Sirkit.Data.Series.Reshaping;

/// <summary>Adds days up to whole weeks. A week with a day that no value accounts for is missing, and never too low.</summary>
internal sealed class WholeWeeks(SeriesDraft draft, WeekNumbering numbering)
{
    public static void Apply(SeriesDraft draft, WeekNumbering numbering) => new WholeWeeks(draft, numbering).Apply();

    private void Apply()
    {
        if (draft.RowPeriod > 7)
        {
            throw draft.Table.Error(
                "`weekly` adds up days, and these rows lie more than a week apart. If the days between had no case, give `absent: zero` `period: 1`."
            );
        }

        if (!draft.Rows.Keys.All(double.IsInteger))
            throw draft.Table.Error($"`weekly` needs whole days.{(draft.Time.IsDated ? " Add each day's rows up with `sum`." : "")}");
        double[] days = [.. draft.Rows.Keys];
        if (draft.RowPeriod == 7 && !days.Zip(days.Skip(1)).Any(pair => pair.Second - pair.First == 1))
        {
            draft.Steps.Add("The rows are weekly already.");
            return;
        }

        draft.Steps.Add(
            draft.Time.IsDated
                ? $"Days are added up to weeks that end on {LastWeekday}."
                : "Days are added up to weeks that end at t = 7, 14 and so on."
        );
        if (draft.Columns.Where(column => column.LooksCumulative).Select(column => Prose.Quote(column.Name)).ToList() is [_, ..] rising)
        {
            draft.Table.Warnings.Add(
                $"`weekly` adds up {Prose.List(rising, most: 4)} too, which hardly ever fall. Name any running total with `cumulative`."
            );
        }

        draft.Columns.ForEach(Convert);
        double[] ends = [.. draft.Columns.SelectMany(column => column.Entries).Select(entry => entry.Time).Distinct().Order()];
        if (ends.Length == 0)
        {
            throw draft.Table.Error(
                "No week has a value for each of its days. If absent days had no case, give `absent: zero`; if the next row holds them, `absent: carried`."
            );
        }

        var all = draft.TimesBetween(ends[0], ends[^1], 7).Concat(ends);
        draft.SetRows(all.Select(end => KeyValuePair.Create(end, (int?)null)));
        draft.IsWeeklySum = true;
        WarnOfEnds(before: (int)(ends[0] - 6 - days[0]), after: (int)(days[^1] - ends[^1]));
        WarnOfGaps();
    }

    private string FixOfAbsence =>
        draft.ExplainsAbsence ? "" : " If an absent day had no case, give `absent: zero`; if the next row holds it, `absent: carried`.";

    private DayOfWeek LastWeekday => numbering == WeekNumbering.Mmwr ? DayOfWeek.Saturday : DayOfWeek.Sunday;

    private double EndOfWeek(double day) =>
        draft.Time.IsDated ? day + (LastWeekday - WeekdayPattern.WeekdayOf(day) + 7) % 7 : 7 * Math.Ceiling(day / 7);

    private void Convert(DraftColumn column)
    {
        if (column.IsLevel)
        {
            column.Entries = column
                .Entries.FindAll(entry => entry.Time == EndOfWeek(entry.Time))
                .ConvertAll(entry => entry with { Span = null });
            draft.Table.Warnings.Add(
                $"{Prose.Quote(column.Name)} is observed as a level, so `weekly` takes its value on each week's last day, and not its sum."
            );
        }
        else
        {
            column.Entries = [.. Sums(column)];
        }
        column.Period = 7;
    }

    private IEnumerable<Entry> Sums(DraftColumn column)
    {
        var spans = WithSpans(column).Where(entry => entry.Span <= 7).ToList();
        var covered = spans
            .SelectMany(entry => Enumerable.Range(0, (int)Math.Ceiling(entry.Span!.Value)).Select(back => entry.Time - back))
            .ToHashSet();
        bool straddles = false;
        bool overlaps = false;
        foreach (var week in spans.GroupBy(entry => EndOfWeek(entry.Time)))
        {
            if (!Enumerable.Range(0, 7).All(back => covered.Contains(week.Key - back)))
                continue;
            var parts = WithoutOverlap(week);
            overlaps |= parts.Count < week.Count();
            straddles |= parts.Exists(entry => entry.Time - entry.Span < week.Key - 7);
            yield return new(week.Key, parts.Sum(entry => entry.Value));
        }
        if (straddles)
            draft.Table.WarnOnce("A value that counts days of two weeks, as Monday's may, is added to the week in which it was reported.");
        if (overlaps)
        {
            draft.Table.Warnings.Add(
                $"By `period`, the values of {Prose.Quote(column.Name)} overlap, as a rolling sum's do, so `weekly` does not add them all. "
                    + "If each counts only its own day, leave out `period`."
            );
        }
    }

    // Unless its period is given, no value reaches back past the one before.
    private IEnumerable<Entry> WithSpans(DraftColumn column)
    {
        double period = draft.PeriodOf(column) ?? 1;
        var entries = column.Entries;
        double GapBefore(int place) => place == 0 ? GapBefore(1) : entries[place].Time - entries[place - 1].Time;
        double SpanOf(int place) => column.Period is null && entries.Count > 1 ? Math.Min(period, GapBefore(place)) : period;
        return entries.Select((entry, place) => entry with { Span = entry.Span ?? SpanOf(place) });
    }

    // Of a rolling sum over seven days, only the week's last value counts.
    private static List<Entry> WithoutOverlap(IEnumerable<Entry> week)
    {
        List<Entry> parts = [];
        foreach (var entry in week.Reverse())
        {
            if (parts.Count == 0 || entry.Time <= parts[^1].Time - parts[^1].Span)
                parts.Add(entry);
        }
        return parts;
    }

    private void WarnOfEnds(int before, int after)
    {
        string[] parts =
        [
            .. new[] { (Days: before, End: "first"), (Days: after, End: "last") }
                .Where(end => end.Days > 0)
                .Select(end => $"the {end.End} {(end.Days == 1 ? "day" : Prose.Count(end.Days, "day"))}"),
        ];
        if (parts.Length > 0)
        {
            draft.Table.Warnings.Add(
                $"`weekly` left out {Prose.List(parts)}, where there is no whole week.{(Math.Max(before, after) >= 7 ? FixOfAbsence : "")}"
            );
        }
    }

    private void WarnOfGaps()
    {
        foreach (var column in draft.Columns.Where(column => column.Entries.Count > 0 && column.Entries.Count < draft.Rows.Count).Take(3))
        {
            var missing = draft.Rows.Keys.Except(column.Entries.Select(entry => entry.Time));
            string fix = column.WasCumulative ? "" : FixOfAbsence;
            draft.Table.Warnings.Add(
                $"{Prose.Quote(column.Name)} is missing for the week to {Prose.List(missing.Select(draft.When), most: 3)}, where a day has no value.{fix}"
            );
        }
    }
}
