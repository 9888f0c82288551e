using Sirkit.Data.Tables;

namespace Sirkit.Data.Series;

/// <summary>What the order of some rows' week numbers shows of where a year or a season turns.</summary>
internal sealed class WeekOrder(Column weeks, IEnumerable<int> rows)
{
    // Agencies begin their seasons between these two weeks, most of them in the later.
    private const int EarliestSeasonStart = 27;
    private const int LatestSeasonStart = 40;

    private const int LeastLeap = 45;
    private const int LeastOffSeason = 10;

    // Each week where it first appears.
    private readonly List<NumberedRow> _appearances =
    [
        .. rows.Select(row => new NumberedRow(row, WeekText.Number(weeks[row]) ?? 0))
            .Where(each => each.Week > 0)
            .DistinctBy(each => each.Week),
    ];

    /// <summary>The row at which the numbers leap between the end of a year and its start, while running steadily otherwise.</summary>
    public int? LeapRow()
    {
        var steps = _appearances.Zip(_appearances.Skip(1), (before, after) => (after.Row, Step: after.Week - before.Week)).ToList();
        foreach (int direction in (int[])[1, -1])
        {
            if (steps.FindAll(step => step.Step * direction < 0) is [var leap] && Math.Abs(leap.Step) >= LeastLeap)
                return leap.Row;
        }
        return null;
    }

    /// <summary>As <see cref="LeapRow"/>; or in any order, the row of week 1 if the weeks lie on both sides of New Year alone.</summary>
    public int? NewYearRow()
    {
        var sorted = _appearances.OrderBy(each => each.Week).ToList();
        bool hasOffSeason = sorted.Zip(sorted.Skip(1)).Any(pair => pair.Second.Week - pair.First.Week > LeastOffSeason);
        return LeapRow() ?? (hasOffSeason && sorted is [{ Week: 1 } first, .., { Week: >= 52 }] ? first.Row : null);
    }

    /// <summary>The week that begins a season, and whether some row's year rests on a guess at it.</summary>
    public (int Week, bool IsGuess) FirstOfSeason()
    {
        int[] numbers = [.. _appearances.Select(each => each.Week)];
        bool turnsOnce = numbers.Zip(numbers.Skip(1)).Count(pair => pair.First > pair.Second) == 1;
        if (turnsOnce && numbers.Length > 2 && numbers[0] > numbers[^1])
            return (numbers[0], IsGuess: false);

        int[] doubtful = [.. numbers.Where(week => week is >= EarliestSeasonStart and < LatestSeasonStart).Order()];
        int first = doubtful.FirstOrDefault(week => !numbers.Contains(week - 1), LatestSeasonStart);
        return (first, IsGuess: doubtful.Length > 0);
    }

    private sealed record NumberedRow(int Row, int Week);
}
