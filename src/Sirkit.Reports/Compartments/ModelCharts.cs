using System.Globalization;
using Sirkit.Compartments;
using Sirkit.Compartments.Analysis;
using Sirkit.Compartments.Language;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Compartments;

/// <summary>Charts over time, and those of a deterministic run. Compartments with groups are drawn as their sums.</summary>
internal static class ModelCharts
{
    public const int MostLines = 8;

    private const int MostPoints = 1500,
        MostMarks = 24;

    public static string? DateAt(DateOnly? start, double time) =>
        start is { } first && first.DayNumber + time < DateOnly.MaxValue.DayNumber
            ? first.AddDays((int)time).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)
            : null;

    /// <summary>"t = 45", or its date.</summary>
    public static string When(DateOnly? start, double time) =>
        DateAt(start, time) ?? (time >= 1000 ? $"t = {Prose.Fixed(time, 0)}" : Invariant($"t = {time:g4}"));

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

        if (Reproduction.Along(run) is { } numbers)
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
                double[] x = run.Sum(across.Slots),
                    y = run.Sum(up.Slots);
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

    /// <summary>Numbers between outputs, without the start or a last interval that is shorter than the rest, which would look like dips.</summary>
    public static double[] WholeIntervals(IReadOnlyList<double> times, double[] moved) =>
        [double.NaN, .. moved[1..^1], times.Count > 2 && times[^1] - times[^2] < 0.999 * times[1] ? double.NaN : moved[^1]];

    public static Line Line(string? name, IReadOnlyList<double> times, double[] values, int colour)
    {
        int[] kept = Thinned(values);
        return new Line(name, [.. kept.Select(k => times[k])], [.. kept.Select(k => values[k])], colour);
    }

    public static Band Band(string? name, IReadOnlyList<double> times, double[] lower, double[] upper, int colour)
    {
        int[] kept = [.. Thinned(upper).Where(k => double.IsFinite(lower[k]))];
        return new Band(name, [.. kept.Select(k => times[k])], [.. kept.Select(k => lower[k])], [.. kept.Select(k => upper[k])], colour);
    }

    public static Axis TimeAxis(DateOnly? start) => new(start is null ? "Time" : "Date") { Start = start };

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

    // The lowest and highest point of each stretch, so that no peak is lost.
    private static int[] Thinned(double[] values) =>
        [
            .. Enumerable
                .Range(0, values.Length)
                .Where(k => double.IsFinite(values[k]))
                .Chunk(2 * values.Length / MostPoints + 1)
                .SelectMany(stretch => new[] { stretch.MinBy(k => values[k]), stretch.MaxBy(k => values[k]) }.Distinct().Order()),
        ];
}
