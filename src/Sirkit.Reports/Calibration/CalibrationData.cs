using System.Text.Json.Nodes;
using Sirkit.Compartments;
using Sirkit.Compartments.Calibration;
using Sirkit.Reports.Description;
using static Sirkit.Reports.Description.JsonShapes;

namespace Sirkit.Reports.Calibration;

/// <summary>A fit for other programs: JSON and the tidy table.</summary>
internal static class CalibrationData
{
    private static readonly (string Name, Func<ForecastPoint, double> Value)[] Measures =
    [
        ("fitted", point => point.Fitted),
        ("mean", point => point.Mean),
        ("median", point => point.Median),
        ("lower", point => point.Band.Lower),
        ("upper", point => point.Band.Upper),
        ("expected_lower", point => point.Expected.Lower),
        ("expected_upper", point => point.Expected.Upper),
        ("near_best_lower", point => point.NearBest.Lower),
        ("near_best_upper", point => point.NearBest.Upper),
    ];

    private static readonly (string Name, Func<ReproductionPoint, double> Value)[] ReproductionMeasures =
    [
        ("fitted", point => point.Fitted),
        ("median", point => point.Median),
        ("lower", point => point.Band.Lower),
        ("upper", point => point.Band.Upper),
    ];

    public static JsonObject Json(CalibrationView view)
    {
        var fit = view.Fit;
        var problem = view.Problem;
        var baseline = view.Forecasts[0];
        var parameters = Parameters(
            problem.Unknowns.Zip(fit.Estimates, (unknown, estimate) => new Estimation.ProfiledEstimate(unknown.Name, estimate))
        );
        foreach (var (unknown, chains) in problem.Unknowns.Zip(fit.Posterior?.Diagnostics ?? []))
        {
            parameters[unknown.Name]!["r_hat"] = Number(chains.RHat);
            parameters[unknown.Name]!["ess"] = Number(chains.EffectiveSize);
        }
        foreach (var (unknown, holding) in problem.Unknowns.Zip(fit.HeldBy))
            parameters[unknown.Name]!["set_by_bounds_of"] = Names(view, holding);
        JsonObject ByUnknown(Func<int, JsonNode?> node) =>
            Named(problem.Unknowns.Index(), each => each.Item.Name, each => node(each.Index));
        JsonObject Values(double[] point) => ByUnknown(index => problem.Unknowns[index].FromSearch(point[index]));
        double[][] correlations = view.Correlations;
        return new()
        {
            ["title"] = problem.Model.Title,
            ["engine"] = Prose.Hyphenated(problem.Options.Engine),
            ["dt"] = problem.Step,
            ["method"] = Prose.Hyphenated(problem.Options.Method),
            ["level"] = view.Level,
            ["period"] = problem.Alignment.Period,
            ["fitted_until"] = problem.End,
            ["observations"] = problem.Data.Length,
            ["converged"] = fit.Converged,
            ["objective"] = Number(fit.Objective),
            ["log_likelihood"] = Number(fit.LogLikelihood),
            ["aic"] = Number(2 * problem.Unknowns.Length - 2 * fit.LogLikelihood),
            ["parameters"] = parameters,
            ["r0"] = fit.Periods.Count > 0 ? R0(view, fit.Periods[0]) : null,
            ["periods"] = List(fit.Periods, period => new JsonObject
            {
                ["from"] = period.From,
                ["date"] = CourseShapes.DateAt(view.Start, period.From),
                ["r0"] = R0(view, period),
            }),
            ["unidentified"] = List(fit.Unidentified, name => name),
            ["combinations"] = Parameters(fit.Combinations),
            ["near_best"] = List(fit.NearBest, each => new JsonObject
            {
                ["objective"] = Number(fit.ObjectiveOf(each)),
                ["values"] = Values(each.Point),
            }),
            ["starts"] = Numbers([.. fit.Optima.Select(fit.ObjectiveOf)]),
            ["correlations"] = ByUnknown(first => ByUnknown(second => Number(correlations[first][second]))),
            ["residuals"] = Named(
                fit.Residuals,
                each => each.Column,
                each => new JsonObject { ["dispersion"] = Number(each.Dispersion), ["autocorrelation"] = Number(each.Correlation) }
            ),
            ["time"] = Numbers(baseline.Times),
            ["dates"] = view.Start is null ? null : List(baseline.Times, time => CourseShapes.DateAt(view.Start, time)),
            ["series"] = Series(view, baseline),
            ["rt"] = Reproduction(baseline),
            ["cases_to_come"] = Cases(view, baseline),
            ["score"] = view.Scores.Count == 0 ? null : Named(view.Scores, each => each.Column, each => Score(each.Score)),
            ["scenarios"] = Named(
                view.Forecasts.Skip(1),
                each => each.Scenario!,
                each => new JsonObject
                {
                    ["series"] = Series(view, each),
                    ["rt"] = Reproduction(each),
                    ["cases_to_come"] = Cases(view, each),
                    ["cases_averted"] = view.Averted(each) is { } averted ? Estimate(averted) : null,
                }
            ),
        };
    }

