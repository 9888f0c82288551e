using Sirkit.Compartments;
using Sirkit.Reports.Compartments;
using Sirkit.Reports.Description;
using Sirkit.Results;

namespace Sirkit.Reports.Calibration;

/// <summary>A model fitted to a time series.</summary>
internal static class CalibrationReport
{
    private const int MostParameterCharts = 40;

    /// <param name="outlook">The fit. All but its text needs a baseline forecast.</param>
    /// <param name="warnings">Those of the model.</param>
    public static Report Describe(FitOutlook outlook, IReadOnlyList<string> warnings)
    {
        var problem = outlook.Problem;
        string criterion = problem.IsLeastSquares ? "least squares" : "maximum likelihood";
        string method = outlook.Fit.Posterior is null ? criterion : "MCMC";
        string how = problem.Unknowns.Length == 0 ? "compared at given values" : $"fitted by {method}";
        string filter = outlook.Fit.Particles is null ? "" : " and a particle filter";
        return new Report(
            ModelShapes.TitleOf(problem.Model),
            $"{how} to {Prose.Count(problem.Data.Length, "value")} up to {outlook.When(problem.End)}, with the {Prose.Hyphenated(problem.Options.Engine)} engine{filter}"
        )
        {
            Findings = [.. CalibrationFindings.Of(outlook)],
            Brief = [.. Estimates(outlook), .. Ahead(outlook), .. FilterView.Surprises(outlook)],
            Body = () => Body(outlook),
            Warnings = [.. warnings, .. outlook.Fit.Warnings, .. outlook.Forecasts.SelectMany(forecast => Cautions(outlook, forecast))],
            Seed = outlook.Fit.Seed,
            Json = () => new FitJson(outlook),
            Table = CourseShapes.WithUnit(CalibrationData.Tidy(outlook), problem.Model.Unit),
        };
    }

    private static IEnumerable<Block> Estimates(FitOutlook outlook) =>
        outlook.Fit.Estimates.Length == 0 ? [] : [new ParameterTable(outlook).Describe()];

    private static IEnumerable<Block> Ahead(FitOutlook outlook) =>
        [
            .. outlook.LooksAhead ? [CalibrationTables.Forecast(outlook)] : Array.Empty<Block>(),
            .. outlook.Scores.Count > 0 ? [CalibrationTables.Scores(outlook)] : Array.Empty<Block>(),
        ];

    private static IEnumerable<string> Cautions(FitOutlook outlook, ModelForecast forecast)
    {
        string under = forecast.Scenario is null ? "" : $" under the scenario {forecast.Scenario}";
        foreach (string caution in forecast.Scenario is null ? forecast.CarriedColumns : [])
            yield return caution;
        if (forecast.FailedShare > 0 && !outlook.Problem.IsStochastic)
            yield return $"The model could not be run to the end{under} for {Prose.Percent(forecast.FailedShare)} of the draws, which the bands leave out.";
        if (outlook.Problem.IsStochastic)
        {
            foreach (string caution in FilterView.Cautions(outlook, forecast, under))
                yield return caution;
            yield break;
        }
        bool Differs(ForecastPoint own, ForecastPoint baseline) =>
            own.Time <= outlook.Problem.End && Math.Abs(own.Fitted - baseline.Fitted) > 1e-3 * (1 + Math.Abs(baseline.Fitted));
        if (forecast.Series.Zip(outlook.Forecasts[0].Series).Any(pair => pair.First.Zip(pair.Second, Differs).Contains(true)))
            yield return $"The scenario {forecast.Scenario} changes the fitted past too, so it shows what would have been, and what it averts counts from t = 0. For a change from now on, put it in a schedule.";
    }

    private static IEnumerable<Block> Body(FitOutlook outlook)
    {
        var charts = new CalibrationCharts(outlook);
        var uncertainty = outlook.Fit.Posterior is null ? Profiles(outlook) : Chains(outlook.Fit);
        IEnumerable<Block> course = [.. OverTime(outlook, charts), .. FilterView.States(outlook)];
        if (outlook.Fit.Estimates.Length == 0)
            return [.. course, .. Checks(outlook, charts)];
        return [.. course, .. Parameters(outlook), .. Checks(outlook, charts), .. uncertainty];
    }

