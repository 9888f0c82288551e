using Sirkit.Ensembles;
using Sirkit.Estimation;

namespace Sirkit.Forecasting.Scoring;

/// <summary>The forecasts from one past origin, and their scores.</summary>
/// <param name="Origin">The last row that they used.</param>
/// <param name="Forecasts">Of the series that were long enough by then.</param>
/// <param name="BySeries">In the same order.</param>
/// <param name="ByHorizon">Over all series, from the row after the origin.</param>
internal sealed record PastForecast(int Origin, QuantileForecast[] Forecasts, PairedScores[] BySeries, PairedScores[] ByHorizon)
{
    public static PastForecast Transfer(Archive archive, PastForecast? past) =>
        new(
            (int)archive.Whole(past?.Origin),
            archive.List(past?.Forecasts, forecast => QuantileForecast.Transfer(archive, forecast)),
            archive.List(past?.BySeries, scores => PairedScores.Transfer(archive, scores)),
            archive.List(past?.ByHorizon, scores => PairedScores.Transfer(archive, scores))
        );
}

/// <summary>Forecasts made again from past origins, each from the data as a file that ends there gives them.</summary>
internal sealed class Backtest
{
    /// <summary>The origins, a week apart, of the backtest that every forecast has.</summary>
    public const int ShortOrigins = 10;

    private const long MostQuantiles = 200_000_000;

    private readonly ILookup<string?, (int Origin, QuantileForecast Forecast, PairedScores Scores)> _bySeries;

    private Backtest(PastForecast[] origins)
    {
        Origins = origins;
        _bySeries = origins
            .SelectMany(past => past.Forecasts.Zip(past.BySeries, (forecast, scores) => (past.Origin, Forecast: forecast, Scores: scores)))
            .ToLookup(each => each.Forecast.Label);
        Skill = new(PairedScores.Sum(origins.SelectMany(past => past.ByHorizon)));
    }

    public IReadOnlyList<PastForecast> Origins { get; }

    public ForecastSkill Skill { get; }

    /// <summary>The last weeks' ends from which something could have been forecast.</summary>
    public static int[] RecentOrigins(CountPanel panel)
    {
        int week = panel.Clock.RowsInWeek;
        int[] possible = PossibleOrigins(panel);
        var ends = Enumerable.Range(1, ShortOrigins).Select(weeks => panel.Origin - weeks * week);
        return [.. ends.Intersect(possible).Order()];
    }

    /// <summary>The rows with a value, from the first by which some series is long enough.</summary>
    public static int[] PossibleOrigins(CountPanel panel)
    {
        int FirstOrigin(CountSeries series)
        {
            var known = Enumerable.Range(0, series.Counts.Length).Where(row => series.Counts[row] >= 0).Skip(panel.FewestValues - 1);
            return known.FirstOrDefault(row => panel.Clock.TimeOf(row) >= series.FirstListed, int.MaxValue);
        }
        int first = panel.Series.Min(FirstOrigin);
        int[] filled = [.. panel.FilledRows];
        return [.. (panel.Clock.IsDaily ? AfterWeeklyRows(filled) : filled).Where(row => row >= first)];
    }

    // A file that is still mostly weekly at some row would be forecast by the week.
    private static IEnumerable<int> AfterWeeklyRows(int[] filled)
    {
        int weeklyGaps = 0;
        for (int place = 1; place < filled.Length; place++)
        {
            if (filled[place] - filled[place - 1] is >= 6 and <= 8)
                weeklyGaps++;
            if (weeklyGaps < PanelBuilder.ShareOfWeeklyGaps * place)
                yield return filled[place];
        }
    }

    /// <param name="panel">All the data, for the outcomes.</param>
    /// <param name="origins">Rows, in order.</param>
    /// <param name="vintage">Gives the data as they stood at a row.</param>
    /// <param name="plan">As for the forecast itself.</param>
    /// <param name="threads">They take an origin each.</param>
    public static Backtest Run(CountPanel panel, int[] origins, Func<int, CountPanel> vintage, ForecastPlan plan, Ensemble threads)
    {
        if ((long)origins.Length * panel.Series.Length * plan.Horizon * plan.Probabilities.Length > MostQuantiles)
        {
            throw new InputException(
                $"The backtest would hold more than {Prose.Count(MostQuantiles)} quantiles. Give `backtest` a shorter range, or lower `horizon`."
            );
        }

        var outcomes = panel.Series.ToLookup(series => series.Label);
        var oneThread = new Ensemble(1, Threads: 1, Progress: null, threads.CancellationToken);
        PastForecast From(int origin)
        {
            var known = vintage(origin).LongEnough();
            var forecasts = known.Series.Length == 0 ? [] : PanelForecaster.Forecast(known, plan, oneThread).Series;
            return Score(known, origin, [.. forecasts.Select(each => each.Quantiles)], outcomes, plan.Horizon);
        }
        return new((threads with { Runs = origins.Length }).Map(place => From(origins[place]), PastForecast.Transfer));
    }

    public ForecastSkill SkillOf(string? label) => new(PairedScores.Sum(_bySeries[label].Select(each => each.Scores)));

    /// <param name="aheads">Rows, where 0 is that after the origin.</param>
    public ForecastSkill SkillAt(IEnumerable<int> aheads) =>
        new(PairedScores.Sum(aheads.SelectMany(ahead => Origins.Select(past => past.ByHorizon[ahead]))));

    public IEnumerable<(int Origin, QuantileForecast Forecast)> ForecastsOf(string? label) =>
        _bySeries[label].Select(each => (each.Origin, each.Forecast));

    private static PastForecast Score(
        CountPanel known,
        int origin,
        QuantileForecast[] forecasts,
        ILookup<string?, CountSeries> outcomes,
        int horizon
    )
    {
        var bySeries = new PairedScores[forecasts.Length];
        var byHorizon = new PairedScores[horizon];
        foreach (var (series, forecast) in forecasts.Index())
        {
            var baseline = new FlatBaseline(known.Series[series], known.Clock, horizon);
            var whole = outcomes[forecast.Label].Single();
            for (int ahead = 0; ahead < horizon; ahead++)
            {
                double outcome = whole.OutcomeAt(origin + 1 + ahead);
                if (double.IsNaN(outcome))
                    continue;
                double[] quantiles = [.. Enumerable.Range(0, HubLevels.All.Count).Select(level => forecast[ahead, level])];
                var scores = new PairedScores(ScoreSums.Of(outcome, quantiles), ScoreSums.Of(outcome, baseline.Quantiles(ahead)));
                bySeries[series] = bySeries[series].Plus(scores);
                byHorizon[ahead] = byHorizon[ahead].Plus(scores);
            }
        }
        return new(origin, forecasts, bySeries, byHorizon);
    }
}
