namespace Sirkit.Compartments.Language;

/// <summary>Finds flows that are allowed, but seldom do what was meant.</summary>
internal static class FlowCautions
{
    public static IEnumerable<string> Of(CheckedModel model) => [.. Repeated(model), .. RestartedStays(model), .. SetCases(model)];

    /// <summary>For an engine of whole people, whose counts waver about a level as they pass it.</summary>
    public static IEnumerable<string> WaveringTriggers(CheckedModel model)
    {
        var graph = model.Graph;
        bool MayRepeat(Trigger trigger)
        {
            var read = graph
                .Needed([trigger.Next], node => !graph.IsConstant(node))
                .Where(node => graph[node].Operation == Operation.State);
            int[] slots = [.. read.Select(node => graph[node].A)];
            var moved = trigger.Flows.Select(flow => model.Flows[flow]).SelectMany(flow => flow.Sources.Concat(flow.Targets));
            bool Wavers(int slot) =>
                slot < model.Compartments.Count
                && model.Flows.Exists(flow => flow.From == slot)
                && model.Flows.Exists(flow => flow.To == slot);
            return slots.Any(Wavers) && !slots.Any(model.IsSigned) && !moved.Any(end => slots.Contains(end.Compartment));
        }
        return model
            .Triggers.Where(trigger => model.Compartments[trigger.Slot].Role == Role.Memory)
            .DistinctBy(trigger => trigger.Place.Line)
            .Where(MayRepeat)
            .Take(1)
            .Select(trigger =>
                Invariant(
                    $"The 'when' on line {trigger.Place.Line} acts each time that chance takes the count back across its level, which may be often. "
                ) + "To act once in a wave, give a switch the condition and a lower 'off', and write 'when' that switch."
            );
    }

    private static IEnumerable<string> Repeated(CheckedModel model)
    {
        var alike = model
            .Flows.Where(flow => flow is { Kind: FlowKind.Rate, IsSimple: true })
            .GroupBy(flow => (flow.From, flow.To, flow.Amount));
        if (alike.FirstOrDefault(same => same.Count() > 1) is { } repeated)
            yield return $"Lines {Prose.List(repeated.Select(flow => $"{flow.Syntax.Place.Line}"))} have the same flow at the same rate, and each counts.";
    }

    private static IEnumerable<string> RestartedStays(CheckedModel model)
    {
        HashSet<int> withStays = [.. model.Flows.Where(flow => flow.Kind == FlowKind.Stay).Select(flow => flow.From)];
        bool Restarts(Flow flow) =>
            flow.Kind == FlowKind.Rate
            && withStays.Contains(flow.From)
            && withStays.Contains(flow.To)
            && model.Compartments[flow.From].Family == model.Compartments[flow.To].Family;
        if (model.Flows.Find(Restarts) is { } travel)
        {
            yield return Invariant(
                $"Those who move on line {travel.Syntax.Place.Line} begin their stay in {model.Compartments[travel.To].Family} afresh, "
            ) + "so it lasts longer than its law says. To keep their progress, write its stages as compartments with rates.";
        }
    }

    private static IEnumerable<string> SetCases(CheckedModel model)
    {
        var together = model
            .Assignments.Where(each => model.IsInfected(each.Slot) && model.HoldsPeople(each.Slot))
            .GroupBy(each => each.Syntax.Moment.Text);
        if (together.FirstOrDefault(same => same.DistinctBy(each => model.Compartments[each.Slot].Family).Count() > 1) is { } several)
        {
            yield return Invariant(
                $"Line {several.First().Syntax.Target.Place.Line} sets infected compartments, and any rise counts as new cases. "
            ) + "To take people from one to another, write 'moves'.";
        }
    }
}
