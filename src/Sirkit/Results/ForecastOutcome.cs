using Sirkit.Ensembles;
using Sirkit.Forecasting;
using Sirkit.Forecasting.Members;
using Sirkit.Forecasting.Scoring;

namespace Sirkit.Results;

/// <summary>The forecast of a panel from its last row, with a backtest.</summary>
internal sealed class ForecastOutcome
{
    /// <param name="all">The data.</param>
    /// <param name="plan">Of the forecast.</param>
    /// <param name="renewal">Of R(t).</param>
    /// <param name="backtest">Made by the same plan.</param>
    /// <param name="threads">They take a series each.</param>
    public ForecastOutcome(CountPanel all, ForecastPlan plan, RenewalPlan renewal, Backtest backtest, Ensemble threads)
    {
        Panel = all.LongEnough();
        TooShort = [.. all.Series.Where(series => !all.IsLongEnough(series))];
        Plan = plan;
        Renewal = renewal;
        Backtest = backtest;

        var forecast = PanelForecaster.Forecast(Panel, plan, threads with { Progress = threads.Progress.Between(0, 0.5) });
        Weights = [.. Combination.Names.Zip(forecast.Weights)];
        SeriesOutlook OutlookOf(int series) =>
            new(Panel.Series[series], forecast.Series[series], Clock, plan.Level, renewal)
            {
                Skill = backtest.SkillOf(Panel.Series[series].Label),
            };
        Series = (threads with { Runs = Panel.Series.Length, Progress = threads.Progress.Between(0.5, 1) }).Map(OutlookOf);
    }

    public CountPanel Panel { get; }

    public RowClock Clock => Panel.Clock;

    public ForecastPlan Plan { get; }

    public RenewalPlan Renewal { get; }

    public Backtest Backtest { get; }

    public SeriesOutlook[] Series { get; }

    /// <summary>The series that have too few values to forecast.</summary>
    public CountSeries[] TooShort { get; }

    /// <summary>Of the built-in members.</summary>
    public (string Member, double Weight)[] Weights { get; }

    /// <summary>Whether the user chose the backtest's origins.</summary>
    public bool HasOwnBacktest { get; init; }

    public bool IsGrouped => Series[0].Label is not null;

    /// <summary>The rows of the data and of the forecast.</summary>
    public IEnumerable<int> AllRows => Enumerable.Range(0, Clock.Rows + Plan.Horizon);

    /// <summary>The forecasts to hand to a hub: those of the backtest that was asked for, or else today's.</summary>
    public IEnumerable<(int Origin, QuantileForecast Forecast)> Submitted =>
        HasOwnBacktest
            ? Backtest.Origins.SelectMany(past => past.Forecasts.Select(forecast => (past.Origin, forecast)))
            : Series.Select(series => (Panel.Origin, series.Quantiles));
}
