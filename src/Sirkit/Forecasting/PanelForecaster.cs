using Sirkit.Ensembles;
using Sirkit.Estimation;
using Sirkit.Forecasting.Members;
using Sirkit.Forecasting.Reporting;

namespace Sirkit.Forecasting;

/// <summary>How to forecast a panel.</summary>
/// <param name="Horizon">In rows.</param>
/// <param name="Level">Of the bands that are shown.</param>
/// <param name="FindsLateRows">Whether last rows that seem incomplete are left out.</param>
/// <param name="Model">The user's own, if it is a member.</param>
internal sealed record ForecastPlan(int Horizon, double Level, bool FindsLateRows, ModelMember? Model = null)
{
    public const int MostWeeks = 26;

    public static int LowerPlace => HubLevels.All.Count;

    public static int UpperPlace => LowerPlace + 1;

    /// <summary>The hubs' levels, and then the ends of the band.</summary>
    public double[] Probabilities => [.. HubLevels.All, (1 - Level) / 2, (1 + Level) / 2];
}

/// <summary>One series' forecast, and what went into it.</summary>
/// <param name="History">The series as the members saw it.</param>
/// <param name="Quantiles">The forecast.</param>
/// <param name="Model">Null unless the user's model is a member.</param>
internal sealed record SeriesForecast(WeeklyHistory History, QuantileForecast Quantiles, ModelShare? Model);

/// <param name="Series">In the panel's order.</param>
/// <param name="Weights">Of the built-in members.</param>
internal sealed record PanelForecast(SeriesForecast[] Series, double[] Weights);

/// <summary>Forecasts every series of a panel from its last row. It sees nothing later, and draws no random numbers of its own.</summary>
internal sealed class PanelForecaster
{
    private readonly CountPanel _panel;
    private readonly ForecastPlan _plan;
    private readonly Hindcast _hindcast;
    private readonly Combination _combination;
    private readonly Spread _spread;

    private PanelForecaster(CountPanel panel, ForecastPlan plan, WeeklyHistory[] histories)
    {
        _panel = panel;
        _plan = plan;
        _hindcast = new Hindcast(histories, panel.Clock, plan.Horizon);
        _combination = new Combination(_hindcast);
        _spread = new Spread(_hindcast, _combination.Changes, panel.Clock.RowsInWeek);
    }

    private int RowsInWeek => _panel.Clock.RowsInWeek;

    /// <param name="panel">Its series must be long enough.</param>
    /// <param name="plan">The settings.</param>
    /// <param name="threads">For the work on each series.</param>
    public static PanelForecast Forecast(CountPanel panel, ForecastPlan plan, Ensemble threads)
    {
        int rowsInWeek = panel.Clock.RowsInWeek;
        var each = threads with { Runs = panel.Series.Length, Progress = null };
        var histories = each.Map(series => new WeeklyHistory(
            Screening.Of(panel.Series[series], rowsInWeek, plan.FindsLateRows),
            rowsInWeek
        ));
        var forecaster = new PanelForecaster(panel, plan, histories);
        return new((each with { Progress = threads.Progress }).Map(forecaster.Forecast), forecaster._combination.Weights);
    }

    private SeriesForecast Forecast(int series)
    {
        var history = _hindcast.Series[series];
        var model = _plan.Model?.Weigh(_panel, series, _hindcast, _combination.Changes);
        var weeks = Enumerable.Range(0, _hindcast.WeeksAhead);
        double ChangeIn(int ahead) => _combination.Changes[series, _hindcast.Last, ahead] + (model?.Shifts[ahead] ?? 0);
        double[] changes = [0, .. weeks.Select(ChangeIn)];
        double[] scales = [Math.Sqrt(_spread.OfLevel(series)), .. weeks.Select(ahead => Math.Sqrt(_spread.Ahead(series, ahead)))];

        // A week's overdispersion is part of the errors that were learnt, but a day's is not.
        double size = RowsInWeek == 1 ? double.PositiveInfinity : history.Trends[^1].Size;
        double[] probabilities = _plan.Probabilities;
        var values = new float[_plan.Horizon * probabilities.Length];
        for (int ahead = 0; ahead < _plan.Horizon; ahead++)
        {
            double distance = (ahead + 1.0) / RowsInWeek;
            double level = history.Levels[^1] + Between(changes, distance);
            var law = new RowLaw(level, Between(scales, distance), history.Factors[ahead % RowsInWeek] / RowsInWeek, size);
            CountQuantiles.Fill(law, probabilities, values.AsSpan(ahead * probabilities.Length, probabilities.Length));
        }
        return new(history, new(_panel.Series[series].Label, values, probabilities.Length, history.Series.Scale), model);
    }

    // Interpolates values at the origin and at the middle of each week ahead.
    private double Between(double[] values, double distance)
    {
        double[] distances = _hindcast.Distances;
        int ahead = Array.FindIndex(distances, middle => middle >= distance);
        double start = ahead == 0 ? 0 : distances[ahead - 1];
        return double.Lerp(values[ahead], values[ahead + 1], (distance - start) / (distances[ahead] - start));
    }
}