    /// <summary>The value is the best fit's expected value, as in the table of a run.</summary>
    public static TidyTable Tidy(CalibrationView view) =>
        new(
            ["scenario", .. CourseShapes.Headers, .. Measures.Skip(1).Select(measure => measure.Name), "observed", "held_out", "period"],
            view.Forecasts.SelectMany(forecast => ObservationRows(view, forecast).Concat(ReproductionRows(view, forecast)))
        );

    private static object?[] Keys(CalibrationView view, ModelForecast forecast, double time, string kind, string name) =>
        [forecast.Label, time, CourseShapes.DateAt(view.Start, time), kind, name];

    private static IEnumerable<object?[]> ObservationRows(CalibrationView view, ModelForecast forecast)
    {
        var alignment = view.Problem.Alignment;
        foreach (var (series, points) in forecast.Series.Index())
        {
            foreach (var (point, observed) in points.Zip(view.Observed(series, points.Select(point => point.Time))))
            {
                string heldOut = point.Time > view.Problem.Options.FitUntil ? "yes" : "no";
                yield return
                [
                    .. Keys(view, forecast, point.Time, "observation", view.Columns[series]),
                    .. Measures.Select(measure => (object)measure.Value(point)),
                    observed,
                    double.IsNaN(observed) ? null : heldOut,
                    alignment.UsesNew[series] ? alignment.PeriodOf(new Reading(series, point.Time)) : null,
                ];
            }
        }
    }

    private static IEnumerable<object?[]> ReproductionRows(CalibrationView view, ModelForecast forecast)
    {
        foreach (var point in forecast.ReproductionNumber ?? [])
        {
            var values = Measures.Select(measure =>
                (object?)Array.Find(ReproductionMeasures, own => own.Name == measure.Name).Value?.Invoke(point)
            );
            yield return [.. Keys(view, forecast, point.Time, "reproduction_number", "rt"), .. values, null, null, null];
        }
    }

    private static JsonObject? Reproduction(ModelForecast forecast) =>
        forecast.ReproductionNumber is { } points
            ? Named(ReproductionMeasures, measure => measure.Name, measure => Numbers([.. points.Select(measure.Value)]))
            : null;

    private static JsonObject WithSpread(Estimation.Estimate estimate, double least, double most)
    {
        var json = Estimate(estimate);
        json["near_best_lower"] = Number(least);
        json["near_best_upper"] = Number(most);
        return json;
    }

    private static JsonObject R0(CalibrationView view, FittedR0 period)
    {
        var json = WithSpread(period.Estimate, period.Spread.Lower, period.Spread.Upper);
        json["set_by_bounds_of"] = Names(view, period.HeldBy);
        return json;
    }

    private static JsonArray Names(CalibrationView view, int[] unknowns) => List(unknowns, index => view.Problem.Unknowns[index].Name);

    private static JsonObject? Cases(CalibrationView view, ModelForecast forecast) =>
        view.Cases(forecast) is { } cases ? WithSpread(cases, forecast.Cases!.Least, forecast.Cases.Most) : null;

    private static JsonObject Score(ForecastScore score) =>
        new()
        {
            ["observations"] = score.Rows,
            ["coverage"] = score.Coverage,
            ["wis"] = Number(score.Score),
            ["naive_coverage"] = Number(score.NaiveCoverage),
            ["naive_wis"] = Number(score.NaiveScore),
        };

    private static JsonObject Series(CalibrationView view, ModelForecast forecast) =>
        Named(
            view.Columns.Index(),
            each => each.Item,
            each =>
            {
                var points = forecast.Series[each.Index].ToDictionary(point => point.Time);
                JsonNode Along(Func<ForecastPoint, double> value) =>
                    Numbers([.. forecast.Times.Select(time => points.TryGetValue(time, out var point) ? value(point) : double.NaN)]);
                var json = Named(Measures, measure => measure.Name, measure => Along(measure.Value));
                json["period"] = view.Problem.Alignment.UsesNew[each.Index] ? view.Problem.Alignment.PeriodOf(each.Index) : null;
                json["observed"] = Numbers(view.Observed(each.Index, forecast.Times));
                return json;
            }
        );
}
