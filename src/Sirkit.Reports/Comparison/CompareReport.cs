using Sirkit.Comparison;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Comparison;

/// <summary>Several runs over data, or over the first of them.</summary>
internal static class CompareReport
{
    private const int MostCharts = 40;

    public static Report Describe(RunComparison comparison, string? data, IReadOnlyList<string> warnings)
    {
        string reference = data ?? comparison.Runs[0].Label;
        var errors = comparison.Series.SelectMany(series => series.Errors, (series, error) => (Series: series, Error: error)).ToList();
        var table = new TableBlock(
            ["Series", "Run", "Values", "RMS error", "Mean absolute", "Bias", "In its band"],
            [
                .. errors.Select(each =>
                    new[]
                    {
                        Name(each.Series),
                        each.Error.Run,
                        Prose.Count(each.Series.Compared),
                        Prose.Number(each.Error.RootMeanSquare),
                        Prose.Number(each.Error.MeanAbsolute),
                        Prose.Number(each.Error.Bias),
                        EstimateBlocks.Coverage(each.Error.Coverage),
                    }
                ),
            ],
            TextColumns: 2
        )
        {
            Note =
                "A random run is judged by its mean, which no one outbreak follows, so look at its band too. A bias above 0 means that the run is too high.",
        };
        return new Report("Comparison", $"{Prose.Count(comparison.Runs.Count, "run")} against {reference}")
        {
            Findings =
            [
                .. comparison.Series.Where(series => series.Errors.Length > 0).Take(5).Select(series => Finding(series, reference)),
            ],
            Brief = [table],
            Body = () =>
                [
                    .. comparison
                        .Series.Take(MostCharts)
                        .Select(series => new ChartBlock(series.Name, $"{Name(series)}. Shading is the band of a random run.", () =>
                            Chart(comparison, series)
                        )),
                    table,
                ],
            Warnings = [.. warnings, .. comparison.Warnings],
            Json = () => new CompareJson(comparison, reference),
            Table = new TidyTable(
                ["name", "run", "observations", "rmse", "mae", "bias", "coverage"],
                errors.Select(each =>
                    new object?[]
                    {
                        each.Series.Name,
                        each.Error.Run,
                        each.Series.Compared,
                        each.Error.RootMeanSquare,
                        each.Error.MeanAbsolute,
                        each.Error.Bias,
                        each.Error.Coverage,
                    }
                )
            ),
        };
    }

    private static string Name(ComparedSeries series) =>
        series.Column is null || series.Column == series.Name ? series.Name : $"{series.Name} ({series.Column})";

    private static string Finding(ComparedSeries series, string reference)
    {
        var closest = series.Errors.MinBy(error => error.RootMeanSquare)!;
        return series.Errors.Length == 1
            ? $"In {series.Name}, {closest.Run} differs from {reference} by {Prose.Number(closest.RootMeanSquare)} (root mean square)."
            : $"In {series.Name}, {closest.Run} is closest to {reference}, with a root mean square error of {Prose.Number(closest.RootMeanSquare)}.";
    }

    private static Chart Chart(RunComparison comparison, ComparedSeries series)
    {
        var runs = comparison
            .Runs.Index()
            .Where(run => run.Item[series.Name] is not null)
            .Take(CourseShapes.MostLines)
            .Select(run => (Colour: run.Index, run.Item.Label, Course: run.Item[series.Name]!))
            .ToList();
        bool isFlow = runs[0].Course.Spans is not null;
        double[] Along(Course course, Func<double, double> value) => [.. course.Times.Select(value)];
        List<Layer> layers =
        [
            .. runs.Select(run =>
                    CourseShapes.Band(
                        null,
                        run.Course.Times,
                        Along(run.Course, time => run.Course.BandAt(time, series.Period).Lower),
                        Along(run.Course, time => run.Course.BandAt(time, series.Period).Upper),
                        run.Colour
                    )
                )
                .Where(band => band.X.Length > 1),
            .. runs.Select(run =>
                    CourseShapes.Line(
                        run.Label,
                        run.Course.Times,
                        Along(run.Course, time => run.Course.At(time, series.Period)),
                        run.Colour
                    )
                )
                .Where(line => line.X.Length > 0),
        ];
        if (series.Column is not null && series.Reference.Length > 0)
        {
            layers.Add(
                new Points(
                    "Data",
                    [.. series.Reference.Select(point => point.Time)],
                    [.. series.Reference.Select(point => point.Value)],
                    Layer.Black
                )
            );
        }

        return new Chart(
            CourseShapes.TimeAxis(comparison.Calendar, comparison.Unit),
            CourseShapes.ValueAxis(isFlow ? Invariant($"{series.Name}, in each period of {series.Period:g6}") : series.Name, layers),
            layers
        );
    }
}
