using Sirkit.Forecasting.Members;

namespace Sirkit.Forecasting;

/// <summary>
/// How far a forecast's expected count may be out. Errors follow Student's t, whose scale starts wide and is then learnt from the errors
/// made so far: by week ahead from all series, and then for each series against the rest.
/// </summary>
internal sealed class Spread
{
    public const double Degrees = 3;

    private const double FirstScale = 0.18;
    private const double ScalePower = 0.8;

    // A large change is less sure than none: this share of it adds to the scale.
    private const double DoubtOfChange = 0.25;

    // The filters are too sure of the level, since they take their own laws for the truth.
    private const double LevelInflation = 1.3;

    // Each is in weeks of errors: the weight of the first scale, of all weeks ahead in one of them, and of all series in one of them.
    private const double WeightOfFirst = 10;
    private const double WeightOfAllWeeks = 8;
    private const double WeightOfAllSeries = 12;

    private const double Memory = 0.92;
    private const double OwnMemory = 0.95;

    private readonly Hindcast _hindcast;
    private readonly Changes _forecasts;
    private readonly int _rowsInWeek;
    private readonly double[] _firstVariances;

    // By week, and then by week ahead or by series: the factors of the first variances, as they were known then.
    private readonly double[][] _commonFactors;
    private readonly double[][] _ownFactors;

    private readonly Evidence[] _byWeekAhead;
    private readonly Evidence[] _bySeries;

    public Spread(Hindcast hindcast, Changes forecasts, int rowsInWeek)
    {
        _hindcast = hindcast;
        _forecasts = forecasts;
        _rowsInWeek = rowsInWeek;
        _firstVariances = [.. hindcast.Distances.Select(distance => Math.Pow(FirstScale * Math.Pow(distance, ScalePower), 2))];
        _commonFactors = new double[hindcast.Weeks][];
        _ownFactors = new double[hindcast.Weeks][];
        _byWeekAhead = new Evidence[hindcast.WeeksAhead];
        _bySeries = new Evidence[hindcast.Series.Length];
        for (int week = 0; week < hindcast.Weeks; week++)
            Learn(week);
    }

    /// <summary>The square of the scale that comes from not knowing the level at the origin.</summary>
    public double OfLevel(int series) => OfLevel(series, _hindcast.Last);

    /// <summary>That of a week ahead of the origin, without the noise of its counts.</summary>
    public double Ahead(int series, int ahead) => OfCourse(series, _hindcast.Last, ahead) + OfLevel(series);

    private double OfLevel(int series, int week)
    {
        var history = _hindcast.Series[series];
        return LevelInflation * history.Trends[week].Level.Variance * history.Share(week) * history.Share(week);
    }

    private double OfCourse(int series, int week, int ahead)
    {
        double ofChange = DoubtOfChange * _forecasts[series, week, ahead];
        return (_firstVariances[ahead] + ofChange * ofChange) * _commonFactors[week][ahead] * _ownFactors[week][series];
    }

    private double OfCounts(int series, int week, int ahead)
    {
        var history = _hindcast.Series[series];
        double shifted = Math.Max(WeeklyHistory.Offset, Math.Exp(history.Levels[week] + _forecasts[series, week, ahead]));
        double mean = shifted - WeeklyHistory.Offset;
        double overdispersion = _rowsInWeek == 1 ? 0 : mean * mean / (_rowsInWeek * history.Trends[week].Size);
        return (mean + 0.5 + overdispersion) / (shifted * shifted);
    }

    private void Learn(int week)
    {
        foreach (ref var evidence in _byWeekAhead.AsSpan())
            evidence = evidence.Times(Memory);
        foreach (ref var evidence in _bySeries.AsSpan())
            evidence = evidence.Times(OwnMemory);
        for (int ahead = 0; ahead < Math.Min(week, _hindcast.WeeksAhead); ahead++)
            AddErrors(week - ahead - 1, ahead);

        var judged = _byWeekAhead.Take(Hindcast.JudgedWeeks).Aggregate((first, second) => first.Plus(second));
        double overall = judged.Times(1.0 / Hindcast.JudgedWeeks).Factor(prior: 1, WeightOfFirst);
        _commonFactors[week] = [.. _byWeekAhead.Select(evidence => evidence.Factor(overall, WeightOfAllWeeks))];

        double[] own = [.. _bySeries.Select(evidence => evidence.Factor(prior: 1, WeightOfAllSeries))];
        double typical = Math.Exp(own.Average(Math.Log));
        _ownFactors[week] = [.. own.Select(factor => factor / typical)];
    }

    // Each error gives one step of Fisher scoring for the variance of the course. All series together count as one at most.
    private void AddErrors(int week, int ahead)
    {
        Evidence all = default;
        for (int series = 0; series < _bySeries.Length; series++)
        {
            double error = _hindcast.Series[series].Change(week, ahead) - _forecasts[series, week, ahead];
            if (double.IsNaN(error))
                continue;
            double ofCourse = OfCourse(series, week, ahead);
            double variance = ofCourse + OfLevel(series, week) + OfCounts(series, week, ahead);
            double surprise = (Degrees + 1) * error * error / (Degrees * variance + error * error);
            double share = ofCourse / variance;
            var evidence = new Evidence(share * share + share * (surprise - 1), share * share);
            all = all.Plus(evidence);
            if (ahead < Hindcast.JudgedWeeks)
                _bySeries[series] = _bySeries[series].Plus(evidence.Of(_ownFactors[week][series]).Times(1.0 / Hindcast.JudgedWeeks));
        }
        _byWeekAhead[ahead] = _byWeekAhead[ahead].Plus(all.Of(_commonFactors[week][ahead]).Times(1 / Math.Max(1, all.Weight)));
    }

    // A weighted sum of estimates of a variance's factor.
    private readonly record struct Evidence(double Sum, double Weight)
    {
        private const double LeastFactor = 0.1;

        public Evidence Plus(Evidence other) => new(Sum + other.Sum, Weight + other.Weight);

        public Evidence Times(double share) => new(Sum * share, Weight * share);

        /// <summary>From ratios to the factor that was in use, to factors.</summary>
        public Evidence Of(double factor) => this with { Sum = Sum * factor };

        public double Factor(double prior, double priorWeight) =>
            Math.Max(LeastFactor, (Sum + prior * priorWeight) / (Weight + priorWeight));
    }
}
