using Sirkit.Compartments;
using Sirkit.Reports.Description;
using static Sirkit.Reports.Compartments.ModelShapes;

namespace Sirkit.Reports.Compartments;

/// <summary>What an engine or the exact solver gave for a model, by itself or under several scenarios.</summary>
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
            Warnings = [.. warnings, .. Labelled([.. scenarios.Select(each => (each.Name, each.Run.Warnings))])],
            Seed = baseline.Seed,
            Json = () =>
            {
                var json = baseline.Fill(baseline.Settings());
                json["scenarios"] = JsonShapes.Named(
                    scenarios,
                    each => each.Name,
                    each =>
                        each.Run.Fill(
                            new()
                            {
                                ["cases_averted"] = JsonShapes.Number(baseline.Cases - each.Run.Cases),
                                ["cases_averted_se"] = JsonShapes.Number(each.Run.AvertedError(baseline)),
                            }
                        )
                );
                return json;
            },
            Tidy = new TidyTable(
                ["scenario", .. baseline.Tidy.Headers],
                scenarios.SelectMany(each => each.Run.Tidy.Rows.Select(row => (object?[])[each.Name, .. row]))
            ),
        };
    }

    /// <summary>A warning that every run gives is given once.</summary>
    public static IEnumerable<string> Labelled(IReadOnlyList<(string Label, IReadOnlyList<string> Warnings)> runs)
    {
        string[] common = [.. runs[0].Warnings.Where(warning => runs.All(each => each.Warnings.Contains(warning)))];
        return common.Concat(runs.SelectMany(each => each.Warnings.Except(common).Select(warning => $"{each.Label}: {warning}")));
    }

    private static string Averts(string name, RunView baseline, RunView run)
    {
        double before = baseline.Cases!.Value;
        double after = run.Cases!.Value;
        double error = run.AvertedError(baseline) ?? 0;
        return (run.Times.Count > 0 ? $"By {run.When(run.Times[^1])}" : "In the end")
            + $", {name} {(after <= before ? "averts" : "adds")} {People(Math.Abs(before - after))} cases{(run is DistributionView ? " on average" : "")}"
            + (before > 0 ? $", {Prose.Percent(Math.Abs(before - after) / before)} of the baseline's {People(before)}." : ".")
            + (error > 0 ? $" The paired runs give that to a standard error of {Prose.Number(error, 2)}." : "");
    }

    public static TableBlock Comparison(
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

    public static IEnumerable<Block> SideBySide(IReadOnlyList<(string Name, RunView Run)> runs)
    {
        var first = runs[0].Run;
        var model = runs[0].Run.Model;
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
