using Sirkit.Compartments;
using Sirkit.Ensembles;
using Sirkit.Reports.Compartments;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Calibration;

/// <summary>A model fitted to a time series.</summary>
internal static class CalibrationReport
{
    private const int MostParameterCharts = 40;

    /// <param name="view">The fit. All but its text needs a baseline forecast.</param>
    /// <param name="warnings">Those of the model.</param>
    /// <param name="progress">Told of the profiles that charts need.</param>
    public static Report Describe(CalibrationView view, IReadOnlyList<string> warnings, IProgress<double>? progress)
    {
        var problem = view.Problem;
        string how =
            view.Fit.Posterior is not null ? "MCMC"
            : problem.IsLeastSquares ? "least squares"
            : "maximum likelihood";
        return new Report(
            ModelShapes.TitleOf(problem.Model),
            $"fitted by {how} to {Prose.Count(problem.Data.Length, "value")} up to {view.When(problem.End)}, with the {Prose.Hyphenated(problem.Options.Engine)} engine"
        )
        {
            Findings = [.. CalibrationFindings.Of(view)],
            Brief = [CalibrationTables.Parameters(view), .. Ahead(view)],
            Body = () => Body(view, progress),
            Warnings = [.. warnings, .. view.Fit.Warnings, .. view.Forecasts.SelectMany(forecast => Cautions(view, forecast))],
            Seed = view.Fit.Seed,
            Json = () => CalibrationData.Json(view),
            Tidy = CalibrationData.Tidy(view),
        };
    }

    private static IEnumerable<Block> Ahead(CalibrationView view) =>
        [
            .. view.LooksAhead ? [CalibrationTables.Forecast(view)] : Array.Empty<Block>(),
            .. view.Scores.Count > 0 ? [CalibrationTables.Scores(view)] : Array.Empty<Block>(),
        ];

    private static IEnumerable<string> Cautions(CalibrationView view, ModelForecast forecast)
    {
        string under = forecast.Scenario is null ? "" : $" under the scenario {forecast.Scenario}";
        if (forecast.FailedShare > 0)
            yield return $"The model could not be run to the end{under} for {Prose.Percent(forecast.FailedShare)} of the draws, which the bands leave out.";
        bool Differs(ForecastPoint own, ForecastPoint baseline) =>
            own.Time <= view.Problem.End && Math.Abs(own.Fitted - baseline.Fitted) > 1e-3 * (1 + Math.Abs(baseline.Fitted));
        if (forecast.Series.Zip(view.Forecasts[0].Series).Any(pair => pair.First.Zip(pair.Second, Differs).Contains(true)))
            yield return $"The scenario {forecast.Scenario} changes the fitted past too, so it shows what would have been, and what it averts counts from t = 0. For a change from now on, put it in a schedule.";
    }

    private static IEnumerable<Block> Body(CalibrationView view, IProgress<double>? progress)
    {
        var fit = view.Fit;
        var charts = new CalibrationCharts(view);
        bool isSpread = view.IsSpread;
        yield return new Heading(view.LooksAhead ? "The fit and the forecast" : "The fit");
        foreach (var (series, column) in view.Columns.Index().Take(MostParameterCharts))
        {
            string how = isSpread
                ? "Every line fits the data about as well as the best; where they part, the data cannot say which is right."
                : "The wide band is for one observation, noise included.";
            yield return new ChartBlock($"fit-{column}", series == 0 ? $"The fit to {column}. {how}" : $"The same for {column}.", () =>
                charts.Series(series)
            )
            {
                IsMain = series == 0 && view.Forecasts.Count == 1,
            };
        }
        foreach (var (series, column) in view.Columns.Index().Take(view.Forecasts.Count > 1 ? MostParameterCharts : 0))
        {
            yield return new ChartBlock(
                $"scenarios-{column}",
                $"The forecast of {column} under each scenario: the median and the {Prose.Level(view.Level)} band.",
                () => charts.Scenarios(series)
            )
            {
                IsMain = series == 0,
            };
        }

        foreach (var table in Ahead(view))
            yield return table;
        if (charts.Reproduction() is { } reproduction)
            yield return new ChartBlock("r", "R(t): the number that a case would infect if things stayed as they then are.", reproduction);

        yield return new Heading("The parameters");
        yield return CalibrationTables.Parameters(view);
        if (fit.Open.Length > 0)
        {
            yield return new ChartBlock(
                "room",
                "How much of its allowed range each parameter can take and still fit. The scale is logarithmic for one that cannot be negative.",
                () => ParameterCharts.Room(view)
            );
        }

        if (isSpread)
            yield return CalibrationTables.Alternatives(view);
        if (fit.Estimates.Length is > 1 and <= MostParameterCharts)
        {
            yield return new ChartBlock(
                "correlations",
                "How the estimates move together. The stronger the colour, the more one can make up for the other.",
                () => ParameterCharts.Correlations(view)
            );
        }

        yield return new Heading("Checks");
        yield return new ChartBlock(
            "residuals",
            "The data less the best fit. They should scatter about zero, without runs or trends.",
            charts.Residuals
        );
        yield return new ChartBlock(
            "starts",
            $"Where each search ended. {Prose.Count(fit.StartsAtBest)} of {Prose.Count(fit.Optima.Count)} reached the best; the more that do, the less likely a better one is.",
            () => ParameterCharts.Starts(fit)
        );
        foreach (var block in fit.Posterior is null ? Profiles(view, progress) : Chains(fit))
            yield return block;
    }

    private static IEnumerable<Block> Profiles(CalibrationView view, IProgress<double>? progress)
    {
        int count = Math.Min(MostParameterCharts, view.Fit.Estimates.Length);
        var curves = new Lazy<(double, double)[][]>(() =>
            new Ensemble(count, view.Problem.Options.Threads, progress, view.CancellationToken).Map(view.Fit.Landscape.Curve)
        );
        return
        [
            new Heading("Profiles"),
            new Paragraph(
                "Each curve is the best that the other parameters can do with this one held. The interval ends where it crosses the cut-off."
            ),
            .. view
                .Problem.Unknowns.Take(count)
                .Select(
                    (unknown, index) =>
                        new ChartBlock(
                            $"profile-{unknown.Name}",
                            $"The profile of {unknown.Name}{(view.Reason(index) is { } reason ? $", which is not determined ({reason})" : "")}.",
                            () => ParameterCharts.Profile(view.Fit, index, curves.Value[index])
                        )
                ),
        ];
    }

    private static IEnumerable<Block> Chains(ModelFit fit) =>
        fit
            .Problem.Unknowns.Take(MostParameterCharts)
            .SelectMany(
                (unknown, index) =>
                    new Block[]
                    {
                        new ChartBlock($"posterior-{unknown.Name}", $"The posterior of {unknown.Name}.", () =>
                            ParameterCharts.Density(fit, index)
                        ),
                        new ChartBlock($"trace-{unknown.Name}", "Its chains, which should overlap and wander freely.", () =>
                            ParameterCharts.Trace(fit, index)
                        ),
                    }
            )
            .Prepend(new Heading("The posterior"));
}
