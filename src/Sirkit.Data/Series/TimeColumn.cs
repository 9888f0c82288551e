using Sirkit.Data.Tables;

namespace Sirkit.Data.Series;

/// <summary>A table's times by row: plain numbers, or dates as day numbers. Null is a missing time.</summary>
internal sealed record TimeColumn(Column Column, double?[] Times, bool IsDated)
{
    public static readonly string[] Names = ["time", "day", "date", "week"];

    /// <summary>The column that the user names, or one with a usual name, or the only one with dates; null if there is none.</summary>
    /// <param name="table">The rows.</param>
    /// <param name="prefersDates">Whether dates win where the table has a column of numbers too.</param>
    public static TimeColumn? Find(Table table, bool prefersDates)
    {
        if (table.Options.Columns.Count > 0)
            return Read(table.Require("time"));
        var dated = table.Columns.Where(HoldsDates).ToList();
        var named = Names.Select(name => table[name]).OfType<Column>().ToList();
        var numeric = named.Except(dated).FirstOrDefault(column => column.Distinct.Any(NumberColumn.LooksNumeric));

        // Numbers that repeat beside dates are days of the month or weeks of the year.
        if (
            numeric is not null
            && (dated.Count == 0 || (numeric.Distinct.Count == table.RowCount && !(prefersDates && named.Intersect(dated).Any())))
        )
        {
            return Read(numeric);
        }

        return (named.Intersect(dated).FirstOrDefault(), dated, named) switch
        {
            ({ } both, _, _) => Read(both),
            (_, [var only], _) => Read(only),
            (_, [_, ..], _) => throw table.Error(
                $"The columns {Prose.List(dated.Select(column => Prose.Quote(column.Name)))} all hold dates. Choose one with --column time=HEADER."
            ),
            (_, _, [var unreadable, ..]) => Read(unreadable),
            _ => null,
        };
    }

    /// <summary>Dates without their clock times, unless two different ones fall on one day. Agencies stamp a day's figures with any hour.</summary>
    public static double?[] DayNumbers(IEnumerable<double?> serials)
    {
        double?[] days = [.. serials.Select(serial => serial + DateColumn.FirstDayNumber)];
        double[] distinct = [.. days.OfType<double>().Distinct()];
        return distinct.DistinctBy(Math.Floor).Count() == distinct.Length
            ? [.. days.Select(day => day is { } known ? Math.Floor(known) : day)]
            : days;
    }

    private static bool HoldsDates(Column column)
    {
        string[] cells = [.. column.Distinct.Where(cell => !Cells.IsMissingNumber(cell)).Take(50)];
        return 2 * cells.Count(cell => DateColumn.LooksLikeDate(cell) || IsoWeek.Sunday(cell, column.Name) is not null) > cells.Length
            || (Header.Key(column.Name).StartsWith("dat", StringComparison.Ordinal) && DateColumn.AreSerialsOrCompact(cells));
    }

    private static TimeColumn Read(Column column)
    {
        var rows = Enumerable.Range(0, column.Table.RowCount);
        if (column.Distinct.Any(cell => IsoWeek.Sunday(cell, column.Name) is not null))
        {
            var weeks = column.Parse(cell =>
                Cells.IsMissingNumber(cell)
                    ? (double?)null
                    : IsoWeek.Sunday(cell, column.Name)?.DayNumber
                        ?? throw new InputException($"{Prose.Quote(cell)} is not a week of that year. Write weeks as 2021-W07.")
            );
            return new(column, [.. rows.Select(weeks)], IsDated: true);
        }
        var times = DateColumn.Days(out bool areDates, column)[0];
        return areDates || HoldsDates(column)
            ? new(column, DayNumbers(rows.Select(times)), IsDated: true)
            : new(column, [.. rows.Select(times)], IsDated: false);
    }
}
