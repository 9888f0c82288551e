using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;
using Sirkit.Reports.Charts;

namespace Sirkit.Reports.Compartments;

/// <summary>What a diagram draws for all the flows between the same families of compartments. No family at one end means outside.</summary>
internal sealed record DiagramLink(string[] From, string[] To, int Colour, Stroke Stroke)
{
    public bool Branches => From.Length > 1 || To.Length > 1;
}

internal static class DiagramLinks
{
    /// <summary>The flows of people, and then what each variable's rate of change depends on.</summary>
    public static List<DiagramLink> Of(CheckedModel model) => [.. Flows(model), .. Influences(model)];

    private static IEnumerable<DiagramLink> Flows(CheckedModel model)
    {
        string[] Families(FlowEnd[] ends) => [.. ends.Select(end => model.Compartments[end.Compartment].Family).Distinct()];
        DiagramLink LinkOf(Flow flow) =>
            new(
                Families(flow.Sources),
                Families(flow.Targets),
                model.AddsCases(flow) ? 1 : Layer.Black,
                flow.Syntax.Moment is { IsCondition: true } ? Stroke.Dashed : Stroke.Solid
            );
        return model
            .Flows.Where(flow => flow.Kind != FlowKind.Change && flow.Sources.Length + flow.Targets.Length > 0)
            .Select(LinkOf)
            .GroupBy(link => (string.Join('+', link.From), string.Join('+', link.To), link.Stroke))
            .Select(same => same.MaxBy(link => link.Colour)!);
    }

    // Into a variable from what changes it, and out of it to where the flows that it drives lead.
    private static IEnumerable<DiagramLink> Influences(CheckedModel model)
    {
        if (!model.Compartments.Exists(compartment => compartment.Role == Role.Variable))
            return [];
        var links = model.Flows.Where(flow => flow.HasRate).GroupBy(flow => flow.Family).SelectMany(flows => Influences(model, [.. flows]));
        return links.Distinct().Select(link => new DiagramLink([link.From], [link.To], Layer.Slate, Stroke.Dotted));
    }

    private static IEnumerable<(string From, string To)> Influences(CheckedModel model, Flow[] flows)
    {
        var flow = flows[0];
        int end = flow.To == Flow.Outside ? flow.From : flow.To;
        if (end == Flow.Outside)
            return [];
        string target = model.Compartments[end].Family;
        bool IsShown(Compartment read) => read.Role == Role.Variable || (read.HoldsPeople && flow.Kind == FlowKind.Change);
        var slots = QuantityReader.SlotsOf(model, flows.Select(each => each.Amount)).Where(slot => slot < model.Compartments.Count);
        var read = slots.Order().Select(slot => model.Compartments[slot]).Where(IsShown);
        return read.Where(each => each.Family != target).Select(each => (each.Family, target));
    }
}
