namespace Sirkit.Forecasting.Reporting;

/// <summary>
/// How many times the mean of its week each weekday reports, as that was known on each day. Recent weeks count most, and a pattern is
/// shrunk towards none as far as it could be noise. Weekly rows have the factor 1.
/// </summary>
internal sealed class WeekdayFactors
{
    private const int Week = 7;
    private const int HalfWeek = 3;
    private const int FewestDaysInMean = 5;
    private const double Memory = 0.8;

    // Large counts are overdispersed, so the weight of a day levels off at the inverse of this.
    private const double LeastVariance = 0.1;
    private const double PriorDegrees = 3;
    private const double LeastPattern = 0.003;

    // The cases that some zeros in a row must have missed before their weekday is taken to have no reports.
    private const double MissedByClosedDay = 6;

    private readonly ScreenedSeries _series;
    private readonly Tally[] _tallies = new Tally[Week];

    // A week of factors for each row; null for weekly rows.
    private readonly double[]? _known;

    public WeekdayFactors(ScreenedSeries series, int rowsInWeek)
    {
        _series = series;
        if (rowsInWeek != Week)
            return;
        _known = new double[Week * series.Counts.Length];
        for (int row = 0; row < series.Counts.Length; row++)
        {
            Learn(row - HalfWeek);
            Estimate(_known.AsSpan(Week * row, Week));
        }
    }

    private int LastRow => _series.Counts.Length - 1;

    /// <summary>A row's factor, as it was known at another row or at the end.</summary>
    public double At(int row, int knownAt = int.MaxValue) => _known?[Week * Math.Min(knownAt, LastRow) + row % Week] ?? 1;

    /// <summary>How many average rows each count stands for.</summary>
    /// <param name="hindsight">How many later rows may inform each.</param>
    public double[] Exposures(int hindsight)
    {
        var exposures = new double[_series.Counts.Length];
        for (int row = 0; row < exposures.Length; row++)
        {
            for (int back = 0; back < _series.Spans[row]; back++)
                exposures[row] += back <= row ? At(row - back, row + hindsight) : 1;
        }
        return exposures;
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

        double sum = 0;
        for (int weekday = 0; weekday < Week; weekday++)
        {
            var tally = _tallies[weekday];
            double trust = tally.Weight * pattern / (tally.Weight * pattern + noise);
            factors[weekday] = tally.IsClosed ? 0 : 1 + trust * (tally.Mean - 1);
            sum += factors[weekday];
        }
        foreach (ref double factor in factors)
            factor = sum > 0 ? factor * Week / sum : 1;
    }

    // One weekday's ratios to the means around them.
    private struct Tally
    {
        private double _sum;
        private double _sumOfSquares;
        private int _zerosInRow;
        private double _missed;

        public double Weight { get; private set; }

        public double Days { get; private set; }

        public readonly double Mean => Weight > 0 ? _sum / Weight : 1;

        public readonly double Squares => _sumOfSquares - _sum * Mean;

        public readonly bool IsClosed => _zerosInRow >= (_sum > 0 ? 4 : 2) && _missed >= MissedByClosedDay;

        public void Add(double count, double mean)
        {
            double ratio = count / mean;
            double weight = 1 / (1 / mean + LeastVariance);
            Weight = Memory * Weight + weight;
            Days = Memory * Days + 1;
            _sum = Memory * _sum + weight * ratio;
            _sumOfSquares = Memory * _sumOfSquares + weight * ratio * ratio;
            _zerosInRow = count == 0 ? _zerosInRow + 1 : 0;
            _missed = count == 0 ? _missed + mean : 0;
        }
    }
}
