using Sirkit.Compartments;
using Sirkit.Compartments.Calibration;
using Sirkit.Estimation;
using Sirkit.Reports.Description;
using Sirkit.Results;
using static Sirkit.Reports.Calibration.CalibrationFindings;
using static Sirkit.Reports.Description.EstimateBlocks;

namespace Sirkit.Reports.Calibration;

internal static class CalibrationTables
{
    /// <summary>A parameter that the data leave open is shown by its interval alone.</summary>
    public static TableBlock Parameters(FitOutlook outlook)
    {
        var fit = outlook.Fit;
        var posterior = outlook.Fit.Posterior;
        bool hasRivals = posterior is null && outlook.HasRivals;
        string[] Row(
            string name,
            string? reason,
            Estimate estimate,
            bool isOpen,
            (double Lower, double Upper)? spread,
            ChainDiagnostics? chains = null
        ) =>
            [
                name,
                reason ?? "",
                (isOpen && posterior is null) || estimate.Value is null ? None : Value(estimate),
                isOpen && posterior is null ? None : Number(estimate.StandardError, 2),
                estimate.Interval,
                .. hasRivals ? [spread is var (lower, upper) ? $"{estimate.Format(lower)} to {estimate.Format(upper)}" : None]
                : posterior is null ? Array.Empty<string>()
                : chains is var (rHat, size) ? [Prose.Fixed(rHat, 3), Prose.Fixed(size, 0)]
                : [None, None],
            ];
        string[] Own(Unknown unknown, int index) =>
            Row(
                unknown.Name,
                outlook.Reason(index),
                fit.Estimates[index],
                outlook.IsOpen(index),
                (unknown.FromSearch(outlook.Spread(index).Lower), unknown.FromSearch(outlook.Spread(index).Upper)),
                posterior?.Diagnostics[index]
            );
        string interval = $"{Prose.Level(outlook.Level)} interval";
        var table = new TableBlock(
            posterior is not null ? ["Parameter", "Not determined", "Mean", "SD", interval, "R-hat", "ESS"]
                : hasRivals ? ["Parameter", "Not determined", "Estimate", "SE", interval, "Near-best fits"]
                : ["Parameter", "Not determined", "Estimate", "SE", interval],
            [
                .. outlook.Problem.Unknowns.Select(Own),
                .. fit.Combinations.Where(_ => posterior is null).Select(each => Row(each.Name, null, each.Estimate, isOpen: false, null)),
                .. outlook
                    .R0s()
                    .Zip(fit.Periods, (each, period) =>
                        Row(
                            each.Name,
                            period.HeldBy.Length > 0 ? Identifiability.SetByOtherBounds : null,
                            each.Estimate,
                            period.HeldBy.Length > 0 || (outlook.IsAmbiguous && FitWords.IsWide(period.Spread)),
                            period.Spread
                        )
                    ),
            ],
            TextColumns: 2
        );
        return (fit.Open.Length == 0 ? table.Without(column: 1) : table) with
        {
            Note = posterior is not null
                ? $"From {posterior.Chains.Length} chains of {Prose.Count(posterior.Steps)} steps, each after a warm-up as long. R-hat should be near 1; ESS is the number of independent draws that they are worth."
                : "Each interval holds the values for which the other parameters can still be made to fit (the profile)."
                    + (outlook.IsAmbiguous ? " Where the data leave a wide range open, no one value is shown." : "")
                    + (
                        hasRivals
                            ? " With correlated residuals the intervals are too narrow; the last column takes in other peaks up to 5% worse."
                            : ""
                    ),
        };
    }

    /// <summary>A few fits that lie far apart, side by side.</summary>
    public static TableBlock Alternatives(FitOutlook outlook)
    {
        var fit = outlook.Fit;
        var shown = outlook.Fit.NearBest.Take(5).ToList();
        var numbers = new ReproductionNumbers(outlook.Problem, fit.Landscape.Best.Point);
        string[] Row(string name, IEnumerable<double> values, int digits = 3) =>
            [name, .. values.Select(value => double.IsFinite(value) ? Prose.Number(value, digits) : None)];
        return new TableBlock(
            ["", .. shown.Select((_, place) => $"Fit {(char)('A' + place)}")],
            [
                outlook.Problem.IsLeastSquares
                    ? Row("Sum of squares", shown.Select(fit.ObjectiveOf), 4)
                    : Row("Log-likelihood", shown.Select(each => -fit.ObjectiveOf(each)), 4),
                .. outlook
                    .R0s()
                    .Zip(numbers.Periods, (r0, period) => Row(r0.Name, shown.Select(each => numbers.At(each.Point, period.Index)))),
                .. outlook.Problem.Unknowns.Select(
                    (unknown, index) => Row(unknown.Name, shown.Select(each => unknown.FromSearch(each.Point[index])))
                ),
            ]
        )
        {
            Note =
                "Near-best fits that lie far apart. A is the best found, by a margin that means little. Each is a whole: values from different columns do not fit together.",
        };
    }

    public static TableBlock Forecast(FitOutlook outlook)
    {
        IEnumerable<string[]> Rows(ModelForecast forecast) =>
            outlook.Columns.Zip(forecast.Series, (column, points) =>
                new[] { forecast.Label, column, Rough(points[^1].Median), Rough(points[^1].Band), Rough(points[^1].NearBest) }
            );
        var table = new TableBlock(
            [
                "Scenario",
                $"At {outlook.When(outlook.Forecasts[0].Times[^1])}",
                "Median",
                $"{Prose.Level(outlook.Level)} band",
                "Near-best fits expect",
            ],
            [.. outlook.Forecasts.SelectMany(Rows)],
            TextColumns: 2
        );
        return (outlook.Forecasts.Count == 1 ? table.Without(column: 0) : table) with
        {
            Note =
                "The band is for what will be observed, and carries both the parameters' uncertainty and the noise. It holds only if the model does, and nothing changes that it does not know of.",
        };
    }

    public static TableBlock Scores(FitOutlook outlook)
    {
        static string Score(double score) => double.IsNaN(score) ? None : Prose.Number(score);
        return new TableBlock(
            ["Held out", "Values", "In the band", "Score", "Naive: in its band", "Naive: score"],
            [
                .. outlook.Scores.Select(each =>
                    new[]
                    {
                        each.Column,
                        Prose.Count(each.Score.Rows),
                        Coverage(each.Score.Coverage),
                        Score(each.Score.Score),
                        Coverage(each.Score.NaiveCoverage),
                        Score(each.Score.NaiveScore),
                    }
                ),
            ]
        )
        {
            Note =
                "The score is the mean weighted interval score, in the column's own units; lower is better. The naive forecast carries the last value on, or for a running total the last rise.",
        };
    }
}
