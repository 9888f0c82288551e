using Sirkit.Numerics;

namespace Sirkit.Compartments.Surveillance;

/// <summary>The time over which each value of one column counts. It ends at the value's row.</summary>
internal sealed class ReportingPeriods
{
    // The share of the gaps that makes one of them the usual one, although others are shorter.
    private const double ClearMajority = 0.75;

    private readonly double[] _periods;

    /// <param name="series">The data.</param>
    /// <param name="column">One of its columns.</param>
    /// <param name="given">The period of every column that does not state its own.</param>
    public ReportingPeriods(TimeSeries series, string column, double? given = null)
    {
        int[] rows = [.. Enumerable.Range(0, series.Times.Count).Where(row => !double.IsNaN(series.Columns[column][row]))];
        double[] times = [.. rows.Select(row => series.Times[row])];
        var reporting = series.Reporting.GetValueOrDefault(column);
        double? stated = reporting?.Period ?? given;
        IsStated = stated is not null;
        Usual = stated ?? OfColumn(times, series.Period);
        _periods = [.. Enumerable.Repeat(Usual ?? 1, series.Times.Count)];

        double[] gaps = Gaps(times);
        for (int place = 0; place < rows.Length; place++)
        {
            int row = rows[place];
            if (reporting?.Spans.GetValueOrDefault(series.Times[row]) is > 0 and var span)
                _periods[row] = span;
            else if (!IsStated && gaps.Length > 0)
                FitToGap(row, gaps[Math.Max(0, place - 1)], isFirst: place == 0);
        }
    }

    /// <summary>Null if there is one row, and nothing states it.</summary>
    public double? Usual { get; }

    /// <summary>Whether it was given, and not judged from the gaps.</summary>
    public bool IsStated { get; }

    /// <summary>The rows that follow a gap which is no whole number of periods, where nothing says what they count.</summary>
    public List<int> UnevenRows { get; } = [];

    /// <summary>Whether some value counts another length of time than the usual.</summary>
    public bool Vary => _periods.Any(period => period != (Usual ?? 1));

    public double this[int row] => _periods[row];

    /// <summary>The gap that a clear majority of some rising times have, or else the smallest; null if there is one time.</summary>
    public static double? UsualGap(IReadOnlyList<double> times)
    {
        double[] gaps = Gaps(times);
        return gaps.Length == 0 ? null : MajorityGap(gaps) ?? gaps.Min();
    }

    /// <summary>A column's own period if its values come regularly, as a weekly column's do in a daily file; or else that of the rows.</summary>
    public static double? OfColumn(IReadOnlyList<double> times, double? ofRows)
    {
        double[] gaps = Gaps(times);
        if (gaps.Length == 0)
            return ofRows;
        double least = gaps.Min();
        bool recurs = least == 7 || gaps.Count(gap => gap == least) > 1;
        return MajorityGap(gaps) ?? (recurs && gaps.All(gap => IsMultiple(gap, least)) ? least : Math.Min(least, ofRows ?? least));
    }

    public static bool IsMultiple(double gap, double period) =>
        gap > 0.99 * period && Math.Abs(gap / period - Math.Round(gap / period)) < 0.01;

    /// <summary>Without the dust that subtracting day numbers leaves.</summary>
    public static double Gap(double earlier, double later) => Rounding.Tidy(Math.Round(later - earlier, Math.Abs(later) > 1e4 ? 8 : 12));

    private static double[] Gaps(IReadOnlyList<double> times) => [.. times.Zip(times.Skip(1), Gap)];

    private static double? MajorityGap(double[] gaps)
    {
        var commonest = gaps.CountBy(gap => gap).MaxBy(count => count.Value);
        return commonest.Value >= Math.Max(3, ClearMajority * gaps.Length) ? commonest.Key : null;
    }

    // No value reaches back past the one before.
    private void FitToGap(int row, double gap, bool isFirst)
    {
        _periods[row] = Math.Min(_periods[row], gap);
        if (!isFirst && !IsMultiple(gap, Usual!.Value))
            UnevenRows.Add(row);
    }
}

/// <summary>What is known of a column's reporting, beyond its values.</summary>
/// <param name="Period">Its period, if that was given or follows from a reshaping.</param>
/// <param name="Spans">By time, the period of each value that has one of its own.</param>
internal sealed record ColumnReporting(double? Period, IReadOnlyDictionary<double, double> Spans);
