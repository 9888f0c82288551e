using Sirkit.Data.Tables;

namespace Sirkit.Data.Series;

/// <summary>Chooses the column, or the columns, that hold a table's times.</summary>
/// <param name="table">The file.</param>
/// <param name="weeks">How its weeks are numbered, if the user says.</param>
/// <param name="unit">That of the model which it is read for, if there is one.</param>
internal sealed class TimeFinder(Table table, WeekNumbering? weeks, TimeUnit? unit = null)
{
    private readonly CalendarColumns _calendar = new(table, weeks);

    /// <summary>The column that the user names, or one with a usual name, or the only one with dates; null if there is none.</summary>
    /// <param name="prefersDates">Whether dates win where the table has a column of numbers too.</param>
    /// <param name="isLineList">Whether each row is a case, whose time may be that of the clock.</param>
    public TimeColumn? Find(bool prefersDates, bool isLineList = false)
    {
        if (table.Options.Columns.Count > 0)
            return _calendar.WithItsYear(table.Require("time")) ?? Read(table.Require("time"));

        var dated = table.Columns.Where(HoldsDates).ToList();
        var named = TimeColumn.Names.Select(name => table[name]).OfType<Column>().ToList();
        var namedDates = named.Intersect(dated).FirstOrDefault();
        var dates = namedDates ?? OnlyOrEnd(dated);
        var numbers = named.Except(dated).FirstOrDefault(column => column.Distinct.Any(NumberColumn.LooksNumeric));
        if (numbers is not null && (!_calendar.IsPartOfDate(numbers) || (!prefersDates && _calendar.MayBePlain(numbers))))
        {
            bool datesWin = prefersDates && (isLineList || namedDates is not null);
            if (dated.Count == 0 || (!datesWin && CountsTime(numbers, dates)))
                return Read(numbers);
        }

        // A date that stands beside a year and a week may be only the day on which the file was made.
        if (dates is not null && !(dates.Distinct.Count == 1 && table.RowCount > 1 && _calendar.HasParts))
            return Read(dates);
        if (_calendar.Find() is { } fromParts)
            return fromParts;
        if (dated.Count > 1)
        {
            string names = Prose.List(dated.Select(column => Prose.Quote(column.Name)));
            throw table.Error($"The columns {names} all hold dates. Choose one with `column: time=HEADER`.");
        }
        return named.Count > 0 ? Read(named[0]) : null;
    }

    public TimeColumn Read(Column column)
    {
        if (_calendar.WeeksIn(column) is { } numbered)
            return numbered;
        var rows = Enumerable.Range(0, column.RowCount);
        var times = DateColumn.Days(out bool areDates, column)[0];
        if (areDates || HoldsDates(column))
        {
            var serials = areDates ? times : DateColumn.KnownDates(column);
            double?[] days = TimeColumn.DayNumbers(rows.Select(serials), keepsClock: unit is { IsWithinDay: true });
            return new(column.Name, [column], days, IsDated: true);
        }

        var plain = new TimeColumn(column.Name, [column], [.. rows.Select(times)], IsDated: false);
        _calendar.CheckPlain(plain, unit);
        if (unit is not null && unit != TimeUnit.Day && (Header.Key(column.Name) is "day" or "days"))
            table.WarnOnce($"{Prose.Quote(column.Name)} holds plain numbers, so they are taken as {unit.Name}, the model's unit of time.");
        return plain;
    }

    // Of a period's first and last day, the last.
    private static Column? OnlyOrEnd(List<Column> dated)
    {
        var ends = dated.FindAll(column => PeriodHeader.Dating(column.Name) == DatedBy.End);
        bool isPair = dated.Count == 2 && ends.Count == 1 && dated.Exists(column => PeriodHeader.Dating(column.Name) == DatedBy.Start);
        if (isPair && dated.TrueForAll(column => PeriodHeader.NamesPeriod(column.Name)))
            return ends[0];
        return dated.Count == 1 ? dated[0] : null;
    }

    // Numbers beside dates are days of the month or weeks of the year if they repeat, or run in another order.
    private bool CountsTime(Column numbers, Column? dates)
    {
        if (numbers.Distinct.Count < table.RowCount)
            return false;
        try
        {
            var own = numbers.Numbers();
            double?[] days = dates is null ? [] : new TimeFinder(table, weeks ?? WeekNumbering.Iso).Read(dates).Times;
            double?[] inOrder = [.. days.Index().OrderBy(day => own(day.Index)).Select(day => day.Item)];
            return !inOrder.Zip(inOrder.Skip(1)).Any(pair => pair.First > pair.Second);
        }
        catch (InputException)
        {
            return true;
        }
    }

    private bool HoldsDates(Column column)
    {
        string[] cells = [.. column.Known.Take(50)];
        bool expectsWeeks = _calendar.ExpectsWeeks(column);
        int dates = cells.Count(cell => DateText.LooksLikeDate(cell) || WeekText.Parse(cell, expectsWeeks) is not null);
        if (2 * dates > cells.Length && !CalendarColumns.HoldsWeekNumbers(column))
            return true;
        return NamesDates(column.Name) && DateColumn.AreSerialsOrCompact(cells);
    }

    private static bool NamesDates(string header)
    {
        bool namesEdgeOfWeek = WeekText.IsMentionedIn(header) && PeriodHeader.Dating(header) is not null;
        return namesEdgeOfWeek || Header.Key(header).StartsWith("dat", StringComparison.Ordinal);
    }
}
