using Sirkit.Data.Tables;

namespace Sirkit.Data.Households;

/// <summary>The onsets and the ends of follow-up in a list of people, as whole days. A list whose dates cannot be read still has its final sizes.</summary>
internal sealed class OnsetColumns
{
    private const double LatestDay = 1e8;

    private readonly Func<int, double?>? _onsets;
    private readonly Func<int, double?>? _ends;

    public OnsetColumns(Table table)
    {
        if (table["onset"] is not { } onsets)
            return;
        try
        {
            var days = DateColumn.Days(out bool areDates, table["end"] is { } ends ? [onsets, ends] : [onsets]);
            RequireSmall(table, days);
            AreDates = areDates;
            _onsets = days[0];
            _ends = days.ElementAtOrDefault(1);
        }
        catch (InputException error)
        {
            Fault = error;
        }
    }

    public bool AreRead => _onsets is not null;

    public bool AreDates { get; }

    public InputException? Fault { get; }

    /// <summary>A date is its day number.</summary>
    public int? OnsetOf(int row) => Whole(_onsets?.Invoke(row));

    public int? EndOf(int row) => Whole(_ends?.Invoke(row));

    private static void RequireSmall(Table table, Func<int, double?>[] columns)
    {
        for (int row = 0; row < table.RowCount; row++)
        {
            if (Array.Exists(columns, days => Math.Abs(days(row) ?? 0) > LatestDay))
                throw table.Error(row, "The onset or the end is too large to be a day. Give days or dates.");
        }
    }

    private int? Whole(double? day) => day is { } known ? (int)Math.Floor(known) + (AreDates ? DateColumn.FirstDayNumber : 0) : null;
}
