namespace Sirkit.Forecasting.Reporting;

/// <summary>The days on which nobody reports: those of a weekday that is 0 for some weeks in a row, while other days are not.</summary>
internal sealed class ClosedDays
{
    private const int Week = 7;

    // The cases that the zeros must have missed, to be no chance.
    private const double SomeCases = 6;
    private const double ManyCases = 60;

    private readonly double[] _reported;
    private readonly bool[] _isClosed;

    public ClosedDays(double[] reported)
    {
        _reported = reported;
        _isClosed = new bool[reported.Length];
        for (int weekday = 0; weekday < Week; weekday++)
            Mark(weekday);
    }

    /// <summary>A row outside the data is like the nearest of its weekday.</summary>
    public bool Has(int row)
    {
        while (row >= _isClosed.Length)
            row -= Week;
        return _isClosed[row < 0 ? row + Week : row];
    }

    // Two holidays may lie a week apart, so a weekday that has reported before needs three zeros at least.
    private static int ZerosNeeded(bool hasReported, double missed) =>
        (hasReported, missed) switch
        {
            (_, < SomeCases) => int.MaxValue,
            (false, _) => 2,
            (_, >= ManyCases) => 3,
            _ => 4,
        };

    private void Mark(int weekday)
    {
        List<int> unmarked = [];
        int zeros = 0;
        double missed = 0;
        bool hasReported = false;
        for (int row = weekday; row < _reported.Length; row += Week)
        {
            if (_reported[row] > 0)
            {
                unmarked.Clear();
                zeros = 0;
                missed = 0;
                hasReported = true;
                continue;
            }

            unmarked.Add(row);
            double mean = MeanAround(row);
            if (_reported[row] == 0 && mean > 0)
            {
                zeros++;
                missed += mean;
            }
            if (zeros < ZerosNeeded(hasReported, missed))
                continue;
            unmarked.ForEach(closed => _isClosed[closed] = true);
            unmarked.Clear();
        }
    }

    // Of the seven days nearest to a row.
    private double MeanAround(int row)
    {
        int first = Math.Max(0, Math.Min(row - Week / 2, _reported.Length - Week));
        double sum = 0;
        foreach (double count in _reported.AsSpan(first, Week))
            sum += count > 0 ? count : 0;
        return sum / Week;
    }
}
