using Sirkit.Compartments;
using Sirkit.Compartments.Calibration;
using Sirkit.Reports.Description;
using Sirkit.Reports.Json;
using Sirkit.Results;
using static Sirkit.Reports.Json.JsonTree;

namespace Sirkit.Reports.Calibration;

/// <summary>A model fitted to a time series.</summary>
internal sealed class FitJson(FitOutlook outlook)
{
    public string? Title => Problem.Model.Title;

    public string Engine => Prose.Hyphenated(Problem.Options.Engine);

    public double? Dt => Problem.Step;

    public string Method => Prose.Hyphenated(Problem.Options.Method);

    public double Level => outlook.Level;

    [OmitNull]
    public string? Unit => CourseShapes.NameOf(Problem.Model.Unit);

    public double? Period => Problem.Alignment.Period;

    public double FittedUntil => Problem.End;

    public int Observations => Problem.Data.Length;

    public bool Converged => Fit.Converged;

    public double Objective => Fit.Objective;

    public double? LogLikelihood => Fit.LogLikelihood;

    [OmitNull]
    public double? LogLikelihoodSe => Fit.LogLikelihoodError;

    [OmitNull]
    public int? Particles => Fit.Particles;

    [OmitNull]
    public int? Filters => Fit.Filter?.Filters;

    [OmitNull]
    public FilterJson? Filter => Fit.Filter is { } filter ? new(outlook, filter) : null;

    public double? Aic => 2 * Problem.Unknowns.Length - 2 * Fit.LogLikelihood;

    public Dictionary<string, FittedParameterJson> Parameters => ByEstimate(Parameter);

    public FittedR0Json? R0 => Fit.Periods.Count > 0 ? R0Of(Fit.Periods[0]) : null;

    public FittedPeriodJson[] Periods =>
        [
            .. Fit.Periods.Select(period => new FittedPeriodJson(
                period.From,
                CourseShapes.DateAt(outlook.Calendar, period.From),
                R0Of(period)
            )),
        ];

    public IReadOnlyList<string> Unidentified => Fit.Unidentified;

    public Dictionary<string, EstimateJson> Combinations => EstimateJson.Named(Fit.Combinations);

    public NearBestJson[] NearBest => [.. Fit.NearBest.Select(each => new NearBestJson(Fit.ObjectiveOf(each), Values(each.Point)))];

    public double[] Starts => [.. Fit.Optima.Select(Fit.ObjectiveOf)];

    public Dictionary<string, Dictionary<string, double>> Correlations =>
        ByEstimate(first => ByEstimate(second => outlook.Correlations[first][second]));

    public Dictionary<string, ResidualsJson> Residuals =>
        Named(Fit.Residuals, each => each.Column, each => new ResidualsJson(each.Dispersion, each.Correlation));

    public double[] Time => outlook.Forecasts[0].Times;

    public string?[]? Dates => CourseShapes.Dates(outlook.Calendar, Time);

    [Inline]
    public ForecastJson Baseline => new(outlook, outlook.Forecasts[0]);

    public Dictionary<string, ScoreJson>? Score =>
        outlook.Scores.Count == 0 ? null : Named(outlook.Scores, each => each.Column, each => new ScoreJson(each.Score));

    public Dictionary<string, ScenarioForecastJson> Scenarios =>
        Named(
            outlook.Forecasts.Skip(1),
            each => each.Scenario!,
            each => new ScenarioForecastJson(new(outlook, each), EstimateJson.Of(outlook.Averted(each)))
        );

    private ModelFit Fit => outlook.Fit;

    private FitProblem Problem => outlook.Problem;

    private Dictionary<string, T> ByEstimate<T>(Func<int, T> value) =>
        Named(Problem.Unknowns.Index(), each => each.Item.Name, each => value(each.Index));

    private Dictionary<string, double> Values(double[] point) => ByEstimate(index => Problem.Unknowns[index].FromSearch(point[index]));

    private string[] Names(int[] estimates) => [.. estimates.Select(index => Problem.Unknowns[index].Name)];

    private FittedParameterJson Parameter(int index)
    {
        var chains = Fit.Posterior?.Diagnostics[index];
        return new(new(Fit.Estimates[index]), chains?.RHat, chains?.EffectiveSize, Names(Fit.HeldBy[index]));
    }

    private FittedR0Json R0Of(FittedR0 period) =>
        new(new(new(period.Estimate), period.Spread.Lower, period.Spread.Upper), Names(period.HeldBy));
}

internal sealed record FittedParameterJson(
    [property: Inline] EstimateJson Estimate,
    [property: OmitNull] double? RHat,
    [property: OmitNull] double? Ess,
    string[] SetByBoundsOf
);

/// <summary>An estimate, and its range over the near-best fits.</summary>
internal sealed record SpreadEstimateJson([property: Inline] EstimateJson Estimate, double NearBestLower, double NearBestUpper);

internal sealed record FittedR0Json([property: Inline] SpreadEstimateJson Estimate, string[] SetByBoundsOf);

internal sealed record FittedPeriodJson(double From, string? Date, FittedR0Json R0);

internal sealed record NearBestJson(double Objective, Dictionary<string, double> Values);

internal sealed record ResidualsJson(double? Dispersion, double? Autocorrelation);
