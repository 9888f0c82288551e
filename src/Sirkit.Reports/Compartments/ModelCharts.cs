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
        var wholes = Outputs.WholeCompartments(run.Model);
        if (wholes.Count == 0)
            return [Together(run) with { IsMain = isMain }, .. run.Model.Quantities.Count > 1 ? Quantities(run) : []];
        return [.. People(run, wholes, isMain), .. Quantities(run)];
    }

    private static IEnumerable<Block> People(Trajectory run, List<Output> wholes, bool isMain)
    {
        var infected = wholes.FindAll(output => output.Slots.Any(run.Model.IsInfected));
        ChartBlock Compartments(string name, string caption, List<Output> shown) =>
            new(name, caption + NoteOnLines(shown.Count), () =>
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
        HashSet<int> susceptible = [.. run.Model.Flows.Where(run.Model.AddsCases).Select(flow => flow.From)];
        var across = wholes.Find(output => susceptible.Overlaps(output.Slots)) ?? wholes[0];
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

    /// <summary>Some layers from time 0 to the last, with the times marked at which a schedule changes or a campaign moves people.</summary>
    public static Chart OverTime(
        CheckedModel model,
        IReadOnlyList<double> times,
        string measure,
        IEnumerable<Layer> layers,
        IEnumerable<double> changes
    )
    {
        double[] marks = [.. changes.Where(time => time < times[^1]).Distinct()];
        var rules = marks.Select((time, index) => new Rule(index == 0 ? "Change or campaign" : null, time, IsVertical: true));
        Layer[] drawn = [.. layers.Where(layer => layer is not Line { X.Length: 0 }), .. marks.Length > MostMarks ? [] : rules];
        var timeAxis = TimeAxis(model.Calendar, model.Unit) with { Least = 0, Most = times[^1] };
        return new Chart(timeAxis, ValueAxis(measure, drawn), drawn);
    }

    // For a model without people.
    private static ChartBlock Together(Trajectory run)
    {
        var places = Enumerable
            .Range(0, run.Model.Quantities.Count)
            .OrderBy(place => run.Model.Quantities[place].Kind != DefinitionKind.Variable);
        return Quantities(run, "course", "The model over time.", "Value", [.. places]);
    }

    // Each has a scale of its own, which its groups share.
    private static IEnumerable<Block> Quantities(Trajectory run) =>
        run
            .Model.Quantities.Index()
            .GroupBy(each => (each.Item.Family, each.Item.Kind), each => each.Index)
            .Take(QuantityShapes.MostCharts)
            .Select(members =>
            {
                var (family, kind) = members.Key;
                return Quantities(run, $"course-{family}", QuantityShapes.Caption(kind, family), family, [.. members]);
            });

    private static ChartBlock Quantities(Trajectory run, string name, string caption, string measure, int[] places)
    {
        string? Label(int place) => run.Model.Quantities[place].Name == measure ? null : run.Model.Quantities[place].Name;
        IEnumerable<Layer> Lines(int place, int colour) => Pieces(Label(place), run.Times, run.Quantities[place], colour);
        return new(name, caption + NoteOnLines(places.Length), () => OverTime(run, measure, places.Take(MostLines).SelectMany(Lines)));
    }

    private static string NoteOnLines(int count) => count > MostLines ? $" Only the first {MostLines} are drawn." : "";

    private static Chart OverTime(Trajectory run, string measure, IReadOnlyList<(string? Name, double[] Values, int Colour)> lines) =>
        OverTime(run, measure, lines.Select(line => Line(line.Name, run.Times, line.Values, line.Colour)));

    private static Chart OverTime(Trajectory run, string measure, IEnumerable<Layer> layers) =>
        OverTime(run.Model, run.Times, measure, [.. SwitchShapes.Shading(run.Switches), .. layers], run.Timeline.Changes);
}
