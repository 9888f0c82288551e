using Sirkit.Compartments;
using Sirkit.Ensembles;
using Sirkit.Reports.Description;
using static Sirkit.Reports.Compartments.ModelShapes;

namespace Sirkit.Reports.Compartments;

/// <summary>What an engine or the exact solver gave for a model, by itself or under several scenarios or settings.</summary>
internal static class RunReport
{
    public static Report Describe(RunView run, IReadOnlyList<string> warnings) =>
        new(TitleOf(run.Model), run.Subject)
        {
            Findings = [.. run.Findings()],
            Brief = [.. run.Brief()],
            Body = () => [.. run.Body(isMain: true), .. Parameters(run.Values)],
            Warnings = [.. warnings, .. run.Warnings],
            Seed = run.Seed,
            Json = () => run.Fill(run.Settings()),
            Tidy = run.Tidy,
        };

    /// <summary>Every scenario against the first, the baseline.</summary>
    public static Report Describe(IReadOnlyList<(string Name, RunView Run)> scenarios, IReadOnlyList<string> warnings)
    {
        var baseline = scenarios[0].Run;
        IEnumerable<(string, string)> Columns(RunView run) =>
            baseline.Cases - run.Cases is { } averted
                ? [run.Columns.First(), ("Cases averted", run == baseline ? EstimateBlocks.None : People(averted)), .. run.Columns.Skip(1)]
                : run.Columns;
        var table = Comparison(["Scenario"], [.. scenarios.Select(each => ((string[])[each.Name], Columns(each.Run)))], textColumns: 1);
        return new Report(
            TitleOf(baseline.Model),
            $"{baseline.Subject}, {Prose.Count(scenarios.Count - 1, "scenario")} beside the baseline"
        )
        {
            Findings =
            [
                .. scenarios.All(each => each.Run.Cases is not null)
                    ? scenarios.Skip(1).Select(each => Averts(each.Name, baseline, each.Run))
                    : baseline.Findings(),
            ],
            Brief = [table],
            Body = () => [new Heading("Scenarios"), table, .. SideBySide(scenarios), .. baseline.Body(isMain: false)],
            Warnings = [.. warnings, .. Labelled(scenarios)],
            Seed = baseline.Seed,
            Json = () =>
            {
                var json = baseline.Fill(baseline.Settings());
                json["scenarios"] = JsonShapes.Named(
                    scenarios,
                    each => each.Name,
                    each => each.Run.Fill(new() { ["cases_averted"] = JsonShapes.Number(baseline.Cases - each.Run.Cases) })
                );
                return json;
            },
            Tidy = new TidyTable(
                ["scenario", .. baseline.Tidy.Headers],
                scenarios.SelectMany(each => each.Run.Tidy.Rows.Select(row => (object?[])[each.Name, .. row]))
            ),
        };
    }

    public static Report Describe(Sweep sweep, IReadOnlyList<RunView> runs, IReadOnlyList<string> warnings)
    {
        var first = runs[0];
        var points = sweep.Points.Zip(runs).ToList();
        var table = Comparison(
            [.. sweep.Names],
            [.. points.Select(point => (sweep.Cells(point.First), point.Second.Columns))],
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
                    .. SideBySide([
                        .. Enumerable
                            .Range(0, shown)
                            .Select(index => points[index * (runs.Count - 1) / Math.Max(1, shown - 1)])
                            .Select(point => (sweep.Describe(point.First), point.Second)),
                    ]),
                    table,
                ],
            Warnings =
            [
                .. warnings,
                .. Labelled([.. points.Select(point => ($"At {sweep.Describe(point.First)}", point.Second))]).Take(10),
            ],
            Seed = first.Seed,
            Json = () =>
            {
                var json = first.Settings();
                json["sweep"] = JsonShapes.List(points, point =>
                {
                    var own = point.Second.Fill([]);
                    foreach (var (name, value) in sweep.Settings(point.First))
                        own["values"]![name] = value;
                    return own;
                });
                return json;
            },
            Tidy = SweepShapes.Tidy(sweep, first.Tidy.Headers, index => runs[index].Tidy.Rows),
        };
    }

    // A warning that every run gives is given once.
    private static IEnumerable<string> Labelled(IReadOnlyList<(string Label, RunView Run)> runs)
    {
        string[] common = [.. runs[0].Run.Warnings.Where(warning => runs.All(each => each.Run.Warnings.Contains(warning)))];
        return common.Concat(runs.SelectMany(each => each.Run.Warnings.Except(common).Select(warning => $"{each.Label}: {warning}")));
    }

    private static string Averts(string name, RunView baseline, RunView run)
    {
        (double before, double after) = (baseline.Cases!.Value, run.Cases!.Value);
        double error = Math.Sqrt(baseline.CasesError * baseline.CasesError + run.CasesError * run.CasesError);
        return (run.Times.Count > 0 ? $"By {run.When(run.Times[^1])}" : "In the end")
            + $", {name} {(after <= before ? "averts" : "adds")} {People(Math.Abs(before - after))} cases{(run is DistributionView ? " on average" : "")}"
            + (before > 0 ? $", {Prose.Percent(Math.Abs(before - after) / before)} of the baseline's {People(before)}." : ".")
            + (error > 0 ? $" The runs give that to a standard error of about {Prose.Number(error, 2)}." : "");
    }

    private static TableBlock Comparison(
        string[] keys,
        IReadOnlyList<(string[] Keys, IEnumerable<(string Header, string Cell)> Columns)> rows,
        int textColumns
    )
    {
        var cells = rows.Select(row => row.Columns.ToDictionary()).ToList();
        string[] headers = [.. cells.SelectMany(row => row.Keys).Distinct()];
        return new TableBlock(
            [.. keys, .. headers],
            [
                .. rows.Zip(cells, (row, own) =>
                    (string[])[.. row.Keys, .. headers.Select(header => own.GetValueOrDefault(header, EstimateBlocks.None))]
                ),
            ],
            textColumns
        );
    }

    private static IEnumerable<Block> SideBySide(IReadOnlyList<(string Name, RunView Run)> runs)
    {
        var (first, model) = (runs[0].Run, runs[0].Run.Model);
        ChartBlock Block(string name, string caption, string axis, Func<RunView, double[]> values) =>
            new($"compare-{name}", $"{caption}{(first is DistributionView ? " on average" : "")}, side by side.", () =>
                ModelCharts.OverTime(
                    model,
                    first.Times,
                    axis,
                    runs.Take(CourseShapes.MostLines)
                        .Select((each, colour) => CourseShapes.Line(each.Name, first.Times, values(each.Run), colour)),
                    runs.SelectMany(each => each.Run.Timeline.Stops)
                )
            );
        double[] SoFar(RunView run)
        {
            double sum = 0;
            return [.. run.Mean(Measure.NewCases(model)).Select(cases => sum += cases)];
        }
        return first.Times.Count == 0 ? []
            : model.HasInfected
                ?
                [
                    Block("infected", "The number infected", "Infected", run => run.Mean(Measure.Infected(model))) with
                    {
                        IsMain = true,
                    },
                    Block("cases", "The new cases so far", "Cases so far", SoFar),
                ]
            : first
                .Wholes.Take(CourseShapes.MostLines)
                .Select(whole => Block(whole.Name, whole.Name, whole.Name, run => run.Mean(new(whole.Slots, IsFlow: false))));
    }
}
