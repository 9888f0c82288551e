using Sirkit.Compartments;
using Sirkit.Reports.Description;
using Sirkit.Reports.Json;
using static Sirkit.Reports.Compartments.ModelShapes;

namespace Sirkit.Reports.Compartments;

/// <summary>The result under one scenario, and what it averts of the baseline's cases. The error is that of paired random runs.</summary>
internal sealed record ScenarioView(string Name, RunView Run, double? CasesAverted, double? CasesAvertedError);

/// <summary>What an engine or the exact solver gave for a model, by itself or under several scenarios.</summary>
internal static class RunReport
{
    public static Report Describe(RunView run, IReadOnlyList<string> warnings) =>
        new(TitleOf(run.Model), run.Subject)
        {
            Findings = [.. run.Findings(), .. run.Places?.Findings() ?? []],
            Brief = [.. run.Brief()],
            Body = () => [.. run.Body(isMain: true), .. run.Sections(), .. Parameters(run.Values)],
            Warnings = [.. warnings, .. run.Warnings],
            Seed = run.Seed,
            Json = () => new RunJson(run.Settings(), run.Json()),
            Table = run.Tidy,
        };

    /// <summary>Every scenario against the first, the baseline.</summary>
    public static Report Describe(IReadOnlyList<ScenarioView> scenarios, IReadOnlyList<string> warnings)
    {
        var baseline = scenarios[0].Run;
        var table = KeyedRow.Table(
            ["Scenario"],
            [.. scenarios.Select(each => new KeyedRow([each.Name], Columns(each, baseline)))],
            textColumns: 1
        );
        bool haveCases = scenarios.All(each => each.CasesAverted is not null);
        var runs = scenarios.Select(each => (each.Name, each.Run)).ToList();
        var rows = scenarios.SelectMany(each => each.Run.Tidy.Rows.Select(row => (object?[])[each.Name, .. row]));
        string subject = $"{baseline.Subject}, {Prose.Count(scenarios.Count - 1, "scenario")} beside the baseline";
        return new Report(TitleOf(baseline.Model), subject)
        {
            Findings = [.. haveCases ? scenarios.Skip(1).Select(each => Averts(each, baseline)) : baseline.Findings()],
            Brief = [table],
            Body = () => [new Heading("Scenarios"), table, .. SideBySide(runs), .. baseline.Body(isMain: false), .. baseline.Sections()],
            Warnings = [.. warnings, .. Labelled([.. scenarios.Select(each => (each.Name, each.Run.Warnings))])],
            Seed = baseline.Seed,
            Json = () =>
                new RunJson(baseline.Settings(), baseline.Json()) { Scenarios = JsonTree.Named(scenarios, each => each.Name, Json) },
            Table = new TidyTable(["scenario", .. baseline.Tidy.Headers], rows),
        };
    }

    /// <summary>A warning that every run gives is given once.</summary>
    public static IEnumerable<string> Labelled(IReadOnlyList<(string Label, IReadOnlyList<string> Warnings)> runs)
    {
        string[] common = [.. runs[0].Warnings.Where(warning => runs.All(each => each.Warnings.Contains(warning)))];
        return common.Concat(runs.SelectMany(each => each.Warnings.Except(common).Select(warning => $"{each.Label}: {warning}")));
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
                    runs.SelectMany(each => each.Run.Timeline.Changes)
                )
            );
        double[] SoFar(RunView run)
        {
            double sum = 0;
            return [.. run.Mean(Measure.NewCases(model)).Select(cases => sum += cases)];
        }
        if (first.Times.Count == 0)
            return [];
        if (!model.HasInfected)
        {
            var leading = first.Leading.Take(CourseShapes.MostLines);
            return leading.Select(each => Block(each.Name, each.Name, each.Name, run => run.Mean(each.Measure)));
        }
        var infected = Block("infected", "The number infected", "Infected", run => run.Mean(Measure.Infected(model)));
        return [infected with { IsMain = true }, Block("cases", "The new cases so far", "Cases so far", SoFar)];
    }

    private static ScenarioJson Json(ScenarioView scenario) => new(scenario.CasesAverted, scenario.CasesAvertedError, scenario.Run.Json());

    private static IEnumerable<(string, string)> Columns(ScenarioView scenario, RunView baseline)
    {
        var run = scenario.Run;
        if (scenario.CasesAverted is not { } averted)
            return [.. run.Columns, .. run.SwitchColumns];
        string cell = run == baseline ? EstimateBlocks.None : People(averted);
        return [run.Columns.First(), ("Cases averted", cell), .. run.Columns.Skip(1), .. run.SwitchColumns];
    }

    private static string Averts(ScenarioView scenario, RunView baseline)
    {
        var run = scenario.Run;
        double before = baseline.Cases!.Value;
        double averted = scenario.CasesAverted!.Value;
        string when = run.Times.Count > 0 ? $"By {run.When(run.Times[^1])}" : "In the end";
        string change = $"{(averted >= 0 ? "averts" : "adds")} {People(Math.Abs(averted))} cases";
        string average = run is DistributionView ? " on average" : "";
        string share = before > 0 ? $", {Prose.Percent(Math.Abs(averted) / before)} of the baseline's {People(before)}" : "";
        string precision =
            scenario.CasesAvertedError > 0
                ? $" The paired runs give that to a standard error of {Prose.Number(scenario.CasesAvertedError.Value, 2)}."
                : "";
        return $"{when}, {scenario.Name} {change}{average}{share}.{precision}";
    }
}
