namespace Sirkit.Forecasting.Reporting;

/// <summary>
/// How many times the mean of its week each weekday reports, around each day. Near weeks count most, and a pattern is
/// shrunk towards none as far as it could be noise. Weekly rows have the factor 1.
/// </summary>
internal sealed class WeekdayFactors
{
    private const int Week = 7;
    private const int HalfWeek = 3;
    private const int FewestDaysInMean = 5;
    private const double MostTimesWeek = 2;
    private const double Memory = 0.8;

    // A new pattern takes weeks to show. Judged by the old one, those weeks would look like wild noise.
    private const int Hindsight = 24;

    // Large counts are overdispersed, so the weight of a day levels off at the inverse of this.
    private const double LeastVariance = 0.1;
    private const double PriorDegrees = 3;
    private const double LeastPattern = 0.003;

    private readonly ScreenedSeries _series;
    private readonly Tally[] _tallies = new Tally[Week];

    // A week of factors for each row; null for weekly rows.
    private readonly double[]? _known;
    private readonly ClosedDays? _closed;

    public WeekdayFactors(ScreenedSeries series, int rowsInWeek)
    {
        _series = series;
        if (rowsInWeek != Week)
            return;
        _closed = new(series.Reported);
        _known = new double[Week * series.Counts.Length];
        for (int row = 0; row < series.Counts.Length; row++)
        {
            Learn(row - HalfWeek);
            Estimate(_known.AsSpan(Week * row, Week));
        }
    }

    private int LastRow => _series.Counts.Length - 1;

    /// <summary>A row's factor, from the weeks around it; or after the data, from the last weeks.</summary>
    public double At(int row)
    {
        if (_known is null || _closed is null)
            return 1;
        if (_closed.Has(row))
            return 0;

        // The open days of the week that ends here share all its cases.
        var factors = _known.AsSpan(Week * Math.Min(row + Hindsight, LastRow), Week);
        double open = 0;
        for (int day = row - Week + 1; day <= row; day++)
            open += _closed.Has(day) ? 0 : factors[(day + Week) % Week];
        return Week * factors[row % Week] / open;
    }

    /// <summary>How many average rows each count stands for.</summary>
    public double[] Exposures()
    {
        var exposures = new double[_series.Counts.Length];
        for (int row = 0; row < exposures.Length; row++)
        {
            for (int back = 0; back < _series.Spans[row]; back++)
                exposures[row] += back <= row ? At(row - back) : 1;
            if (exposures[row] < 1 && _series.Counts[row] > 0)
                exposures[row] = Math.Max(exposures[row], LeastExposure(row));
        }
        return exposures;
    }

    // A count on a day that seldom has one, such as after a holiday, must not stand for many times the week that it ends.
    private double LeastExposure(int row)
    {
        double inWeek = 0;
        foreach (double count in _series.Counts.AsSpan()[Math.Max(0, row - Week + 1)..(row + 1)])
            inWeek += count > 0 ? count : 0;
        return Math.Min(1, Week * _series.Counts[row] / (MostTimesWeek * inWeek));
    }

    private void Learn(int row)
    {
        if (row < HalfWeek || double.IsNaN(_series.Counts[row]) || _series.Spans[row] != 1)
            return;
        double mean = MeanAround(row);
        if (mean > 0)
            _tallies[row % Week].Add(_series.Counts[row], mean);
    }

    private double MeanAround(int row)
    {
        double count = 0;
        double days = 0;
        for (int near = row - HalfWeek; near <= row + HalfWeek; near++)
        {
            if (double.IsNaN(_series.Counts[near]))
                continue;
            count += _series.Counts[near];
            days += _series.Spans[near];
        }
        return days >= FewestDaysInMean ? count / days : double.NaN;
    }

    // Empirical Bayes, from the variance within weekdays and that between them.
    private void Estimate(Span<double> factors)
    {
        double within = PriorDegrees;
        double degrees = PriorDegrees;
        double between = 0;
        double weight = double.Epsilon;
        foreach (var tally in _tallies)
        {
            within += tally.Squares;
            degrees += Math.Max(0, tally.Days - 1);
            between += tally.Weight * (tally.Mean - 1) * (tally.Mean - 1);
            weight += tally.Weight;
        }
        double noise = within / degrees;
        double pattern = Math.Max(LeastPattern, (between - (Week - 1) * noise) / weight);

        for (int weekday = 0; weekday < Week; weekday++)
        {
            var tally = _tallies[weekday];
            double trust = tally.Days <= 1 ? 0 : tally.Weight * pattern / (tally.Weight * pattern + noise);
            factors[weekday] = 1 + trust * (tally.Mean - 1);
        }
    }

    // One weekday's ratios to the means around them.
    private struct Tally
    {
        private double _sum;
        private double _sumOfSquares;

        public double Weight { get; private set; }

        public double Days { get; private set; }

        public readonly double Mean => Weight > 0 ? _sum / Weight : 1;

        public readonly double Squares => _sumOfSquares - _sum * Mean;

        public void Add(double count, double mean)
        {
            double ratio = count / mean;
            double weight = 1 / (1 / mean + LeastVariance);
            Weight = Memory * Weight + weight;
            Days = Memory * Days + 1;
            _sum = Memory * _sum + weight * ratio;
            _sumOfSquares = Memory * _sumOfSquares + weight * ratio * ratio;
        }
    }
}
