using Sirkit.Compartments;
using Sirkit.Compartments.Calibration;
using Sirkit.Estimation;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Calibration;

/// <summary>A fit and its forecasts, the baseline first. There are none where only the estimates were asked for.</summary>
internal sealed record CalibrationView(ModelFit Fit, IReadOnlyList<ModelForecast> Forecasts, CancellationToken CancellationToken)
{
    public FitProblem Problem => Fit.Problem;

    public Ensembles.Ensemble Threads => new(1, Problem.Options.Threads, null, CancellationToken);

    public double Level => Problem.Options.Level;

    public DateOnly? Start => Problem.Alignment.Start;

    public string[] Columns { get; } = [.. Fit.Problem.Model.Observations.Select(observation => observation.Column)];

    public bool IsAmbiguous { get; } = Fit.Identifiability.IsAmbiguous;

    public bool IsSpread => Fit.IsSpread;

    public static bool IsWide((double Lower, double Upper) spread) => spread.Upper > 1.5 * spread.Lower;

    /// <summary>Whether some near-best fits lie beyond the intervals' cut-off.</summary>
    public bool HasRivals => Fit.NearBest.Any(each => Math.Sqrt(Math.Max(0, Fit.Landscape.Deviance(each))) > Problem.CutOff + 0.02);

    public bool LooksAhead => Forecasts.Count > 0 && Forecasts[0].Times[^1] > Problem.End;

    public List<(string Column, ForecastScore Score)> Scores =>
        field ??= [
            .. Forecasts
                .Take(1)
                .SelectMany(baseline =>
                    Columns.Select(
                        (column, series) => (column, Score: ForecastScore.Of(Problem, series, baseline.Series[series], Fit.Least(series)))
                    )
                )
                .Where(each => each.Score is not null)
                .Select(each => (each.column, each.Score!)),
        ];

    /// <summary>"R0", or with schedules "R0 from" a time.</summary>
    public IEnumerable<ProfiledEstimate> R0s =>
        Fit.Periods.Select(period => new ProfiledEstimate(Fit.Periods.Count == 1 ? "R0" : $"R0 from {When(period.From)}", period.Estimate));

    public bool IsOpen(int index) => Fit.Identifiability.IsOpen(index);

    public (double Lower, double Upper) Spread(int index) => Fit.Identifiability.Spread(index);

    public string? Reason(int index) => Fit.Identifiability.Reason(index);

    public string When(double time) => CourseShapes.When(Start, time);

    /// <summary>The infections to come under a forecast. Where the data leave things open, the interval takes in the near-best fits.</summary>
    public Estimate? Cases(ModelForecast forecast) =>
        Summary(forecast.Cases?.ToCome) is not { } drawn ? null
        : Fit.BandsTakeInNearBest
            ? new(
                drawn.Value,
                drawn.StandardError,
                Math.Min(drawn.Lower, forecast.Cases!.Least),
                Math.Max(drawn.Upper, forecast.Cases.Most),
                Level,
                isOnBoundary: false
            )
        : drawn;

    /// <summary>The infections that a scenario averts from t = 0 on, draw by draw.</summary>
    public Estimate? Averted(ModelForecast scenario) =>
        Summary(scenario.Cases?.InAll.Select((cases, draw) => Forecasts[0].Cases!.InAll[draw] - cases));

    /// <summary>The value of a series at each of some times; NaN where there is none.</summary>
    public double[] Observed(int series, IEnumerable<double> times)
    {
        var values = Problem
            .Alignment.Data.Where(datum => datum.Reading.Series == series)
            .ToDictionary(datum => datum.Reading.Time, datum => datum.Value);
        return [.. times.Select(time => values.GetValueOrDefault(time, double.NaN))];
    }

    /// <summary>Between the unknowns' coordinates, over the draws; NaN for one that never moves.</summary>
    public double[][] Correlations => field ??= Correlate();

    private double[][] Correlate()
    {
        double[][] draws = Fit.Posterior?.Thinned(4000) ?? Fit.Draws(Threads);
        double[][] columns = [.. Problem.Unknowns.Select((_, index) => draws.Select(draw => draw[index]).ToArray())];
        return
        [
            .. columns.Select(first => columns.Select(second => MathNet.Numerics.Statistics.Correlation.Pearson(first, second)).ToArray()),
        ];
    }

    private Estimate? Summary(IEnumerable<double>? draws) =>
        draws?.Where(double.IsFinite).ToArray() is { Length: > 1 } known ? Posterior.Summary(known, Level) : null;
}
