using Sirkit.Ensembles;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;
using static Sirkit.Reports.Compartments.ModelShapes;

namespace Sirkit.Reports.Compartments;

/// <summary>One point of a sweep. Where only the short table is wanted, all but the first can do without their views, and so their courses.</summary>
internal sealed record RunPoint(
    (string Header, string Cell)[] Columns,
    (string Name, double Value, Scale Scale) Headline,
    IReadOnlyList<string> Warnings,
    RunView? View
)
{
    public RunPoint(RunView view, bool keepsView)
        : this([.. view.Columns], view.Headline, view.Warnings, keepsView ? view : null) { }
}

/// <summary>What an engine or the exact solver gave for a model at each point of a sweep.</summary>
internal static class RunSweepReport
{
    public static Report Describe(Sweep sweep, IReadOnlyList<RunPoint> runs, IReadOnlyList<string> warnings)
    {
        var first = runs[0].View!;
        var points = sweep.Points.Zip(runs).ToList();
        var table = RunReport.Comparison(
            [.. sweep.Names],
            [.. points.Select(point => (sweep.Cells(point.First), point.Second.Columns.AsEnumerable()))],
            textColumns: 0
        );
        string measure = runs.GroupBy(run => run.Headline.Name).MaxBy(same => same.Count(run => double.IsFinite(run.Headline.Value)))!.Key;
        double[] values = [.. runs.Select(run => run.Headline.Name == measure ? run.Headline.Value : double.NaN)];
        int shown = Math.Min(runs.Count, CourseShapes.MostLines);
        return new Report(TitleOf(first.Model), $"{first.Subject}, over {Prose.List(sweep.Names)}")
        {
            Findings = values.Any(double.IsFinite) ? [$"{measure}: {SweepShapes.Range(sweep, values, People)}."] : [.. first.Findings()],
            Brief = [table],
            Body = () =>
                [
                    new ChartBlock("sweep", $"{measure}, at each setting.", () =>
                        SweepChart.Of(sweep, measure, values, runs.First(run => run.Headline.Name == measure).Headline.Scale)
                    )
                    {
                        IsMain = true,
                    },
                    .. RunReport.SideBySide([
                        .. Enumerable
                            .Range(0, shown)
                            .Select(index => points[index * (runs.Count - 1) / Math.Max(1, shown - 1)])
                            .Select(point => (sweep.Describe(point.First), point.Second.View!)),
                    ]),
                    table,
                ],
            Warnings =
            [
                .. warnings,
                .. RunReport.Labelled([.. points.Select(point => ($"At {sweep.Describe(point.First)}", point.Second.Warnings))]).Take(10),
            ],
            Seed = first.Seed,
            Json = () =>
            {
                var json = first.Settings();
                json["sweep"] = JsonShapes.List(points, point =>
                {
                    var own = point.Second.View!.Fill([]);
                    foreach (var (name, value) in sweep.Settings(point.First))
                        own["values"]![name] = value;
                    return own;
                });
                return json;
            },
            Tidy = SweepShapes.Tidy(sweep, first.Tidy.Headers, index => runs[index].View!.Tidy.Rows),
        };
    }
}
