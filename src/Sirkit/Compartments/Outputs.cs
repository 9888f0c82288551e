using Sirkit.Compartments.Language;

namespace Sirkit.Compartments;

/// <summary>Something that a run reports, as the sum of some slots of its state. A whole is a name without subscripts.</summary>
internal sealed record Output(string Name, int[] Slots, bool IsWhole);

internal static class Outputs
{
    /// <summary>Each compartment, and before the members of one that has groups, their sum.</summary>
    public static List<Output> OfCompartments(CheckedModel model) => Of(CompartmentMembers(model));

    /// <summary>The same without the members.</summary>
    public static List<Output> WholeCompartments(CheckedModel model) => Wholes(CompartmentMembers(model));

    /// <summary>Each variable, with no sums over groups.</summary>
    public static List<Output> OfVariables(CheckedModel model) =>
        [
            .. model
                .Compartments.Index()
                .Where(each => each.Item.Role == Role.Variable)
                .Select(each => new Output(each.Item.Name, [each.Index], IsWhole: each.Item.Name == each.Item.Family)),
        ];

    public static List<Output> OfFlows(CheckedModel model) => Of(FlowMembers(model));

    public static List<Output> WholeFlows(CheckedModel model) => Wholes(FlowMembers(model));

    /// <summary>
    /// The compartments, the quantities and then the flows, as a tidy table has them. The sums over groups have kinds of their own, so that
    /// adding up a kind counts nobody twice.
    /// </summary>
    public static List<(string Kind, string Name, Measure Measure)> WithKinds(CheckedModel model)
    {
        static IEnumerable<(string, string, Measure)> Of(string kind, List<Output> outputs)
        {
            foreach (var (index, output) in outputs.Index())
            {
                bool hasMembers = output.IsWhole && outputs.ElementAtOrDefault(index + 1) is { IsWhole: false };
                yield return (hasMembers ? $"{kind}_total" : kind, output.Name, new Measure(output.Slots, IsFlow: kind == "flow"));
            }
        }
        var quantities = model.Quantities.Select((each, place) => (Prose.Hyphenated(each.Kind), each.Name, Measure.OfQuantity(place)));
        return [.. Of("compartment", OfCompartments(model)), .. quantities, .. Of("flow", OfFlows(model))];
    }

    /// <summary>The infected compartments. No variable is among them.</summary>
    public static int[] Infected(CheckedModel model) => [.. People(model).Where(model.IsInfected)];

    /// <summary>The slots that hold people.</summary>
    public static int[] People(CheckedModel model) =>
        [.. Enumerable.Range(0, model.Compartments.Count).Where(slot => model.Compartments[slot].HoldsPeople)];

    public static int[] InfectedPeople(CheckedModel model) =>
        [.. Infected(model).Where(compartment => !model.Compartments[compartment].IsReservoir)];

    /// <summary>The totals of the flows that add to the infected people, each as often as one move adds a case.</summary>
    public static int[] Cases(CheckedModel model) =>
        [
            .. model
                .Flows.Index()
                .Where(flow => model.AddsCases(flow.Item))
                .SelectMany(flow =>
                    Enumerable.Repeat(model.Compartments.Count + flow.Index, Math.Max(0, (int)model.InfectedGain(flow.Item)))
                ),
        ];

    /// <summary>The slots of the output with a name that a user gave.</summary>
    public static int[] Find(List<Output> outputs, string name, string what) =>
        outputs.Find(output => output.Name == name)?.Slots
        ?? throw new InputException($"There is no {what} {Prose.Quote(name)}.{Prose.Suggest(name, outputs.Select(output => output.Name))}");

    /// <summary>The place of the variable, switch or output with a name that a user gave.</summary>
    public static int FindQuantity(CheckedModel model, string name)
    {
        int place = model.Quantities.FindIndex(quantity => quantity.Name == name);
        if (place >= 0)
            return place;
        string hint = model.Quantities.Find(quantity => quantity.Family == name) is { } member
            ? $" Name one of its groups, as in {member.Name}."
            : Prose.Suggest(name, model.Quantities.Select(quantity => quantity.Name));
        throw new InputException($"There is no variable, switch or output {Prose.Quote(name)}.{hint}");
    }

    private static IEnumerable<(string Name, string Family, int Slot)> CompartmentMembers(CheckedModel model) =>
        model.Compartments.Index().Where(each => each.Item.HoldsPeople).Select(each => (each.Item.Name, each.Item.Family, each.Index));

    private static IEnumerable<(string Name, string Family, int Slot)> FlowMembers(CheckedModel model) =>
        model
            .Flows.Index()
            .Where(flow => flow.Item.Kind != FlowKind.Change)
            .Select(flow => (flow.Item.Name, flow.Item.Family, model.Compartments.Count + flow.Index));

    private static List<Output> Wholes(IEnumerable<(string Name, string Family, int Slot)> members) =>
        [
            .. members
                .GroupBy(member => member.Family, member => member.Slot)
                .Select(family => new Output(family.Key, [.. family], IsWhole: true)),
        ];

    private static List<Output> Of(IEnumerable<(string Name, string Family, int Slot)> members) =>
        [
            .. members
                .GroupBy(member => member.Family)
                .SelectMany(family =>
                    family
                        .Where(member => member.Name != family.Key)
                        .Select(member => new Output(member.Name, [member.Slot], IsWhole: false))
                        .Prepend(new Output(family.Key, [.. family.Select(member => member.Slot)], IsWhole: true))
                ),
        ];
}
