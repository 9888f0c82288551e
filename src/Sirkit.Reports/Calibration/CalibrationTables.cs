using Sirkit.Compartments;
using Sirkit.Compartments.Calibration;
using Sirkit.Reports.Description;
using Sirkit.Results;
using static Sirkit.Reports.Calibration.CalibrationFindings;
using static Sirkit.Reports.Description.EstimateBlocks;

namespace Sirkit.Reports.Calibration;

internal static class CalibrationTables
{
    /// <summary>A few fits that lie far apart, side by side.</summary>
    public static TableBlock Alternatives(FitOutlook outlook)
    {
        var fit = outlook.Fit;
        var shown = outlook.Fit.NearBest.Take(5).ToList();
        var numbers = new ReproductionNumbers(outlook.Problem, fit.Surface.Best.Point);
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
        if (!outlook.HasNearBestCourses)
            table = table.Without(column: 4);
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
