using Sirkit.Forecasting.Reporting;

namespace Sirkit.Forecasting.Trend;

/// <summary>What the data say of one row.</summary>
/// <param name="Level">The log of its expected count, as an average weekday.</param>
/// <param name="Factor">Its weekday's.</param>
/// <param name="Growth">In a day, over the week that ends at the row.</param>
/// <param name="LogR">Unknown without a generation time, in the first rows, and where there are hardly any cases.</param>
internal readonly record struct RowEstimate(Belief Level, double Factor, Belief Growth, Belief LogR);

/// <summary>
/// The level, growth and R at each row, given all the rows. These describe the past, so their growth is hardly drawn towards 0, unlike that
/// from which forecasts start.
/// </summary>
internal sealed class TrendEstimates
{
    /// <summary>With fewer cases, growth and R say nothing.</summary>
    public const double FewestInWeek = 1;

    // A few cases infect more or fewer than R by chance. Over a week's cases, this is the variance that adds to log R.
    private const double ChanceInSpread = 0.4;

    private const double LeastWeight = 0.01;

    private const double Memory = 8;
    private const double ShockShare = 0.3;
    private static readonly double[] GrowthSds = [0.1, 0.25, 0.6, 1.5];

    private readonly ScreenedSeries _series;
    private readonly RowClock _clock;
    private readonly Renewal? _renewal;
    private readonly WeekdayFactors _weekdays;
    private readonly FilterBank _bank;
    private readonly int _first;

    // By filter and then by row, from the first with a count.
    private readonly TrendState[][] _filtered;
    private readonly SmoothedTrend?[] _smoothed;

    // By row and then by filter.
    private readonly double[][] _evidence;

    public TrendEstimates(ScreenedSeries series, RowClock clock, GenerationTime? generation)
    {
        _series = series;
        _clock = clock;
        _renewal = generation is null ? null : new(generation, clock.DaysInRow);
        _weekdays = new(series, clock.RowsInWeek);
        _first = series.FirstRow;
        TrendLaw[] laws = [.. GrowthSds.Select(sd => new TrendLaw(clock.RowsInWeek, sd, Memory, ShockShare))];
        _bank = new(laws, series.FirstCount);
        _filtered = [.. Enumerable.Range(0, _bank.Count).Select(_ => new TrendState[clock.Rows - _first])];
        _smoothed = new SmoothedTrend[_bank.Count];
        _evidence = EvidenceAround(Filter());
    }

    public RowEstimate At(int row)
    {
        int own = row - _first;
        if (own < 0)
            return new(Belief.Unknown, double.NaN, Belief.Unknown, Belief.Unknown);
        Span<double> weights = stackalloc double[_bank.Count];
        _bank.Weigh(_evidence[own], weights);
        NormalMixture level = default;
        NormalMixture growth = default;
        NormalMixture logR = default;
        for (int filter = 0; filter < weights.Length; filter++)
        {
            double weight = weights[filter];
            if (weight < LeastWeight)
                continue;
            var trend = _smoothed[filter] ??= new(_bank.LawOf(filter), _filtered[filter]);
            level.Add(weight, trend[own].Level - Math.Log(_clock.RowsInWeek * _series.Scale), trend[own].LevelVariance);
            var lastWeek = DailyGrowth(trend, own);
            growth.Add(weight, lastWeek.Mean, lastWeek.Variance);
            var ofFilter = own >= _renewal?.FirstRow ? _renewal.LogAt(trend, own) : Belief.Unknown;
            logR.Add(weight, ofFilter.Mean, ofFilter.Variance);
        }

        double inWeek = Math.Exp(level.Belief.Mean) * _clock.RowsInWeek * _series.Scale;
        var withChance = logR.Belief with { Variance = logR.Belief.Variance + ChanceInSpread / inWeek };
        return new(level.Belief, _weekdays.At(row), growth.Belief, inWeek >= FewestInWeek ? withChance : Belief.Unknown);
    }

    // Over the week that ends at a row. That of the one day is far less certain, and weekly rows do not show it.
    private Belief DailyGrowth(SmoothedTrend trend, int row)
    {
        int rows = Math.Min(row, _clock.RowsInWeek);
        if (rows == 0)
            return Belief.Unknown;
        double days = rows * _clock.DaysInRow;
        Span<double> coefficients = stackalloc double[rows + 1];
        coefficients[0] = 1 / days;
        coefficients[rows] = -1 / days;
        return new((trend[row].Level - trend[row - rows].Level) / days, trend.VarianceOf(row, coefficients));
    }

    // Gives each row's log-likelihood under each filter.
    private double[][] Filter()
    {
        double[] exposures = _weekdays.Exposures();
        var logLikelihoods = new double[_clock.Rows - _first][];
        for (int own = 0; own < logLikelihoods.Length; own++)
        {
            _bank.Advance(_series.Counts[_first + own], exposures[_first + own]);
            logLikelihoods[own] = _bank.Latest.ToArray();
            for (int filter = 0; filter < _bank.Count; filter++)
                _filtered[filter][own] = _bank.States[filter];
        }
        return logLikelihoods;
    }

    // Reporting changes, so each row weighs the filters by the rows on either side, and less the further off they lie.
    private double[][] EvidenceAround(double[][] logLikelihoods)
    {
        var evidence = new double[logLikelihoods.Length][];
        var running = new double[_bank.Count];
        for (int row = 0; row < evidence.Length; row++)
        {
            for (int filter = 0; filter < running.Length; filter++)
                running[filter] = _bank.Memory * running[filter] + logLikelihoods[row][filter];
            evidence[row] = [.. running];
        }

        Array.Clear(running);
        for (int row = evidence.Length - 1; row >= 0; row--)
        {
            for (int filter = 0; filter < running.Length; filter++)
            {
                evidence[row][filter] += running[filter];
                running[filter] = _bank.Memory * (running[filter] + logLikelihoods[row][filter]);
            }
        }
        return evidence;
    }
}
