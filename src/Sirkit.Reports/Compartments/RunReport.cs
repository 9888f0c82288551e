using Sirkit.Compartments;
using Sirkit.Compartments.Language;
using Sirkit.Ensembles;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Compartments;

/// <summary>One deterministic run, or several side by side.</summary>
internal static class RunReport
{
    public static string TitleOf(CheckedModel model) => model.Title ?? Path.GetFileName(model.Source.Name);

    /// <summary>People, whole where there are many.</summary>
    public static string People(double count) => Math.Abs(count) < 5e-7 ? "0" : Prose.Number(count, 4);

    public static Report Describe(Trajectory run, string? scenario, IReadOnlyList<string> warnings) =>
        new(TitleOf(run.Model), Subject(run) + (scenario is null ? "" : $", scenario {scenario}"))
        {
            Findings = [.. Findings(run)],
            Brief = [Compartments(run)],
            Body = () =>
                [
                    new Heading("Over time"),
                    Compartments(run),
                    .. ModelCharts.Of(run, isMain: true),
                    new Heading("Flows"),
                    Flows(run),
                    .. Parameters(run.Values),
                ],
            Warnings = [.. warnings, .. run.Warnings],
            Json = () => RunData.Fill(RunData.Settings(run), run),
            Tidy = new TidyTable(RunData.TidyHeaders, RunData.TidyRows(run)),
        };

    /// <summary>Every scenario against the first, the baseline.</summary>
    public static Report Describe(IReadOnlyList<(string Name, Trajectory Run)> scenarios, IReadOnlyList<string> warnings)
    {
        var baseline = scenarios[0].Run;
        string Averted(Trajectory run) =>
            baseline.Cases - run.Cases is { } averted && run != baseline ? People(averted) : EstimateBlocks.None;
        var table = Comparison(
            ["Scenario"],
            [.. scenarios.Select(each => ((string[])[each.Name], each.Run))],
            textColumns: 1,
            baseline.Cases is null ? null : ("Cases averted", Averted)
        );
        return new Report(
            TitleOf(baseline.Model),
            $"{Subject(baseline)}, {Prose.Count(scenarios.Count - 1, "scenario")} beside the baseline"
        )
        {
            Findings =
            [
                .. baseline.Cases is { } cases
                    ? scenarios.Skip(1).Select(each => Averts(each.Name, cases, each.Run.Cases!.Value, baseline))
                    : Findings(baseline),
            ],
            Brief = [table],
            Body = () =>
                [
                    new Heading("Scenarios"),
                    table,
                    .. SideBySide(scenarios),
                    new Heading("The baseline"),
                    Compartments(baseline),
                    .. ModelCharts.Of(baseline, isMain: false),
                ],
            Warnings = [.. warnings, .. scenarios.SelectMany(each => each.Run.Warnings.Select(warning => $"{each.Name}: {warning}"))],
            Json = () =>
            {
                var json = RunData.Fill(RunData.Settings(baseline), baseline);
                json["scenarios"] = JsonShapes.Named(
                    scenarios,
                    each => each.Name,
                    each => RunData.Fill(new() { ["cases_averted"] = JsonShapes.Number(baseline.Cases - each.Run.Cases) }, each.Run)
                );
                return json;
            },
            Tidy = new TidyTable(
                ["scenario", .. RunData.TidyHeaders],
                scenarios.SelectMany(each => RunData.TidyRows(each.Run).Select(row => (object?[])[each.Name, .. row]))
            ),
        };
    }

    public static Report Describe(Sweep sweep, IReadOnlyList<Trajectory> runs, IReadOnlyList<string> warnings)
    {
        var first = runs[0];
        var points = sweep.Points.Zip(runs).ToList();
        var table = Comparison(
            [.. sweep.Names],
            [.. points.Select(point => (sweep.Cells(point.First), point.Second))],
            textColumns: 0
        );
        var last = Outputs.OfCompartments(first.Model).FindLast(output => output.IsWhole)!;
        string measure = first.Cases is null ? $"{last.Name} at the end" : "New cases";
        double[] values = [.. runs.Select(run => run.Cases ?? run.Sum(last.Slots)[^1])];
        string At(double value) => $"{People(value)} ({sweep.Describe(sweep.Points[Array.IndexOf(values, value)])})";
        int shown = Math.Min(runs.Count, ModelCharts.MostLines);
        return new Report(TitleOf(first.Model), $"{Subject(first)}, over {Prose.List(sweep.Names)}")
        {
            Findings = [$"{measure}: from {At(values.Min())} to {At(values.Max())}."],
            Brief = [table],
            Body = () =>
                [
                    new ChartBlock("sweep", $"{measure}, at each setting.", () => SweepChart.Of(sweep, measure, values)) { IsMain = true },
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
                .. points
                    .SelectMany(point => point.Second.Warnings.Select(warning => $"At {sweep.Describe(point.First)}: {warning}"))
                    .Take(10),
            ],
            Json = () =>
            {
                var json = RunData.Settings(first);
                json["sweep"] = JsonShapes.List(points, point =>
                {
                    var own = RunData.Fill([], point.Second);
                    foreach (var (name, value) in sweep.Settings(point.First))
                        own["values"]![name] = value;
                    return own;
                });
                return json;
            },
            Tidy = new TidyTable(
                [.. sweep.Names, .. RunData.TidyHeaders],
                points.SelectMany(point => RunData.TidyRows(point.Second).Select(row => (object?[])[.. point.First.Cast<object>(), .. row]))
            ),
        };
    }

