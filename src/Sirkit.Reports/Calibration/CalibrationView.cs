using Sirkit.Compartments;
using Sirkit.Compartments.Calibration;
using Sirkit.Estimation;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Calibration;

/// <summary>A fit and its forecasts, the baseline first. There are none where only the estimates were asked for.</summary>
internal sealed record CalibrationView(ModelFit Fit, IReadOnlyList<ModelForecast> Forecasts, CancellationToken CancellationToken)
{
    private const string Disputed = "other fits disagree",
        HemmedIn = "set by other bounds";

    public FitProblem Problem => Fit.Problem;

    public Ensembles.Ensemble Threads => new(1, Problem.Options.Threads, null, CancellationToken);

    public double Level => Problem.Options.Level;

    public DateOnly? Start => Problem.Alignment.Start;

    public string[] Columns { get; } = [.. Fit.Problem.Model.Observations.Select(observation => observation.Column)];

    /// <summary>Whether the data leave some parameter open, beyond holding it against a bound.</summary>
    public bool IsAmbiguous => Fit.Open.Any(IsOpen);

    /// <summary>Whether the near-best fits are shown in place of one answer.</summary>
    public bool IsSpread => IsAmbiguous && Fit.Posterior is null;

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

    /// <summary>Whether an unknown is unidentified, other than by a short interval that ends at one of its bounds.</summary>
    public bool IsOpen(int index)
    {
        var (unknown, estimate, (lower, upper)) = (Problem.Unknowns[index], Fit.Estimates[index], Spread(index));
        return Fit.Open.Contains(index)
            && (
                estimate.Value is null
                || Reason(index) is Disputed or HemmedIn
                || upper - lower > 0.2 * (unknown.Coordinate.Upper - unknown.Coordinate.Lower)
            );
    }

    /// <summary>An unknown's coordinate over all the near-best fits.</summary>
    public (double Lower, double Upper) Spread(int index) =>
        (Fit.NearBest.Min(each => each.Point[index]), Fit.NearBest.Max(each => each.Point[index]));

    /// <summary>Why an unknown is unidentified; null if it is not.</summary>
    public string? Reason(int index)
    {
        var (bounds, (lower, upper)) = (Problem.Unknowns[index].Coordinate, Fit.Landscape.Interval(index));
        return (Fit.Landscape.IsFlat[index], lower <= bounds.Lower, upper >= bounds.Upper) switch
        {
            (_, true, true) => "spans its bounds",
            (true, _, _) => "flat",
            (_, true, _) => "to lower bound",
            (_, _, true) => "to upper bound",
            _ when !Fit.Open.Contains(index) => null,
            _ => Fit.Landscape.IsHemmedIn(index) ? HemmedIn : Disputed,
        };
    }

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
        double[][] draws = Fit.Posterior?.Thinned(4000) ?? Fit.Draws(Threads),
            columns = [.. Problem.Unknowns.Select((_, index) => draws.Select(draw => draw[index]).ToArray())];
        return
        [
            .. columns.Select(first => columns.Select(second => MathNet.Numerics.Statistics.Correlation.Pearson(first, second)).ToArray()),
        ];
    }

    private Estimate? Summary(IEnumerable<double>? draws) =>
        draws?.Where(double.IsFinite).ToArray() is { Length: > 1 } known ? Posterior.Summary(known, Level) : null;
}
