namespace Sirkit.Compartments.Language;

/// <summary>Finds what carries the infection without being anyone's illness, as water does.</summary>
internal static class Carriers
{
    public static void Mark(CheckedModel model, Diagnostics diagnostics)
    {
        MarkReservoirs(model);
        MarkVariables(model);
        WarnOfUncounted(model);
        foreach (var flow in model.Flows.Where(flow => !flow.IsSimple && model.AddsCases(flow)))
        {
            if (!double.IsInteger(model.InfectedGain(flow)))
            {
                diagnostics.Add(
                    flow.Syntax.Place,
                    "A flow must add a whole number of cases. Give each target a flow of its own, at its share of the rate."
                );
            }
        }
    }

    // In a model where people are infected from a compartment, one that the infected only ever fill from outside is not people.
    private static void MarkReservoirs(CheckedModel model)
    {
        if (!model.Flows.Exists(flow => flow.From != Flow.Outside && model.AddsCases(flow)))
            return;
        HashSet<string> linked = [];
        foreach (var flow in model.Flows)
        {
            foreach (var source in flow.Sources)
            {
                var from = model.Compartments[source.Compartment];
                foreach (var target in flow.Targets)
                {
                    var to = model.Compartments[target.Compartment];
                    if (from.Family != to.Family || from.IsInfected != to.IsInfected)
                        linked.UnionWith([from.Family, to.Family]);
                }
            }
        }
        foreach (var compartment in model.Compartments)
            compartment.IsReservoir = compartment.IsInfected && !linked.Contains(compartment.Family);
    }

    // A variable carries the infection if it is listed as infected; or if it stays at 0 without the infected, decays, and can infect alone.
    private static void MarkVariables(CheckedModel model)
    {
        var changes = model.Flows.Where(flow => flow.Kind == FlowKind.Change).ToDictionary(flow => flow.To, flow => flow.Amount);
        if (changes.Count > 0 && model.HasInfected)
        {
            foreach (int slot in Infecting(model, changes).Intersect(FedByInfected(model, changes)).ToList())
                model.Compartments[slot].IsInfected = true;
        }
        foreach (var variable in model.Compartments.Where(compartment => compartment is { IsInfected: true, HoldsPeople: false }))
            variable.IsReservoir = true;
    }

    // Something that infects by itself, and that the infected feed, is a route which R0 would miss.
    private static void WarnOfUncounted(CheckedModel model)
    {
        var graph = model.Graph;
        var inflows = model
            .Flows.Where(flow => flow is { HasRate: true, From: Flow.Outside, IsSimple: true } && !model.IsInfected(flow.To))
            .ToList();
        if (inflows.Count == 0 || !model.HasInfected)
            return;
        bool IsFed(Flow flow) =>
            SlotsIn(graph, graph.Needed([flow.Amount], node => !graph.IsConstant(node)))
                .Exists(slot => slot < model.Compartments.Count && model.IsInfected(slot));
        HashSet<int> drawnOn =
        [
            .. model.Flows.Where(flow => flow.Targets.Length > 0).SelectMany(flow => flow.Sources, (_, source) => source.Compartment),
        ];
        var fed = inflows
            .Where(flow => !drawnOn.Contains(flow.To) && IsFed(flow))
            .DistinctBy(flow => flow.To)
            .ToDictionary(flow => flow.To, flow => flow.Amount);
        foreach (string name in (fed.Count > 0 ? Infecting(model, fed) : []).Select(slot => model.Compartments[slot].Family).Distinct())
        {
            model.Warnings.Add(
                $"The infected feed {name}, and it infects by itself, but R0 and R(t) leave that route out. Add {name} to 'infected'."
            );
        }
    }

    // The variables that infection depends on even where nobody is infected, directly or through one another.
    private static HashSet<int> Infecting(CheckedModel model, Dictionary<int, int> changes)
    {
        var graph = model.Graph;
        bool[] vanishes = Vanishing(graph, slot => slot < model.Compartments.Count && model.IsInfected(slot));
        HashSet<int> found = [];
        List<int> rates = [.. model.Flows.Where(flow => flow.Kind == FlowKind.Rate && model.AddsCases(flow)).Select(flow => flow.Amount)];
        while (rates.Count > 0)
        {
            var read = SlotsIn(graph, graph.Needed(rates, node => !vanishes[node] && !graph[node].IsStep));
            rates = [.. read.Where(slot => changes.ContainsKey(slot) && found.Add(slot)).Select(slot => changes[slot])];
        }
        return found;
    }

    // The variables that depend on themselves and on the infected, and do not change while all of those are 0.
    private static HashSet<int> FedByInfected(CheckedModel model, Dictionary<int, int> changes)
    {
        var graph = model.Graph;
        var reads = changes.ToDictionary(
            change => change.Key,
            change => SlotsIn(graph, graph.Needed([change.Value], node => !graph.IsConstant(node)))
        );
        HashSet<int> fed = [.. changes.Keys.Where(slot => reads[slot].Contains(slot))];
        bool Carries(int slot) => fed.Contains(slot) || (slot < model.Compartments.Count && model.IsInfected(slot));
        int removed = 1;
        while (removed > 0)
        {
            bool[] vanishes = Vanishing(graph, Carries);
            removed = fed.RemoveWhere(slot => !vanishes[changes[slot]] || !reads[slot].Exists(other => other != slot && Carries(other)));
        }
        return fed;
    }

    private static List<int> SlotsIn(ExpressionGraph graph, List<int> nodes) =>
        [.. nodes.Where(node => graph[node].Operation == Operation.State).Select(node => graph[node].A)];

    // For each node, whether its form alone makes it 0 where some slots are.
    private static bool[] Vanishing(ExpressionGraph graph, Func<int, bool> isEmpty)
    {
        var vanishes = new bool[graph.Count];
        for (int number = 0; number < vanishes.Length; number++)
        {
            var node = graph[number];
            vanishes[number] = node.Operation switch
            {
                Operation.Constant => graph.ValueOf(number) == 0,
                Operation.State => isEmpty(node.A),
                Operation.Multiply => vanishes[node.A] || vanishes[node.B],
                Operation.Add or Operation.Subtract or Operation.Min or Operation.Max => vanishes[node.A] && vanishes[node.B],
                Operation.If => vanishes[node.B] && vanishes[node.C],
                Operation.Divide or Operation.Power or Operation.Negate or Operation.Sqrt or Operation.Abs or Operation.Tanh => vanishes[
                    node.A
                ],
                _ => false,
            };
        }
        return vanishes;
    }
}
