using Sirkit.Compartments.Language;

namespace Sirkit.Compartments;

/// <summary>
/// What is followed over time. It is a count, which is the sum of some compartments or what some flows moved since the output before; or it
/// is one of the model's quantities.
/// </summary>
internal sealed record Measure(int[] Slots, bool IsFlow)
{
    /// <summary>The place of a variable, a switch or an output among the model's quantities; null for a count.</summary>
    public int? Quantity { get; private init; }

    public static Measure OfQuantity(int place) => new([], IsFlow: false) { Quantity = place };

    public static Measure Infected(CheckedModel model) => new(Outputs.InfectedPeople(model), IsFlow: false);

    public static Measure NewCases(CheckedModel model) => new(Outputs.Cases(model), IsFlow: true);

    /// <summary>Every count once, or only those that are wholes, with the infected and the new cases.</summary>
    public static List<Measure> All(CheckedModel model, bool wholesOnly = false)
    {
        static IEnumerable<Measure> Of(List<Output> outputs, bool isFlow) => outputs.Select(output => new Measure(output.Slots, isFlow));
        return
        [
            .. Of(wholesOnly ? Outputs.WholeCompartments(model) : Outputs.OfCompartments(model), isFlow: false)
                .Union(Of(wholesOnly ? Outputs.WholeFlows(model) : Outputs.OfFlows(model), isFlow: true))
                .Union(model.HasInfected ? [Infected(model), NewCases(model)] : []),
        ];
    }

    public bool Equals(Measure? other) =>
        IsFlow == other?.IsFlow && Quantity == other.Quantity && Slots.AsSpan().SequenceEqual(other.Slots);

    public override int GetHashCode() => HashCode.Combine(Quantity, Slots.Length, Slots.FirstOrDefault(), Slots.LastOrDefault());
}
