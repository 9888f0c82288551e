using System.Globalization;
using Sirkit.Forecasting;
using Sirkit.Forecasting.Scoring;

namespace Sirkit.Requests;

/// <summary>Reads a backtest's FROM:TO.</summary>
internal static class OriginRange
{
    /// <summary>The rows in the range from which a forecast can be made.</summary>
    /// <exception cref="InputException">It cannot be read, or holds none.</exception>
    public static int[] Rows(string range, CountPanel panel)
    {
        var clock = panel.Clock;
        int[] possible = Backtest.PossibleOrigins(panel);
        if (possible.Length == 0)
            throw new InputException("`backtest` has no origin: these rows are too sparse.");
        string whole = $"{Text(clock, possible[0])}:{Text(clock, possible[^1])}";
        double End(string text, double open) =>
            text.Length == 0
                ? open
                : TimeOf(text, clock)
                    ?? throw new InputException($"`backtest` must be FROM:TO, such as {whole}, not {Prose.Quote(range)}.");

        string[] ends = range.Split(':', 2, StringSplitOptions.TrimEntries);
        double from = End(ends[0], double.NegativeInfinity);
        double to = End(ends[^1], double.PositiveInfinity);
        int[] rows = Array.FindAll(possible, row => from <= clock.TimeOf(row) && clock.TimeOf(row) <= to);
        return rows.Length > 0
            ? rows
            : throw new InputException($"`backtest` has no origin in {Prose.Quote(range)}. The rows that can be one are {whole}.");
    }

    private static string Text(RowClock clock, int row) => Invariant($"{clock.CellOf(row)}");

    private static double? TimeOf(string text, RowClock clock)
    {
        var culture = CultureInfo.InvariantCulture;
        if (clock.IsDated)
            return DateOnly.TryParseExact(text, "yyyy-MM-dd", culture, DateTimeStyles.None, out var date) ? date.DayNumber : null;
        return double.TryParse(text, NumberStyles.Float, culture, out double time) ? time : null;
    }
}
