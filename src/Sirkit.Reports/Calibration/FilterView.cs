using Sirkit.Compartments;
using Sirkit.Compartments.Filtering;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;
using Sirkit.Results;
using static Sirkit.Reports.Calibration.CalibrationFindings;

namespace Sirkit.Reports.Calibration;

/// <summary>The parts of a fit's report that only a stochastic fit has.</summary>
internal static class FilterView
{
    private const int MostCharts = 16;
    private const double MostImproper = 0.005;
    private const int MostSurprises = 10;

    public static IEnumerable<string> Findings(FitOutlook outlook)
    {
        var fit = outlook.Fit;
        if (fit.LogLikelihood is not { } logLikelihood || (fit.Filter is null && fit.Estimates.Length > 0))
            yield break;
        string error = fit.LogLikelihoodError is { } known ? $" ± {Prose.Number(known, 1)}" : "";
        string source = fit.Filter is { Particles: { } particles, Filters: { } filters }
            ? $", from {Prose.Count(filters, "filter")} of {Prose.Count(particles, "particle")}"
            : "";
        yield return $"The log-likelihood is {Prose.Fixed(logLikelihood, 2)}{error}{source}.";
    }

    public static IEnumerable<string> Cautions(FitOutlook outlook, ModelForecast forecast, string under)
    {
        if (forecast.FailedShare > 0)
        {
            yield return $"For {Prose.Percent(forecast.FailedShare)} of the parameters' draws, the filter lost every particle or the model could not be run to the end{under}. "
                + "The bands leave those out.";
        }
        foreach (var (series, share) in forecast.ImproperShares.Index().Where(each => each.Item > MostImproper))
        {
            yield return $"Up to {Prose.Percent(share)} of the courses to come{under} give the law of {Prose.Quote(outlook.Columns[series])} impossible arguments, such as a mean "
                + "below 0. Its band leaves those out, and so is misplaced. Bound the argument, as in max(0, ...).";
        }
        if (forecast.Scenario is { } scenario && forecast == outlook.Forecasts[1])
        {
            yield return $"A scenario such as {scenario} takes over from the fitted state at {outlook.When(outlook.Problem.End)}. "
                + "What it says of that time, of earlier ones and of starting values has no effect.";
        }
    }

    public static IEnumerable<Block> Surprises(FitOutlook outlook)
    {
        if (outlook.Fit.Filter is not { Surprises: [_, ..] surprises } filter)
            yield break;
        string[] Row(OneStep step) =>
            [
                outlook.When(step.Datum.Reading.Time),
                outlook.Columns[step.Datum.Reading.Series],
                Rough(step.Datum.Value),
                Rough(step.Median),
                Rough(step.Band),
            ];
        double byChance = FilterSummary.Surprising * filter.Steps.Length;
        yield return new TableBlock(
            ["Surprising", "Column", "Value", "Predicted", "95% band"],
            [.. surprises.Take(MostSurprises).Select(Row)],
            TextColumns: 2
        )
        {
            Note =
                $"Of {Prose.Count(filter.Steps.Length, "value")}, {Prose.Count(surprises.Length)} had a chance under 1 in {1 / FilterSummary.Surprising:0} of lying so far "
                + $"from what the rows before predicted. A true model would give about {Prose.Number(byChance, 1)}.",
        };
    }

    public static IEnumerable<Block> States(FitOutlook outlook)
    {
        var states = outlook.Forecasts[0].States;
        if (states.Count == 0)
            yield break;
        yield return new Heading("The unseen course");
        yield return new Paragraph(
            "The filtered course is what the rows up to each time say of it. The smoothed one draws on the later rows too."
        );
        foreach (var state in states.OrderBy(state => state.Name.Contains('[', StringComparison.Ordinal)).Take(MostCharts))
            yield return new ChartBlock($"state-{state.Name}", $"The course of {state.Name}.", () => StateChart(outlook, state));
    }

    public static IEnumerable<Block> Checks(FitOutlook outlook)
    {
        if (outlook.Fit.Filter is not { } filter)
            yield break;
        foreach (var table in Surprises(outlook))
            yield return table;
        double[] times = [.. filter.Rows.Select(row => row.Time)];
        yield return new ChartBlock("conditional", "Each row's log-likelihood, given those before it. They add up to the whole.", () =>
            new Chart(
                TimeAxis(outlook),
                new Axis("Conditional log-likelihood"),
                [new Points(null, times, [.. filter.Rows.Select(row => row.LogLikelihood)], 0)]
            )
        );
        if (filter.Particles is not { } particles)
            yield break;
        var axis = new Axis("Effective sample size (log scale)")
        {
            Scale = Scale.Logarithmic,
            Least = 1,
            Most = 1.5 * particles,
        };
        yield return new ChartBlock(
            "ess",
            $"How many of the {Prose.Count(particles, "particle")} count at each row. Where few do, the filter is struggling.",
            () =>
                new Chart(
                    TimeAxis(outlook),
                    axis,
                    [CourseShapes.Line(null, times, [.. filter.Rows.Select(row => row.EffectiveSize!.Value)], 0)]
                )
        );
    }

    private static Axis TimeAxis(FitOutlook outlook) => CourseShapes.TimeAxis(outlook.Calendar, outlook.Problem.Model.Unit);

    private static Chart StateChart(FitOutlook outlook, StateCourse state)
    {
        double[] times = outlook.Forecasts[0].Times;
        Band BandOf(string label, StatePoint[] points, int colour) =>
            CourseShapes.Band(
                label,
                times,
                [.. points.Select(point => point.Band.Lower)],
                [.. points.Select(point => point.Band.Upper)],
                colour
            );
        string level = Prose.Level(outlook.Level);
        Layer[] layers =
        [
            BandOf($"Filtered, {level}", state.Filtered, 5),
            BandOf($"Smoothed, {level}", state.Smoothed, 0),
            CourseShapes.Line("Smoothed median", times, [.. state.Smoothed.Select(point => point.Median)], 1),
        ];
        Layer[] end = outlook.LooksAhead ? [new Rule("Fitted to here", outlook.Problem.End, IsVertical: true)] : [];
        return new Chart(TimeAxis(outlook), ValueAxis(outlook, state, layers), [.. layers, .. end]);
    }

    // A forecast's band that runs away is cut off, lest it flatten all else.
    private static Axis ValueAxis(FitOutlook outlook, StateCourse state, Layer[] layers)
    {
        double highest = state.Smoothed.Max(point => point.Time <= outlook.Problem.End ? point.Band.Upper : point.Median);
        bool runsAway =
            highest > 0
            && state.Smoothed.Min(point => point.Band.Lower) >= 0
            && state.Smoothed.Max(point => point.Band.Upper) > 3 * highest;
        return runsAway
            ? new Axis($"{state.Name} (cut off above)") { Least = 0, Most = 3 * highest }
            : CourseShapes.ValueAxis(state.Name, layers);
    }
}
