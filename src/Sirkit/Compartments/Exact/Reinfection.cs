using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Exact;

internal static class Reinfection
{
    /// <summary>
    /// Whether the flows lead from being infected to being infected anew, so that there is no limit to the number of cases. Dying and being
    /// born counts as such a way, and a flow whose rate is set to zero does not.
    /// </summary>
    public static bool IsPossible(ModelValues values)
    {
        var model = values.Model;
        var bounds = new RateBounds(model.Graph, values.Nodes, Dependence.Phase | Dependence.Time | Dependence.State);
        var amounts = model.Flows.Where(flow => flow.Kind == FlowKind.Rate).Select(flow => flow.Amount);
        bounds.Run([.. model.Graph.Needed(amounts, bounds.Varies).Select(node => (node, model.Graph[node]))], new(0, double.MaxValue));
        var open = model.Flows.Where((flow, index) => flow.Kind == FlowKind.Rate ? bounds[flow.Amount].High > 0 : values.Stays.Any(stay => stay.Flow == index && stay.Share > 0)).ToList();
        var onward = open.ToLookup(flow => flow.From, flow => flow.To);
        return open.Where(flow => model.AddsCases(flow) && !model.Compartments[flow.To].IsReservoir)
            .GroupBy(flow => flow.To, flow => flow.From)
            .Any(sources =>
            {
                List<int> reached = [sources.Key];
                HashSet<int> seen = [sources.Key];
                for (int next = 0; next < reached.Count; next++)
                    reached.AddRange(onward[reached[next]].Where(seen.Add));
                return seen.Overlaps(sources);
            });
    }
}
