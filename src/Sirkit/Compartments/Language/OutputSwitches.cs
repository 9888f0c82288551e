namespace Sirkit.Compartments.Language;

/// <summary>An output is read at its own times, so what turns in it alone must not stop an engine or start a period.</summary>
internal static class OutputSwitches
{
    public static void Drop(CheckedModel model)
    {
        if (model.Quantities.Count == 0 || model.TimeSwitches.Count == 0)
            return;
        int[] acting =
        [
            .. model.Flows.Select(flow => flow.Amount),
            .. model.Assignments.Select(assignment => assignment.Value),
            .. model.Triggers.Select(trigger => trigger.Next),
            .. model.Observations.SelectMany(observation => observation.Law.Arguments),
        ];
        var shown = SwitchesIn(model.Graph, model.Quantities.Select(quantity => quantity.Node));
        foreach (int node in shown.Except(SwitchesIn(model.Graph, acting)))
            model.TimeSwitches.Remove(node);
    }

    private static List<int> SwitchesIn(ExpressionGraph graph, IEnumerable<int> expressions)
    {
        bool IsOfTimeAlone(int node) => graph.DependenceOf(node) < Dependence.Time;
        int SwitchOf(int node) => graph[node].IsComparison ? graph.Add(Operation.Subtract, graph[node].A, graph[node].B) : node;
        var phased = graph.Needed(expressions, node => graph.DependenceOf(node).HasFlag(Dependence.Phase));
        return [.. phased.Where(node => graph[node].IsStep && IsOfTimeAlone(node)).Select(SwitchOf)];
    }
}