    private static IEnumerable<Block> OverTime(FitOutlook outlook, CalibrationCharts charts)
    {
        yield return new Heading(outlook.LooksAhead ? "The fit and the forecast" : "The fit");
        foreach (var (series, column) in outlook.Columns.Index().Take(MostParameterCharts))
        {
            string how = outlook.AreCoursesSpread
                ? "Every line fits the data about as well as the best; where they part, the data cannot say which is right."
                : "The wide band is for one observation, noise included.";
            yield return new ChartBlock($"fit-{column}", series == 0 ? $"The fit to {column}. {how}" : $"The same for {column}.", () =>
                charts.Series(series)
            )
            {
                IsMain = series == 0 && outlook.Forecasts.Count == 1,
            };
        }
        foreach (var (series, column) in outlook.Columns.Index().Take(outlook.Forecasts.Count > 1 ? MostParameterCharts : 0))
        {
            yield return new ChartBlock(
                $"scenarios-{column}",
                $"The forecast of {column} under each scenario: the median and the {Prose.Level(outlook.Level)} band.",
                () => charts.Scenarios(series)
            )
            {
                IsMain = series == 0,
            };
        }

        foreach (var table in Ahead(outlook))
            yield return table;
        if (charts.Reproduction() is { } reproduction)
            yield return new ChartBlock("r", "R(t): the number that a case would infect if things stayed as they then are.", reproduction);
    }

    private static IEnumerable<Block> Parameters(FitOutlook outlook)
    {
        var fit = outlook.Fit;
        yield return new Heading("The parameters");
        yield return new ParameterTable(outlook).Describe();
        if (fit.NonIdentifiable.Length > 0)
        {
            yield return new ChartBlock(
                "room",
                "How much of its allowed range each parameter can take and still fit. The scale is logarithmic for one that cannot be negative.",
                () => ParameterCharts.Room(outlook)
            );
        }

        if (outlook.IsSpread)
            yield return CalibrationTables.Alternatives(outlook);
        if (fit.Estimates.Length is > 1 and <= MostParameterCharts)
        {
            yield return new ChartBlock(
                "correlations",
                "How the estimates move together. The stronger the colour, the more one can make up for the other.",
                () => ParameterCharts.Correlations(outlook)
            );
        }
    }

    private static IEnumerable<Block> Checks(FitOutlook outlook, CalibrationCharts charts)
    {
        var fit = outlook.Fit;
        string what = outlook.Problem.IsStochastic
            ? "Each value against its prediction from the rows before"
            : "The data less the best fit";
        yield return new Heading("Checks");
        yield return new ChartBlock("residuals", $"{what}. They should scatter about zero, without runs or trends.", charts.Residuals);
        foreach (var block in FilterView.Checks(outlook))
            yield return block;
        if (fit.Estimates.Length == 0)
            yield break;
        yield return new ChartBlock(
            "starts",
            $"Where each search ended. {Prose.Count(fit.StartsAtBest)} of {Prose.Count(fit.Optima.Count)} reached the best; the more that do, the less likely a better one is.",
            () => ParameterCharts.Starts(fit)
        );
    }

    private static IEnumerable<Block> Profiles(FitOutlook outlook)
    {
        int count = Math.Min(MostParameterCharts, outlook.Fit.Estimates.Length);
        var curves = new Lazy<(double, double)[][]>(() => outlook.Profiles(count));
        return
        [
            new Heading("Profiles"),
            new Paragraph(
                "Each curve is the best that the other parameters can do with this one held. The interval ends where it crosses the cut-off."
            ),
            .. outlook
                .Problem.Unknowns.Take(count)
                .Select(
                    (unknown, index) =>
                        new ChartBlock(
                            $"profile-{unknown.Name}",
                            $"The profile of {unknown.Name}{(outlook.Reason(index) is { } reason ? $", which is not determined ({reason})" : "")}.",
                            () => ParameterCharts.Profile(outlook.Fit, index, curves.Value[index])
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
