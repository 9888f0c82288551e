using MathNet.Numerics.Distributions;
using Sirkit.Estimation;
using Sirkit.Forecasting.Members;
using Sirkit.Forecasting.Reporting;
using Sirkit.Forecasting.Trend;

namespace Sirkit.Forecasting;

/// <summary>How to estimate R(t).</summary>
/// <param name="Generation">Null for no R.</param>
/// <param name="DelayRows">From infection to report.</param>
internal sealed record RenewalPlan(GenerationTime? Generation, int DelayRows);

/// <summary>One series at each row of the data and of the forecast.</summary>
/// <param name="Counts">In the data, the expected count. After them, what may be reported.</param>
/// <param name="Trend">The expected count of an average weekday, in the data.</param>
/// <param name="Growth">In a day, in the data.</param>
/// <param name="R">Null without a generation time.</param>
internal sealed record SeriesCourse(MedianBand[] Counts, double[] Trend, MedianBand[] Growth, MedianBand[]? R);

/// <summary>Whether one series is growing, and what it will do next.</summary>
public sealed class SeriesOutlook
{
    private readonly RowClock _clock;
    private readonly RenewalPlan _renewal;
    private readonly double _deviations;
    private readonly double _latestLevel;

    internal SeriesOutlook(CountSeries data, SeriesForecast forecast, RowClock clock, double level, RenewalPlan renewal)
    {
        Data = data;
        Screened = forecast.History.Series;
        Quantiles = forecast.Quantiles;
        WeekdayFactors = forecast.History.Factors;
        IsErratic = clock.IsDaily && forecast.History.Trends[^1].Size < 1.5 && forecast.History.Expected[^1] >= 50;
        Model = forecast.Model;
        _clock = clock;
        _renewal = renewal;
        _deviations = Normal.InvCDF(0, 1, (1 + level) / 2);

        var now = Estimates().At(clock.Rows - 1);
        HasTrend = !HasEnded && Math.Exp(now.Level.Mean) * clock.RowsInWeek * Screened.Scale >= TrendEstimates.FewestInWeek;
        ChanceOfGrowth = HasTrend ? Normal.CDF(0, 1, now.Growth.Mean / now.Growth.Sd) : double.NaN;
        Growth = HasTrend ? MedianBand.Of(now.Growth, _deviations) : MedianBand.Unknown;
        _latestLevel = now.Level.Mean;
        LatestR = HasTrend ? MedianBand.Of(now.LogR, _deviations).Mapped(Math.Exp) : MedianBand.Unknown;
    }

    /// <summary>Its value in the columns that tell the series apart; null if there is one series.</summary>
    public string? Label => Data.Label;

    /// <summary>That the expected count rose over the last week; NaN with hardly any cases, or no count for four weeks.</summary>
    public double ChanceOfGrowth { get; }

    /// <summary>The exponential growth in a day, over the last week.</summary>
    public BandPoint GrowthRate => new(_clock, _clock.Rows - 1, Growth);

    /// <summary>In days, at the median growth rate. A halving time is negative.</summary>
    public double DoublingTime => Math.Log(2) / Growth.Median;

    /// <summary>What may be reported in each period after the data.</summary>
    public IReadOnlyList<BandPoint> Forecast =>
        [.. Enumerable.Range(0, Quantiles.Horizon).Select(ahead => new BandPoint(_clock, _clock.Rows + ahead, Ahead(ahead)))];

    /// <summary>R(t) at each row of the data, worked out at each use; null without a generation time.</summary>
    public IReadOnlyList<BandPoint>? ReproductionNumber =>
        Course().R is { } bands ? [.. bands.Take(_clock.Rows).Select((band, row) => new BandPoint(_clock, row, band))] : null;

    /// <summary>Of this series in the backtest.</summary>
    public ForecastSkill Skill { get; internal init; } = new(default);

    internal CountSeries Data { get; }

    internal ScreenedSeries Screened { get; }

    internal QuantileForecast Quantiles { get; }

    /// <summary>From the row after the origin.</summary>
    internal double[] WeekdayFactors { get; }

    internal ModelShare? Model { get; }

    /// <summary>Whether its days vary so much that the median of each lies far below its mean.</summary>
    internal bool IsErratic { get; }

    internal bool HasTrend { get; }

    internal MedianBand Growth { get; }

    internal MedianBand LatestR { get; }

    /// <summary>The mean count of a row in the last week, as it was reported.</summary>
    internal double LastWeek
    {
        get
        {
            int[] known = [.. Enumerable.Range(0, _clock.Rows).TakeLast(_clock.RowsInWeek).Where(row => double.IsFinite(Data.Counts[row]))];
            return known.Sum(row => Data.Counts[row]) / known.Sum(row => Data.Spans[row]);
        }
    }

    internal bool HasEnded => _clock.IsLongAgo(Data.LastKnownRow);

    internal MedianBand Ahead(int ahead) =>
        new(Quantiles[ahead, HubLevels.PlaceOf(0.5)], Quantiles[ahead, ForecastPlan.LowerPlace], Quantiles[ahead, ForecastPlan.UpperPlace]);

    /// <summary>The expected count of a row ahead, if the trend went on from today's level at some growth in a day.</summary>
    internal double AtGrowth(double rate, int ahead) =>
        WeekdayFactors[ahead % _clock.RowsInWeek] * Math.Exp(_latestLevel + rate * (ahead + 1) * _clock.DaysInRow);

    /// <summary>It is not kept, since thousands of series would fill the memory.</summary>
    internal SeriesCourse Course()
    {
        var estimates = Estimates();
        RowEstimate[] rows = [.. Enumerable.Range(0, _clock.Rows).Select(estimates.At)];
        var future = Enumerable.Range(0, Quantiles.Horizon);
        var unknown = future.Select(_ => MedianBand.Unknown);
        MedianBand Expected(RowEstimate row) => MedianBand.Of(row.Level, _deviations).Mapped(level => row.Factor * Math.Exp(level));
        MedianBand RAt(int row) =>
            row + _renewal.DelayRows < rows.Length
                ? MedianBand.Of(rows[row + _renewal.DelayRows].LogR, _deviations).Mapped(Math.Exp)
                : MedianBand.Unknown;
        return new(
            [.. rows.Select(Expected), .. future.Select(Ahead)],
            [.. rows.Select(row => Math.Exp(row.Level.Mean))],
            [.. rows.Select(row => MedianBand.Of(row.Growth, _deviations)), .. unknown],
            _renewal.Generation is null ? null : [.. Enumerable.Range(0, rows.Length + Quantiles.Horizon).Select(RAt)]
        );
    }

    private TrendEstimates Estimates() => new(Screened, _clock, _renewal.Generation);
}
