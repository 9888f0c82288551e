using System.Globalization;
using System.Text.RegularExpressions;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Networks;

/// <summary>Reads the times of contacts: numbers, or in days, times of day or dates. Their order matters, so time zones count here.</summary>
internal static partial class ContactTimeColumn
{
    public static Func<int, double?> Read(Column column, out bool areClocks, out bool areDates)
    {
        areDates = false;
        areClocks = column.Table.Options.DateFormat is null && column.RowCount > 0 && Clock().IsMatch(column[0]);
        if (areClocks)
            return column.Parse(TimeOfDay);
        var written = DateColumn.Days(out areDates, column)[0];
        if (!areDates)
            return written;

        // All are put on the clock of the first.
        var offsets = column.Parse(OffsetOf);
        double? first = offsets(0);
        return row =>
            written(row) is null || offsets(row) is null == first is null
                ? written(row) - (offsets(row) - first ?? 0)
                : throw column.Error(row, "Some times have a time zone and others do not. Write them all one way.");
    }

    private static double? TimeOfDay(string cell)
    {
        if (Cells.IsMissingNumber(cell))
            return null;
        return Clock().IsMatch(cell) && TimeOnly.TryParse(cell, CultureInfo.InvariantCulture, out var time)
            ? time.ToTimeSpan().TotalDays
            : throw new InputException($"{Prose.Quote(cell)} is not a time of day, as the first is. Write them all one way.");
    }

    private static double? OffsetOf(string cell)
    {
        if (Zone().Match(cell) is not { Success: true, Groups: var groups })
            return null;
        int Part(string name) => groups[name].Success ? int.Parse(groups[name].ValueSpan, CultureInfo.InvariantCulture) : 0;
        return new TimeSpan(Part("hours"), Part("minutes"), 0).TotalDays * (groups["sign"].Value == "-" ? -1 : 1);
    }

    [GeneratedRegex(@"^[0-9]{1,2}:[0-9]{2}(:[0-9]{2}(\.[0-9]+)?)?( ?[AaPp][Mm])?$")]
    private static partial Regex Clock();

    [GeneratedRegex(@":[0-9.]+( ?[AaPp][Mm])? ?(Z|UTC|GMT|(?<sign>[-+])(?<hours>[0-9]{2}):?(?<minutes>[0-9]{2})?)$")]
    private static partial Regex Zone();
}
