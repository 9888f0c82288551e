using Sirkit.Compartments.Language;

namespace Sirkit.Compartments;

/// <summary>Something that a run reports, as the sum of some slots of its state. A whole is a name without subscripts.</summary>
internal sealed record Output(string Name, int[] Slots, bool IsWhole);

internal static class Outputs
{
    /// <summary>Each compartment, and before the members of one that has groups, their sum.</summary>
    public static List<Output> OfCompartments(CheckedModel model) =>
        Of(model.Compartments.Select((compartment, slot) => (compartment.Name, compartment.Family, slot)));

    public static List<Output> OfFlows(CheckedModel model) =>
        Of(model.Flows.Select((flow, index) => (flow.Name, flow.Family, model.Compartments.Count + index)));

    public static int[] Infected(CheckedModel model) => [.. Enumerable.Range(0, model.Compartments.Count).Where(model.IsInfected)];

    public static int[] InfectedPeople(CheckedModel model) =>
        [.. Infected(model).Where(compartment => !model.Compartments[compartment].IsReservoir)];

    /// <summary>The totals of the flows that add to the infected people.</summary>
    public static int[] Cases(CheckedModel model) =>
        [
            .. model
                .Flows.Index()
                .Where(flow => model.AddsCases(flow.Item) && !model.Compartments[flow.Item.To].IsReservoir)
                .Select(flow => model.Compartments.Count + flow.Index),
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
