using Sirkit.Data.Tables;

namespace Sirkit.Data.Series;

/// <summary>A table's times by record: plain numbers, or dates as day numbers. Null is a missing time.</summary>
/// <param name="Name">The header; null where the dates run across the header.</param>
/// <param name="Columns">Those that the times are made from.</param>
/// <param name="Times">By record.</param>
/// <param name="IsDated">Whether they are dates.</param>
internal sealed record TimeColumn(string? Name, IReadOnlyList<Column> Columns, double?[] Times, bool IsDated)
{
    public static readonly string[] Names = ["time", "day", "date", "week"];

    /// <summary>For numbered weeks, how they were counted. Each stands for its last day.</summary>
    public WeekNumbering? Weeks { get; init; }

    /// <summary>Whether they were numbered months, each of which stands for its last day.</summary>
    public bool AreMonths { get; init; }

    private bool HasNoClock { get; init; }

    /// <summary>A record's time as the file has it.</summary>
    public string TextOf(int record) => string.Join(' ', Columns.Select(column => column[record % column.RowCount]));

    /// <summary>Dates without their clock times, unless those are wanted or two fall on one day. Agencies stamp a day's figures with any hour.</summary>
    public static double?[] DayNumbers(IEnumerable<double?> serials, bool keepsClock)
    {
        double?[] days = [.. serials.Select(serial => serial + DateColumn.FirstDayNumber)];
        if (keepsClock)
            return days;
        double[] distinct = [.. days.OfType<double>().Distinct()];
        return distinct.DistinctBy(Math.Floor).Count() == distinct.Length ? WholeDays(days) : days;
    }

    public TimeColumn WithoutClock() => IsDated && !HasNoClock ? this with { Times = WholeDays(Times), HasNoClock = true } : this;

    private static double?[] WholeDays(double?[] days) => [.. days.Select(day => day is { } known ? Math.Floor(known) : day)];
}
