using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Engines;

/// <summary>Finds rates that test whether t equals something. In continuous time that holds for no time at all.</summary>
internal static class Instants
{
    public static string[] Warnings(CheckedModel model)
    {
        if (model.TimeSwitches.Count == 0)
            return [];
        var graph = model.Graph;
        bool HasSwitch(int node) => graph.DependenceOf(node).HasFlag(Dependence.Phase);
        var rates = model.Flows.FindAll(flow => flow.HasRate);
        HashSet<int> affected = [];
        foreach (int index in graph.Needed(rates.Select(flow => flow.Amount), HasSwitch).Order())
        {
            var node = graph[index];
            if (IsInstant(graph, index) || Enumerable.Range(0, node.Arity).Any(operand => affected.Contains(node[operand])))
                affected.Add(index);
        }
        int[] lines = [.. rates.Where(flow => affected.Contains(flow.Amount)).Select(flow => flow.Syntax.Place.Line).Distinct()];
        if (lines.Length == 0)
            return [];
        string where = (lines.Length == 1 ? "line " : "lines ") + Prose.List(lines.Select(line => Invariant($"{line}")), most: 5);
        return
        [
            $"The rate on {where} tests whether t equals a value. In continuous time that lasts for no time, so it has no effect. "
                + "For a number at one time, write a campaign such as 'at 5: S -> V moves 100'; for a day, 5 <= t < 6.",
        ];
    }

    // An equality between schedules, or between other comparisons, holds for whole stretches. Only time itself passes in an instant.
    private static bool IsInstant(ExpressionGraph graph, int index)
    {
        var node = graph[index];
        if (!node.IsEquality)
            return false;
        bool CanRest(Node operand) => operand.IsStep || operand.Operation is Operation.Min or Operation.Max;
        var flowing = graph.Needed([node.A, node.B], operand => !graph.IsConstant(operand) && !CanRest(graph[operand]));
        return flowing.Exists(operand => graph[operand].Operation == Operation.Phase);
    }
}
