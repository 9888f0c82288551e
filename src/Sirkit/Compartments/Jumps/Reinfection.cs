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
        bool IsOpen(Flow flow, int index) =>
            flow.Kind switch
            {
                FlowKind.Rate => bounds[flow.Amount].High > 0,
                FlowKind.Stay => values.StayOf(index).Share > 0,
                FlowKind.Campaign => flow.Time is null,
                _ => false,
            };
        var open = model.Flows.Where(IsOpen).ToList();
        static IEnumerable<int> Ends(FlowEnd[] ends) => ends.Select(end => end.Compartment).DefaultIfEmpty(Flow.Outside);
        static IEnumerable<(int From, int To)> Moves(Flow flow) =>
            Ends(flow.Sources).SelectMany(_ => Ends(flow.Targets), (from, to) => (from, to));
        var onward = open.SelectMany(Moves).ToLookup(move => move.From, move => move.To);
        return open.Where(model.AddsCases)
            .SelectMany(Moves)
            .Where(move => model.IsInfected(move.To) && !model.Compartments[move.To].IsReservoir)
            .GroupBy(move => move.To, move => move.From)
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
