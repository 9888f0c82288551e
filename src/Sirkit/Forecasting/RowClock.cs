using Sirkit.Compartments;

namespace Sirkit.Forecasting;

/// <summary>The times of evenly spaced rows, which are days or weeks. It runs on past the last of them.</summary>
/// <param name="Times">Plain numbers, or for dates, day numbers.</param>
/// <param name="Step">The time from one row to the next.</param>
/// <param name="RowsInWeek">7 or 1.</param>
/// <param name="IsDated">Whether the times are dates.</param>
internal sealed record RowClock(double[] Times, double Step, int RowsInWeek, bool IsDated)
{
    public int Rows => Times.Length;

    public bool IsDaily => RowsInWeek == 7;

    public int DaysInRow => 7 / RowsInWeek;

    /// <summary>"day" or "week".</summary>
    public string Period => IsDaily ? "day" : "week";

    public double TimeOf(int row) => row < Rows ? Times[row] : Times[^1] + (row - Rows + 1) * Step;

    public DateOnly? DateOf(int row) => IsDated ? DateOnly.FromDayNumber((int)TimeOf(row)) : null;

    /// <summary>A date, or "t = 45".</summary>
    public string When(int row) => TimeSeries.When(TimeOf(row), IsDated);

    /// <summary>A date as text, or else a number, for tables and JSON.</summary>
    public object CellOf(int row) => IsDated ? When(row) : TimeOf(row);

    /// <summary>The whole weeks that it takes to cover so many rows.</summary>
    public int WeeksIn(int rows) => (rows + RowsInWeek - 1) / RowsInWeek;

    /// <summary>Whether a row lies four weeks or more before the last, and so says little of the present.</summary>
    public bool IsLongAgo(int row) => Rows - 1 - row >= 4 * RowsInWeek;

    public RowClock Through(int row) => this with { Times = Times[..(row + 1)] };
}
