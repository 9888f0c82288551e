using Sirkit.Compartments.Surveillance;

namespace Sirkit.Forecasting.Reporting;

/// <summary>Why a count is not taken as it stands.</summary>
internal enum Irregularity
{
    /// <summary>It is negative.</summary>
    Correction,

    /// <summary>It is a zero among large counts.</summary>
    NoReport,

    /// <summary>It holds the rows without a report before it, too.</summary>
    Backlog,

    /// <summary>It is far above all the counts around it.</summary>
    Dump,

    /// <summary>It is one of the last, which fall away from the trend.</summary>
    Late,
}

internal readonly record struct Adjustment(Irregularity Kind, int Row);

/// <summary>A series without the counts that say more of its reporting than of the epidemic.</summary>
/// <param name="Reported">Before the screening.</param>
/// <param name="Counts">NaN where there is none to use.</param>
/// <param name="Spans">How many rows each count covers.</param>
/// <param name="Scale">What the values were multiplied by. It is 1 for counts.</param>
/// <param name="Adjustments">What was done.</param>
internal sealed record ScreenedSeries(
    double[] Reported,
    double[] Counts,
    double[] Spans,
    double Scale,
    IReadOnlyList<Adjustment> Adjustments
)
{
    /// <summary>Where filters start: the first row with a count, or 0 if there is none.</summary>
    public int FirstRow => Math.Max(0, Array.FindIndex(Counts, double.IsFinite));

    /// <summary>The first count, for one of the rows that it covers, or 0 if there is none.</summary>
    public double FirstCount => double.IsFinite(Counts[FirstRow]) ? Counts[FirstRow] / Spans[FirstRow] : 0;
}

/// <summary>Finds corrections, days without a report, backlogs, dumps and incomplete last rows.</summary>
internal sealed class Screening
{
    // Where this many are expected, a zero is no count.
    private const double SurelyNotZero = 10;

    private const double BacklogRatio = 1.4;
    private const double DumpMargin = 20;
    private const double SteadyRatio = 1.25;

    // Rates are multiplied by a power of ten until their highest reaches this, so that they are not taken for small counts.
    private const double LeastPeakOfRates = 1000;

    private static readonly DumpRule DailyDumps = new(RowsBefore: 14, RowsAfter: 7, Ratio: 2, LastRatio: 2.5);
    private static readonly DumpRule WeeklyDumps = new(RowsBefore: 3, RowsAfter: 2, Ratio: 3, LastRatio: 4);

    private readonly double[] _reported;
    private readonly double[] _counts;
    private readonly double[] _spans;
    private readonly int _week;
    private readonly double _scale;
    private readonly List<Adjustment> _adjustments = [];

    private Screening(CountSeries series, int rowsInWeek)
    {
        _scale = ScaleOf(series.Counts);
        _reported = [.. series.Counts.Select(count => count * _scale)];
        _counts = [.. _reported];
        _spans = [.. series.Spans];
        _week = rowsInWeek;
    }

    public static ScreenedSeries Of(CountSeries series, int rowsInWeek, bool findsLateRows) =>
        new Screening(series, rowsInWeek).Screen(findsLateRows);

    private static double ScaleOf(double[] values)
    {
        double[] known = Array.FindAll(values, value => value > 0);
        int fractions = known.Count(value => !double.IsInteger(value));
        if (2 * fractions <= known.Length)
            return 1;
        return Math.Pow(10, Math.Clamp(Math.Ceiling(Math.Log10(LeastPeakOfRates / known.Max())), 0, 100));
    }

    private ScreenedSeries Screen(bool findsLateRows)
    {
        for (int row = 0; row < _counts.Length; row++)
        {
            if (_counts[row] < 0)
                LeaveOut(row, Irregularity.Correction);
            else if (_counts[row] == 0 && IsNoReport(row))
                LeaveOut(row, Irregularity.NoReport);
            else if (_counts[row] > 0)
                ScreenPositive(row);
        }
        if (findsLateRows)
            LeaveOutLateRows();
        return new(_reported, _counts, _spans, _scale, _adjustments);
    }

