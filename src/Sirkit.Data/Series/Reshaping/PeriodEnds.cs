using Sirkit.Compartments.Surveillance;
using Sirkit.Data.Tables;
using Sirkit.Numerics;

namespace Sirkit.Data.Series.Reshaping;

/// <summary>Dates every value by the end of its period, as models do, and gives calendar months their own lengths.</summary>
internal static class PeriodEnds
{
    private const double DaysInMonth = 365.25 / 12;

    public static void Apply(SeriesDraft draft, DatedBy? given)
    {
        var time = draft.Time;
        if (time.Weeks is { } numbering)
        {
            draft.Steps.Add(
                $"Each {(numbering == WeekNumbering.Iso ? "ISO week is dated by its Sunday" : "MMWR week is dated by its Saturday")}."
            );
        }

        bool isNumbered = time.Weeks is not null || time.AreMonths;
        if (isNumbered && given == DatedBy.Start)
            throw draft.Table.Error("A numbered week or month is a whole period, and is dated by its last day. Leave out `dated`.");

        string header = time.Name ?? "";
        var dating = isNumbered ? DatedBy.End : given ?? PeriodHeader.Dating(header);
        int? months = MonthsFromFirsts(draft);
        if (dating == DatedBy.Start || (dating is null && months == 1))
        {
            MoveToEnds(draft, months, isGiven: given is not null);
        }
        else if (dating is null && MayStartWeeks(draft, header))
        {
            draft.Table.Warnings.Add(
                $"Each date of {Prose.Quote(header)} is taken as the last day of its week, though all are Mondays. If it is the first, give `dated: start`."
            );
        }

        if (time.AreMonths || (time.IsDated && draft.Rows.Keys.All(IsEndOfMonth) && HasMonthlyGaps(draft)))
            SpanMonths(draft);
    }

    public static bool IsEndOfMonth(double day) => double.IsInteger(day) && DateOnly.FromDayNumber((int)day + 1).Day == 1;

    private static bool HasMonthlyGaps(SeriesDraft draft) => draft.RowPeriod is >= 28 and <= 31;

    // The months in each period, such as 3 for quarters, if every row is the first day of one.
    private static int? MonthsFromFirsts(SeriesDraft draft)
    {
        bool areFirsts = draft.Time.IsDated && draft.Rows.Keys.All(day => IsEndOfMonth(day - 1));
        return areFirsts && draft.RowPeriod is >= 28 and <= 366 and var days ? (int)Math.Round(days / DaysInMonth) : null;
    }

    private static bool MayStartWeeks(SeriesDraft draft, string header) =>
        draft.Time.IsDated
        && WeekText.IsMentionedIn(header)
        && draft.Rows.Keys.All(day => WeekdayPattern.WeekdayOf(day) == DayOfWeek.Monday);

    private static void MoveToEnds(SeriesDraft draft, int? months, bool isGiven)
    {
        // A date is a whole day, so a week that starts on Monday ends six days later. A number or a clock time is an instant.
        double lastDay = draft.Time.IsDated && draft.Rows.Keys.All(double.IsInteger) ? 1 : 0;
        double End(double start, double period) =>
            months is { } count
                ? DateOnly.FromDayNumber((int)start).AddMonths(count).DayNumber - 1
                : Rounding.Tidy(start + period - lastDay);
        double rowPeriod = draft.Columns.Select(column => column.Period ?? draft.RowPeriod).DefaultIfEmpty(draft.RowPeriod).Min()
            ?? throw draft.Table.Error("One row does not show where its period ends. Give `period`.");

        double first = draft.Rows.Keys[0];
        List<KeyValuePair<double, int?>> rows = [.. draft.Rows.Select(row => KeyValuePair.Create(End(row.Key, rowPeriod), row.Value))];
        bool hasMoved = rows[0].Key != first;
        foreach (var column in draft.Columns)
        {
            double period = column.IsLevel ? rowPeriod : draft.PeriodOf(column) ?? rowPeriod;
            rows.AddRange(column.Entries.Select(entry => KeyValuePair.Create(End(entry.Time, period), draft.Rows[entry.Time])));
            if (months > 1 && column.Period is null)
                column.Entries = column.Entries.ConvertAll(entry => entry with { Span = End(entry.Time, period) - entry.Time + 1 });
            column.Entries = column.Entries.ConvertAll(entry => entry with { Time = End(entry.Time, period) });
            hasMoved |= End(first, period) != first;
        }
        draft.SetRows(rows);
        if (!hasMoved)
            return;

        string moved =
            $"Each time is taken as the start of its {(months == 1 ? "month" : "period")}, and moved to the end: "
            + $"{draft.When(first)} becomes {draft.When(rows[0].Key)}.";
        if (isGiven)
            draft.Steps.Add(moved);
        else
            draft.Table.Warnings.Add($"{moved} `dated: start` confirms that, and `dated: end` leaves the times as they are.");
    }

    private static void SpanMonths(SeriesDraft draft)
    {
        foreach (var column in draft.Columns.Where(column => column.Period is null || draft.Time.AreMonths))
        {
            column.Entries = column.Entries.ConvertAll(entry =>
                entry with
                {
                    Span = entry.Span ?? DateOnly.FromDayNumber((int)entry.Time).Day,
                }
            );
            column.Period = null;
        }
        draft.Steps.Add("Each row counts one calendar month, and is dated by its last day.");
    }
}
