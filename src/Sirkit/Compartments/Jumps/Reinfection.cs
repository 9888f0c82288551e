using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Jumps;

/// <summary>What the flows alone say of whether an infection can go round again.</summary>
internal static class Reinfection
{
    /// <summary>Whether anything can bring the infection back after some time, once nobody has it, as imports do.</summary>
    public static bool CanReturn(ModelValues values, double after)
    {
        var model = values.Model;
        var arrivals = model.Flows.FindAll(flow => model.AddsCases(flow) && (flow.Time is not { } time || values.Nodes[time] > after));
        var bounds = RateBounds.Anywhere(
            values,
            arrivals.Select(flow => flow.Amount),
            slot => slot < model.Compartments.Count && model.IsInfected(slot),
            out _,
            after
        );
        return arrivals.Exists(flow => bounds[flow.Amount].High > 0);
    }

    /// <summary>
    /// Whether the flows lead from being infected to being infected anew, so that there is no limit to the number of cases. Dying and being
    /// born counts as such a way, and a flow whose rate is set to zero does not.
    /// </summary>
    public static bool IsPossible(ModelValues values)
    {
        var model = values.Model;
        var bounds = RateBounds.Anywhere(
            values,
            model.Flows.Where(flow => flow.Kind == FlowKind.Rate).Select(flow => flow.Amount),
            null,
            out _
        );
        var open = model
            .Flows.Where(
                (flow, index) =>
                    flow.Kind == FlowKind.Rate
                        ? bounds[flow.Amount].High > 0
                        : values.Stays.Any(stay => stay.Flow == index && stay.Share > 0)
            )
            .ToList();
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