    private void ScreenPositive(int row)
    {
        int unreported = UnreportedBefore(row);
        if (unreported > 0 && Rate(row) > BacklogRatio * Expected(row))
        {
            _spans[row] += unreported;
            _adjustments.Add(new(Irregularity.Backlog, row));
        }
        if (IsDump(row))
            LeaveOut(row, Irregularity.Dump);
    }

    // A weekday's third zero in a row is believed, as is a second week's.
    private bool IsNoReport(int row)
    {
        bool isSecond = _week > 1 && row >= _week && _reported[row - _week] == 0;
        return Expected(isSecond ? row - _week : row) >= SurelyNotZero;
    }

    private int UnreportedBefore(int row)
    {
        int rows = 0;
        while (rows < row && _reported[row - rows - 1] == 0 && double.IsNaN(_counts[row - rows - 1]))
            rows++;
        return rows;
    }

    private int ZerosBefore(int row) => Enumerable.Range(1, _week - 1).TakeWhile(back => _reported[row - back] == 0).Count();

    private double Rate(int row) => row < 0 ? double.NaN : _counts[row] / _spans[row];

    // A low guess from the same weekday of the weeks before.
    private double Expected(int row)
    {
        if (row < 2 * _week)
            return double.NaN;
        double last = _reported[row - _week] / _spans[row - _week];
        double before = _reported[row - 2 * _week] / _spans[row - 2 * _week];
        return last >= before ? before : last * Math.Max(0, last / before);
    }

    private bool IsDump(int row)
    {
        if (!(Rate(row) > DumpMargin) || row < 2 * _week)
            return false;
        var rule = _week == 1 ? WeeklyDumps : DailyDumps;

        // After days of zeros a high count may hold them, as when an agency starts to report once a week.
        double rate = Math.Min(Rate(row), _counts[row] / (1 + ZerosBefore(row)));
        bool Exceeds(double highest, double ratio) => rate > ratio * highest + DumpMargin;
        double before = Highest(row - rule.RowsBefore, row - 1);
        if (!Exceeds(before, rule.Ratio))
            return false;
        double after = Highest(row + 1, row + rule.RowsAfter);
        if (double.IsFinite(after))
            return Exceeds(after, rule.Ratio);

        // An epidemic that was already rising, or is only starting, can grow that much in a week.
        bool wasSteady = before >= SurelyNotZero && Rate(row - 1) <= SteadyRatio * Rate(row - 2);
        return Exceeds(before, rule.LastRatio) && (_week > 1 || wasSteady);
    }

    // NaN if none of the rows has a count.
    private double Highest(int first, int last)
    {
        double highest = double.NaN;
        for (int row = Math.Max(0, first); row <= Math.Min(last, _counts.Length - 1); row++)
            highest = double.MaxNumber(highest, Rate(row));
        return highest;
    }

    private void LeaveOutLateRows()
    {
        int[] known = [.. Enumerable.Range(0, _counts.Length).TakeLast(8 * _week + 8).Where(row => double.IsFinite(_counts[row]))];
        if (known.Length == 0)
            return;

        // Rows are compared with those a week before, so each of the last weeks must have the same weekdays.
        int lag = known.Count(row => row > known[^1] - _week);
        if (known.Length <= lag || known[^(lag + 1)] != known[^1] - _week)
            return;
        int late = LateReports.Count([.. known.Select(Rate)], lag);
        foreach (int row in known.TakeLast(late))
            LeaveOut(row, Irregularity.Late);
    }

    private void LeaveOut(int row, Irregularity kind)
    {
        _counts[row] = double.NaN;
        _adjustments.Add(new(kind, row));
    }

    // A dump is so many times the highest count around it. With no later row to show that the counts fell back, it must be higher still.
    private sealed record DumpRule(int RowsBefore, int RowsAfter, double Ratio, double LastRatio);
}
