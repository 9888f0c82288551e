using Sirkit.Compartments;
using Sirkit.Compartments.Calibration;
using Sirkit.Estimation;
using Sirkit.Results;

namespace Sirkit.Reports.Calibration;

internal static class CalibrationFindings
{
    private const int MostNamed = 4;

    public static IEnumerable<string> Of(FitOutlook outlook)
    {
        var fit = outlook.Fit;
        if (!fit.Converged)
            yield return $"The {(fit.SearchConverged ? "chains" : "fit")} did not converge, so what follows cannot be trusted.";
        if (outlook.IsAmbiguous)
        {
            string open =
                fit.NonIdentifiable.Length > MostNamed
                    ? $"{fit.NonIdentifiable.Length} of the {fit.Estimates.Length} parameters"
                    : Prose.List(fit.Unidentified);
            yield return outlook.IsSpread
                ? $"No one fit is the answer: these data do not determine {open}. {NearBest(fit)}"
                : $"These data alone do not determine {open}, so there the posterior rests on the priors and bounds.";
        }
        foreach (var (r0, period) in outlook.R0s().Zip(fit.Periods).Take(MostNamed))
            yield return R0(outlook, r0.Name, period);
        if (LatestReproduction(outlook) is { } latest)
            yield return latest;
        if (fit.Combinations.Count > 0 && fit.Posterior is null)
            yield return $"What the data do determine: {Prose.List(fit.Combinations.Select(each => $"{each.Name} = {each.Estimate}"), most: 3)}.";
        var settled = fit.Parameters.Where((_, index) => !fit.NonIdentifiable.Contains(index)).ToList();
        if (settled.Count > 0 && fit.Estimates.Length <= MostNamed)
            yield return $"The estimate{(settled.Count == 1 ? " is" : "s are")} {Prose.List(settled.Select(each => $"{each.Key} = {Text(fit, each.Value)}"))}.";
        foreach (string finding in FilterView.Findings(outlook))
            yield return finding;
        if (outlook.Problem.IsLeastSquares && fit.Periods.Count == 0 && !outlook.IsAmbiguous)
            yield return $"The least sum of squares is {Prose.Number(fit.Objective, 4)}.";
        foreach (string finding in outlook.LooksAhead ? Ahead(outlook) : [])
            yield return finding;
        if (outlook.Problem.Series.Steps.Count > 0)
            yield return $"The data were reshaped. {string.Join(' ', outlook.Problem.Series.Steps)}";
    }

    /// <summary>A forecast's number, to the few digits that it is good for.</summary>
    public static string Rough(double value) =>
        Math.Abs(value) switch
        {
            < 5e-7 => "0",
            >= 1000 and < 1e15 => Prose.Count(
                (long)double.Parse(Invariant($"{value:e2}"), System.Globalization.CultureInfo.InvariantCulture)
            ),
            < 1000 when double.IsInteger(value) => Prose.Count((long)value),
            var size => Prose.Number(value, size < 100 ? 2 : 3),
        };

    public static string Rough((double Lower, double Upper) range) => $"{Rough(range.Lower)} to {Rough(range.Upper)}";

    private static string R0(FitOutlook outlook, string name, FittedR0 period)
    {
        var (_, estimate, spread) = period;
        bool isRange = outlook.IsSpread && (estimate.Value is null || FitWords.IsWide(spread));
        string finding = isRange
            ? $"Over those fits, {name} lies anywhere from {Prose.Number(spread.Lower)} to {Prose.Number(spread.Upper)}"
            : $"{name} is {Text(outlook.Fit, estimate)}";
        string holding = Prose.List(period.HeldBy.Select(index => outlook.Problem.Unknowns[index].Name), most: MostNamed);
        if (holding.Length > 0)
            return $"{finding}, but that is set by the bounds of {holding}.";
        return outlook.IsSpread && !isRange ? $"{finding}, whichever of those fits is taken." : $"{finding}.";
    }

