using Sirkit.Compartments;
using Sirkit.Compartments.Language;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;
using static Sirkit.Reports.Description.CourseShapes;

namespace Sirkit.Reports.Compartments;

/// <summary>Charts of a model over time. Compartments with groups are drawn as their sums.</summary>
internal static class ModelCharts
{
    private const int MostMarks = 24;

    public static IEnumerable<Block> Of(Trajectory run, bool isMain)
    {
        var wholes = Outputs.OfCompartments(run.Model).FindAll(output => output.IsWhole);
        var infected = wholes.FindAll(output => output.Slots.Any(run.Model.IsInfected));
        ChartBlock Compartments(string name, string caption, List<Output> shown) =>
            new(name, caption + (shown.Count > MostLines ? $" Only the first {MostLines} are drawn." : ""), () =>
                OverTime(
                    run,
                    "People",
                    [.. shown.Take(MostLines).Select(output => (output.Name, run.Sum(output.Slots), wholes.IndexOf(output)))]
                )
            );
        yield return Compartments("course", "The compartments over time.", wholes) with
        {
            IsMain = isMain,
        };
        if (infected.Count > 0 && infected.Count < wholes.Count)
            yield return Compartments("infected", "The infected compartments alone.", infected);
        if (infected.Count > 0 && run.Times.Count > 2)
        {
            yield return new ChartBlock("cases", "The people infected between one output and the next.", () =>
                OverTime(run, "New cases", [(null, WholeIntervals(run.Times, run.NewCases()), 1)])
            );
        }

        if (run.ReproductionNumbers is { } numbers)
        {
            yield return new ChartBlock("r", "R(t): the number that a case would infect if things stayed as they then are.", () =>
            {
                var chart = OverTime(run, "R(t)", [(null, numbers, 0)]);
                return chart with { Layers = [.. chart.Layers, new Rule(null, 1, IsVertical: false)] };
            });
        }

        // The susceptibles against the infected, or else the first two compartments.
        var across = wholes.Find(output => run.Model.Flows.Exists(flow => run.Model.AddsCases(flow) && output.Slots.Contains(flow.From)))
            ?? wholes[0];
        var up =
            infected.Count > 0
                ? new Output(string.Join(" + ", infected.Select(output => output.Name)), Outputs.Infected(run.Model), IsWhole: true)
                : wholes[Math.Min(1, wholes.Count - 1)];
        if (up.Name != across.Name)
        {
            yield return new ChartBlock("phase", "The phase portrait: the path that the state takes.", () =>
            {
                double[] x = run.Sum(across.Slots);
                double[] y = run.Sum(up.Slots);
                int[] kept = Thinned(y);
                return new Chart(
                    new Axis(across.Name),
                    new Axis(up.Name) { Least = 0 },
                    [
                        new Line(null, [.. kept.Select(k => x[k])], [.. kept.Select(k => y[k])], 0),
                        new Points("Start", [x[0]], [y[0]], 2),
                        new Points("End", [x[^1]], [y[^1]], 1),
                    ]
                );
            });
        }
    }

    /// <summary>Some layers from time 0 to the last, with the model's stops marked.</summary>
    public static Chart OverTime(
        CheckedModel model,
        IReadOnlyList<double> times,
        string measure,
        IEnumerable<Layer> layers,
        IEnumerable<double> stops
    )
    {
        double[] marks = [.. stops.Where(time => time < times[^1]).Distinct()];
        return new Chart(
            TimeAxis(model.Start) with
            {
                Least = 0,
                Most = times[^1],
            },
            new Axis(measure) { Least = 0 },
            [
                .. layers,
                .. marks
                    .Take(marks.Length > MostMarks ? 0 : MostMarks)
                    .Select((time, index) => new Rule(index == 0 ? "Change or campaign" : null, time, IsVertical: true)),
            ]
        );
    }

    private static Chart OverTime(Trajectory run, string measure, IReadOnlyList<(string? Name, double[] Values, int Colour)> lines) =>
        OverTime(
            run.Model,
            run.Times,
            measure,
            lines.Select(line => Line(line.Name, run.Times, line.Values, line.Colour)),
            run.Timeline.Stops
        );
}
