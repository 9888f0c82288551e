using MathNet.Numerics.Statistics;
using Sirkit.Compartments;
using Sirkit.Compartments.Calibration;
using Sirkit.Compartments.Engines;
using Sirkit.Ensembles;
using Sirkit.Estimation;

namespace Sirkit.Results;

/// <summary>A fit, its forecasts and all that follows from them. What only a chart or an export needs is worked out when it is asked for.</summary>
/// <param name="fit">The fit.</param>
/// <param name="forecasts">The baseline first. There are none where only the estimates were asked for.</param>
/// <param name="threads">For the work that is put off. Its progress is told of the profiles.</param>
internal sealed class FitOutlook(ModelFit fit, IReadOnlyList<ModelForecast> forecasts, Ensemble threads)
{
    private const int SmoothPoints = 120;

    private readonly Ensemble _quietly = threads with { Progress = null };

    public ModelFit Fit => fit;

    public IReadOnlyList<ModelForecast> Forecasts => forecasts;

    public FitProblem Problem => fit.Problem;

    public double Level => Problem.Options.Level;

    public Calendar? Calendar => Problem.Alignment.Calendar;

    public string[] Columns { get; } = [.. fit.Problem.Model.Observations.Select(observation => observation.Column)];

    public bool IsAmbiguous { get; } = fit.Identifiability.IsAmbiguous;

    public bool IsSpread => fit.IsSpread;

    /// <summary>Whether each near-best fit has a course of its own to show. A stochastic fit's bands take them all in.</summary>
    public bool HasNearBestCourses => !Problem.IsStochastic;

    /// <summary>Whether those courses stand in place of one band.</summary>
    public bool AreCoursesSpread => IsSpread && HasNearBestCourses;

    /// <summary>Whether some near-best fits lie beyond the intervals' cut-off.</summary>
    public bool HasRivals => fit.NearBest.Any(each => Math.Sqrt(Math.Max(0, fit.Surface.Deviance(each))) > Problem.CutOff + 0.02);

    public bool LooksAhead => forecasts.Count > 0 && Until > Problem.End;

    /// <summary>The end of the forecasts.</summary>
    public double Until => forecasts[0].Times[^1];

    /// <summary>Of each column that has values held out.</summary>
    public List<(string Column, ForecastScore Score)> Scores => field ??= [.. ScoreColumns()];

    /// <summary>Between the estimates' coordinates, over the draws; NaN for one that never moves.</summary>
    public double[][] Correlations => field ??= Correlate();

    /// <summary>The forecasts to draw. Few rows of differential equations get points between them.</summary>
    public IReadOnlyList<ModelForecast> SmoothForecasts => field ??= Smoothed();

    public bool IsUndetermined(int index) => fit.Identifiability.IsUndetermined(index);

    public (double Lower, double Upper) Spread(int index) => fit.Identifiability.Spread(index);

    public string? Reason(int index) => fit.Identifiability.Reason(index);

    /// <summary>The infections to come under a forecast. Where the data leave things open, the interval takes in the near-best fits.</summary>
    public Estimate? Cases(ModelForecast forecast)
    {
        var drawn = Summary(forecast.Cases?.ToCome);
        if (drawn is null || !fit.BandsTakeInNearBest)
            return drawn;
        double lower = Math.Min(drawn.Lower, forecast.Cases!.Least);
        double upper = Math.Max(drawn.Upper, forecast.Cases.Most);
        return new(drawn.Value, drawn.StandardError, lower, upper, Level, isOnBoundary: false);
    }

    /// <summary>The infections that a scenario averts from t = 0 on, draw by draw.</summary>
    public Estimate? Averted(ModelForecast scenario) =>
        Summary(scenario.Cases?.InAll.Select((cases, draw) => forecasts[0].Cases!.InAll[draw] - cases));

    /// <summary>The value of a series at each of some times; NaN where there is none.</summary>
    public double[] Observed(int series, IEnumerable<double> times)
    {
        var data = Problem.Alignment.Data.Where(datum => datum.Reading.Series == series);
        var values = data.ToDictionary(datum => datum.Reading.Time, datum => datum.Value);
        return [.. times.Select(time => values.GetValueOrDefault(time, double.NaN))];
    }

    /// <summary>R(t) at the last row fitted; null if the model has none.</summary>
    public ReproductionPoint? LatestReproduction()
    {
        if (Problem.IsStochastic)
            return forecasts[0].ReproductionNumber?.FirstOrDefault(point => point.Time == Problem.End && !double.IsNaN(point.Median));
        return ReproductionAt([Problem.End]) is [var latest] ? latest : null;
    }

    /// <summary>R(t) at enough times to draw, for a model that has it.</summary>
    public IReadOnlyList<ReproductionPoint> SmoothReproduction()
    {
        if (Problem.IsStochastic)
            return forecasts[0].ReproductionNumber!;
        double unit = Problem.Step ?? Until / SmoothPoints;
        double every = unit * Math.Ceiling(Until / SmoothPoints / unit - 1e-9);
        return ReproductionAt(Timetable.OutputTimes(Until, every, 1, 1e6)) ?? forecasts[0].ReproductionNumber!;
    }

    /// <summary>The profile likelihoods of the first estimates.</summary>
    public (double Value, double Deviance)[][] Profiles(int count) => (threads with { Runs = count }).Map(fit.Surface.Curve);

    private ReproductionPoint[]? ReproductionAt(double[] times) => new ReproductionCourse(fit, scenario: null, _quietly).At(times);

    private IEnumerable<(string Column, ForecastScore Score)> ScoreColumns()
    {
        if (forecasts.Count == 0)
            yield break;
        foreach (var (series, column) in Columns.Index())
        {
            if (ForecastScore.Of(Problem, series, forecasts[0].Series[series], fit.Least(series)) is { } score)
                yield return (column, score);
        }
    }

    private IReadOnlyList<ModelForecast> Smoothed()
    {
        int parts = SmoothPoints / forecasts[0].Times.Length;
        if (Problem.IsStochastic || Problem.Step is not null || !Problem.Alignment.HasEvenPeriods || parts < 2)
            return forecasts;
        return [.. forecasts.Select(each => new Forecaster(fit, each.Times[^1], each.Scenario, parts, _quietly).Run())];
    }

    private double[][] Correlate()
    {
        double[][] draws = fit.Posterior?.Thinned(4000) ?? fit.Draws(_quietly);
        double[][] columns = [.. Problem.Unknowns.Select((_, index) => draws.Select(draw => draw[index]).ToArray())];
        return [.. columns.Select(first => columns.Select(second => Correlation.Pearson(first, second)).ToArray())];
    }

    private Estimate? Summary(IEnumerable<double>? draws) =>
        draws?.Where(double.IsFinite).ToArray() is { Length: > 1 } known ? Posterior.Summary(known, Level) : null;
}