    public static IEnumerable<Block> Parameters(Sirkit.Compartments.Compilation.ModelValues values)
    {
        string Range(IEnumerable<double> members) =>
            members.Min() == members.Max() ? Invariant($"{members.Min():g6}") : Invariant($"{members.Min():g6} to {members.Max():g6}");
        string[][] rows =
        [
            .. values
                .Model.Parameters.GroupBy(parameter => parameter.Family, parameter => values.Nodes[parameter.Node])
                .Select(family => new[] { family.Key, Range(family) }),
        ];
        return rows.Length == 0 ? [] : [new Heading("Parameters"), new TableBlock(["Parameter", "Value"], rows)];
    }

    private static string Subject(Trajectory run) =>
        $"to {ModelCharts.When(run.Model, run.Times[^1])} with the {Prose.Hyphenated(run.Engine)} engine{(run.Step is { } step ? Invariant($", dt = {step:g6}") : run.WasStiff ? ", stiff" : "")}";

    private static (double Value, double Time) Highest(Trajectory run, double[] values) =>
        (values.Max(), run.Times[Array.IndexOf(values, values.Max())]);

    private static IEnumerable<string> Findings(Trajectory run)
    {
        if (run.Cases is not { } cases)
        {
            var (start, end) = (
                run.StateAt(0)[..run.Model.Compartments.Count].ToArray().Sum(),
                run.StateAt(run.Times.Count - 1)[..run.Model.Compartments.Count].ToArray().Sum()
            );
            yield return $"The compartments hold {People(start)} in all at the start, and {People(end)} at the end.";
            yield break;
        }
        var (peak, time) = Highest(run, run.Infected());
        yield return $"There are {People(cases)} new cases by {ModelCharts.When(run.Model, run.Times[^1])}. "
            + (
                time == run.Times[^1]
                    ? $"The number infected is still at its highest then, at {People(peak)}."
                    : $"The number infected is highest at {ModelCharts.When(run.Model, time)}, with {People(peak)}, and ends at {People(run.Infected()[^1])}."
            );
    }

    private static string Averts(string name, double baseline, double cases, Trajectory run) =>
        $"By {ModelCharts.When(run.Model, run.Times[^1])}, {name} {(cases <= baseline ? "averts" : "adds")} {People(Math.Abs(baseline - cases))} cases"
        + (baseline > 0 ? $", {Prose.Percent(Math.Abs(baseline - cases) / baseline)} of the baseline's {People(baseline)}." : ".");

    private static TableBlock Compartments(Trajectory run) =>
        new(
            ["Compartment", "Start", "End", "Highest", "At"],
            [
                .. Outputs
                    .OfCompartments(run.Model)
                    .Where(output => output.IsWhole)
                    .Select(output =>
                    {
                        double[] values = run.Sum(output.Slots);
                        var (peak, time) = Highest(run, values);
                        return new[]
                        {
                            output.Name,
                            People(values[0]),
                            People(values[^1]),
                            People(peak),
                            ModelCharts.When(run.Model, time),
                        };
                    }),
            ]
        )
        {
            Note = "The highest values are among the outputs. A compartment with groups is their sum.",
        };

    private static TableBlock Flows(Trajectory run) =>
        new(
            ["Flow", "Moved in all"],
            [
                .. Outputs
                    .OfFlows(run.Model)
                    .Where(output => output.IsWhole)
                    .Take(100)
                    .Select(output => new[] { output.Name, People(run.Sum(output.Slots)[^1]) }),
            ]
        );

    private static TableBlock Comparison(
        string[] keys,
        IReadOnlyList<(string[] Keys, Trajectory Run)> rows,
        int textColumns,
        (string Header, Func<Trajectory, string> Cell)? extra = null
    )
    {
        var model = rows[0].Run.Model;
        List<(string Header, Func<Trajectory, string> Cell)> columns = model.HasInfected
            ?
            [
                ("New cases", run => People(run.Cases!.Value)),
                ("Most infected", run => People(run.Infected().Max())),
                ("At", run => ModelCharts.When(model, Highest(run, run.Infected()).Time)),
            ]
            :
            [
                .. Outputs
                    .OfCompartments(model)
                    .Where(output => output.IsWhole)
                    .Take(6)
                    .Select(output => ($"{output.Name} at the end", (Func<Trajectory, string>)(run => People(run.Sum(output.Slots)[^1])))),
            ];
        if (extra is { } column)
            columns.Insert(1, column);
        return new TableBlock(
            [.. keys, .. columns.Select(each => each.Header)],
            [.. rows.Select(row => (string[])[.. row.Keys, .. columns.Select(each => each.Cell(row.Run))])],
            textColumns
        );
    }

    private static IEnumerable<Block> SideBySide(IReadOnlyList<(string Name, Trajectory Run)> runs)
    {
        var model = runs[0].Run.Model;
        if (model.HasInfected)
        {
            yield return new ChartBlock("compare-infected", "The number infected, side by side.", () =>
                ModelCharts.SideBySide("Infected", runs, run => run.Infected())
            )
            {
                IsMain = true,
            };
            yield return new ChartBlock("compare-cases", "The new cases so far, side by side.", () =>
                ModelCharts.SideBySide("Cases so far", runs, run => run.Sum(Outputs.Cases(model)))
            );
        }
        foreach (
            var output in Outputs.OfCompartments(model).Where(output => output.IsWhole && !model.HasInfected).Take(ModelCharts.MostLines)
        )
        {
            yield return new ChartBlock($"compare-{output.Name}", $"{output.Name}, side by side.", () =>
                ModelCharts.SideBySide(output.Name, runs, run => run.Sum(output.Slots))
            );
        }
    }
}