    private static string? LatestReproduction(FitOutlook outlook)
    {
        if (outlook.LatestReproduction() is not { } latest)
            return null;
        var (lower, upper) = latest.Band;
        string range = $"{Prose.Number(lower)} to {Prose.Number(upper)}";
        string value = outlook.AreCoursesSpread
            ? $"{range} over those fits"
            : $"{Prose.Number(latest.Median)} ({Prose.Level(outlook.Level)} interval {range})";
        string caveat = outlook.Fit.Periods[^1].HeldBy.Length > 0 ? ", which those bounds set too" : "";
        return $"R(t) at the last row fitted, {outlook.When(latest.Time)}, is {value}{caveat}.";
    }

    private static string Text(ModelFit fit, Estimate estimate)
    {
        if (fit.Estimates.Length == 0)
            return Prose.Number(estimate.Lower);
        return fit.Posterior is null
            ? estimate.ToString()
            : $"{estimate.Format(estimate.Value!.Value)} ({Prose.Level(estimate.Level)} credible interval {estimate.Interval})";
    }

    private static string NearBest(ModelFit fit)
    {
        double worst = fit.NearBest.Max(fit.ObjectiveOf);
        return $"The search kept {Prose.Count(fit.NearBest.Count, "different fit")} "
            + (
                fit.Problem.IsLeastSquares
                    ? $"within {Prose.Number(100 * (worst / fit.Objective - 1), 2)}% of the least sum of squares, {Prose.Number(fit.Objective, 4)}."
                    : "that the data cannot tell from the best."
            );
    }

    private static IEnumerable<string> Ahead(FitOutlook outlook)
    {
        var baseline = outlook.Forecasts[0];
        string end = outlook.When(baseline.Times[^1]);
        string level = Prose.Level(outlook.Level);
        string Band(string column, int series) =>
            $"{column} {Rough(baseline.Series[series][^1].Band)}"
            + (
                outlook.IsAmbiguous && outlook.HasNearBestCourses && outlook.Columns.Length <= 2
                    ? $" (the near-best fits expect {Rough(baseline.Series[series][^1].NearBest)})"
                    : ""
            );
        yield return $"The {level} forecast for {end}: {Prose.List(outlook.Columns.Select(Band), most: MostNamed)}.";
        if (outlook.Cases(baseline) is { } cases)
        {
            yield return $"After {outlook.When(outlook.Problem.End)} and by {end}, the model has {Rough((cases.Lower, cases.Upper))} more infections"
                + (
                    outlook.IsAmbiguous && outlook.HasNearBestCourses
                        ? $"; the near-best fits have {Rough((baseline.Cases!.Least, baseline.Cases.Most))}."
                        : "."
                );
        }
        foreach (var scenario in outlook.Forecasts.Skip(1))
        {
            if (outlook.Averted(scenario) is { } averted)
            {
                yield return averted.Upper <= 0 && averted.Lower < 0
                    ? $"The scenario {scenario.Scenario} adds {Rough((-averted.Upper, -averted.Lower))} infections by then."
                    : $"The scenario {scenario.Scenario} averts {Rough((averted.Lower, averted.Upper))} infections by then.";
            }
        }
        if (outlook.Scores.Count == 0)
            yield break;
        int rows = outlook.Scores.Sum(each => each.Score.Rows);
        double coverage = outlook.Scores.Sum(each => each.Score.Coverage * each.Score.Rows) / rows;
        var better = outlook
            .Scores.Where(each => double.IsFinite(each.Score.NaiveScore))
            .ToLookup(each => each.Score.Score < each.Score.NaiveScore, each => each.Column);
        string[] verdicts =
        [
            .. better
                .OrderByDescending(group => group.Key)
                .Select(group => $"{(group.Key ? "better" : "no better")} than a naive one for {Prose.List(group)}"),
        ];
        yield return $"Of the {Prose.Count(rows, "value")} held out{(rows < outlook.Problem.HeldOut.Length ? $" up to {end}" : "")}, {Prose.Percent(coverage)} fell within the {level} bands{(coverage < outlook.Level - 0.15 ? ", so the forecast was too sure of itself" : "")}."
            + (verdicts.Length > 0 ? $" It scored {string.Join(", and ", verdicts)}." : "");
    }
}
