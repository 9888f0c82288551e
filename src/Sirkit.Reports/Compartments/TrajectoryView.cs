using Sirkit.Compartments;
using Sirkit.Reports.Description;
using static Sirkit.Reports.Compartments.ModelShapes;

namespace Sirkit.Reports.Compartments;

/// <summary>A deterministic run.</summary>
internal sealed class TrajectoryView(Trajectory run) : RunView(run.Values, run.Timeline, run.Times, Prose.Hyphenated(run.Engine), run.Step)
{
    public override string Subject =>
        $"to {When(Times[^1])} with the {Engine} engine{(run.WasStiff && Step is null ? ", stiff" : StepText)}";

    public override IReadOnlyList<string> Warnings => run.Warnings;

    public override double? Cases { get; } = run.Cases;

    protected override TidyTable Table => Rows([], measure => [Mean(measure)]);

    protected override Dictionary<string, SwitchJson> SwitchesJson =>
        run.Switches.ToDictionary(
            each => each.Name,
            each => new SwitchJson(each.TimeOn, [.. each.Spells.Select(spell => new SpellJson(spell.Low, spell.High))])
        );

    public override IEnumerable<(string Header, string Cell)> Columns =>
        Cases is { } cases && Highest(run.Infected()) is var (peak, time)
            ? [("New cases", People(cases)), ("Most infected", People(peak)), ("At", When(time))]
            : EndColumns;

    public override double[] Mean(Measure measure) =>
        measure switch
        {
            { Quantity: { } place } => run.Quantities[place],
            { IsFlow: true } => run.Moved(measure.Slots),
            _ => run.Sum(measure.Slots),
        };

    public override IEnumerable<Block> Brief() =>
        [.. Wholes.Count > 0 ? [Compartments()] : Array.Empty<Block>(), .. Quantities(), .. SwitchShapes.Tables(run.Switches, this)];

    public override IEnumerable<Block> Body(bool isMain) =>
        [
            new Heading(isMain ? "Over time" : "The baseline"),
            .. Brief(),
            .. ModelCharts.Of(run, isMain),
            .. isMain && Wholes.Count > 0 ? [new Heading("Flows"), Flows()] : Array.Empty<Block>(),
        ];

    public override CourseJson Json() => CourseJson(measure => new(Mean(measure))) with { Deterministic = new(run.ReproductionNumbers) };

    public override IEnumerable<string> Findings()
    {
        if (run.Cases is not { } cases)
        {
            yield return Wholes.Count > 0 ? TotalFinding() : EndFinding();
            yield break;
        }
        var (peak, time) = Highest(run.Infected());
        yield return $"There are {People(cases)} new cases by {When(Times[^1])}. "
            + (
                time == Times[^1]
                    ? $"The number infected is still at its highest then, at {People(peak)}."
                    : $"The number infected is highest at {When(time)}, with {People(peak)}, and ends at {People(run.Infected()[^1])}."
            );
    }

    protected override double AtEnd(Measure measure) =>
        measure.Quantity is null ? run.SumAt(Times.Count - 1, measure.Slots) : base.AtEnd(measure);

    private string TotalFinding()
    {
        int[] people = Outputs.People(Model);
        double start = run.SumAt(0, people);
        double end = run.SumAt(Times.Count - 1, people);
        return $"The compartments hold {People(start)} in all at the start, and {People(end)} at the end.";
    }

    private IEnumerable<Block> Quantities()
    {
        string[] Cells(Measure measure)
        {
            double[] values = Mean(measure);
            double[] numbers = [.. values.Where(double.IsFinite).DefaultIfEmpty(double.NaN)];
            string at = double.IsNaN(numbers[0]) ? EstimateBlocks.None : When(Times[Array.IndexOf(values, numbers.Max())]);
            return [Amount(values[0]), Amount(values[^1]), Amount(numbers.Min()), Amount(numbers.Max()), at];
        }
        return QuantityShapes.Table(
            Model,
            ["Start", "End", "Lowest", "Highest", "At"],
            Cells,
            "The lowest and highest values are among the outputs."
        );
    }

    private (double Value, double Time) Highest(double[] values)
    {
        double peak = values.Max();
        return (peak, Times[Array.IndexOf(values, peak)]);
    }

    private TableBlock Compartments() =>
        new(
            ["Compartment", "Start", "End", "Highest", "At"],
            [
                .. Wholes.Select(output =>
                {
                    double[] values = run.Sum(output.Slots);
                    var (peak, time) = Highest(values);
                    return new[] { output.Name, People(values[0]), People(values[^1]), People(peak), When(time) };
                }),
            ]
        )
        {
            Note = "The highest values are among the outputs. A compartment with groups is their sum.",
        };

    private TableBlock Flows() =>
        new(
            ["Flow", "Moved in all"],
            [.. Outputs.WholeFlows(Model).Take(100).Select(output => new[] { output.Name, People(run.Sum(output.Slots)[^1]) })]
        );
}
