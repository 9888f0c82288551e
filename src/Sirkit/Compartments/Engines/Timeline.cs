using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;
using static Sirkit.Numerics.Rounding;

namespace Sirkit.Compartments.Engines;

/// <summary>The times at which every engine must stop: where a switch turns, and where a campaign moves people.</summary>
internal sealed class Timeline
{
    private const int ScanPoints = 100_000;

    private readonly ModelValues _values;
    private readonly ILookup<double, int> _campaigns;

    /// <param name="values">The model.</param>
    /// <param name="horizon">How far to search for the turns of a switch that is not linear in time.</param>
    public Timeline(ModelValues values, double horizon)
    {
        _values = values;
        var flows = values.Model.Flows;
        _campaigns = Enumerable
            .Range(0, flows.Count)
            .Where(flow => flows[flow].Kind == FlowKind.Campaign)
            .ToLookup(flow => Tidy(values.Nodes[flows[flow].Time]));
        Switches =
            values.Model.Switches.Count == 0
                ? []
                : [.. FindTurns(horizon).Select(Tidy).Where(time => time > 0 && double.IsFinite(time)).Distinct().Order()];
        Stops = [.. Switches.Union(CampaignTimes).Where(time => time > 0).Order()];
    }

    /// <summary>Another's stops, for values that cannot have moved them.</summary>
    public Timeline(ModelValues values, Timeline same)
    {
        _values = values;
        _campaigns = same._campaigns;
        Switches = same.Switches;
        Stops = same.Stops;
        IsOpenEnded = same.IsOpenEnded;
    }

    /// <summary>Rising, and after 0.</summary>
    public double[] Switches { get; }

    public IEnumerable<double> CampaignTimes => _campaigns.Select(campaigns => campaigns.Key);

    /// <summary>Rising, and after 0.</summary>
    public double[] Stops { get; }

    /// <summary>Whether some switch may go on turning beyond the horizon.</summary>
    public bool IsOpenEnded { get; private set; }

    /// <summary>A time at which to read the switches for a stretch. It is off the middle, where a test for equality might hold.</summary>
    public static double Within(double from, double to) => from + 0.4142 * (to - from);

    /// <summary>
    /// The time at which a step of difference equations reads the switches. Whole times are compared as they are. Any other is taken as just
    /// passed, lest rounding put a switch one step late.
    /// </summary>
    public static double AtStartOf(double time, double length) => double.IsInteger(time) ? time : time + 1e-6 * length;

    public bool HasCampaign(double time) => _campaigns.Contains(time);

    public IEnumerable<int> CampaignsAt(double time) => _campaigns[time];

    /// <summary>The first stop after a time, or the limit if that comes sooner.</summary>
    public double NextStop(double time, double limit) => Next(Stops, time, limit);

    /// <summary>The first of some rising marks after a time, or the limit if that comes sooner.</summary>
    public static double Next(double[] marks, double time, double limit)
    {
        int found = Array.BinarySearch(marks, time);
        int next = found >= 0 ? found + 1 : ~found;
        return next < marks.Length ? Math.Min(marks[next], limit) : limit;
    }

    /// <summary>
    /// The campaigns at a time and the numbers that they move. All are reckoned from the state before any of them, so their order in the
    /// file means nothing.
    /// </summary>
    public List<(int Flow, double Moved)> Moves(double time, double[] state)
    {
        if (!HasCampaign(time))
            return [];
        var model = _values.Model;
        var tape = _values.Compiled.Campaigns;
        double[] registers = [.. _values.Nodes];
        tape.SetPhase(registers, time);
        tape.Run(registers, time, state);
        List<(int Flow, double Moved)> moves = [.. _campaigns[time].Select(flow => (flow, registers[model.Flows[flow].Amount]))];
        foreach (var (flow, moved) in moves.Where(move => !(move.Moved >= 0 && double.IsFinite(move.Moved))))
            throw FlowFault.Of(model, flow, time, $"would move {Prose.Number(moved)} people", "The number must be 0 or more.");
        foreach (var taken in moves.Where(move => model.Flows[move.Flow].From != Flow.Outside).GroupBy(move => model.Flows[move.Flow].From))
        {
            double wanted = taken.Sum(move => move.Moved);
            double there = Tape.NotNegative(state[taken.Key]);
            string name = model.Compartments[taken.Key].Name;
            if (wanted > there * (1 + 1e-12))
            {
                throw FlowFault.Of(
                    model,
                    taken.Last().Flow,
                    time,
                    $"would take {Prose.Number(wanted, 6)} from {name}, which holds {Prose.Number(there, 6)}",
                    $"Limit it, as in min(..., {name})."
                );
            }
        }
        return moves;
    }

    private IEnumerable<double> FindTurns(double horizon)
    {
        var graph = _values.Model.Graph;
        double[] registers = [.. _values.Nodes];
        foreach (int difference in _values.Model.Switches)
        {
            var tape = new Tape(graph, [difference]);
            double At(double time)
            {
                tape.SetPhase(registers, time);
                return registers[difference];
            }
            if (IsLinear(graph, difference))
            {
                // Once more from near the root, where the rounding of a distant one cancels.
                double rough = -At(0) / (At(1) - At(0));
                yield return double.IsFinite(rough) && rough > 1 ? rough - At(rough) * rough / (At(rough) - At(0)) : rough;
                continue;
            }

            IsOpenEnded = true;
            for (int point = 0, before = Side(At(0)); point < ScanPoints; point++)
            {
                double low = horizon * point / ScanPoints;
                double high = horizon * (point + 1) / ScanPoints;
                int after = Side(At(high));
                for (int halving = 0; after != before && halving < 60; halving++)
                    (low, high) = Side(At((low + high) / 2)) == before ? ((low + high) / 2, high) : (low, (low + high) / 2);
                if (after != before && high > 1e-12 * horizon)
                    yield return high;
                before = after;
            }
        }

        static int Side(double difference) => difference.CompareTo(0);
    }

    private static bool IsLinear(ExpressionGraph graph, int expression) =>
        graph
            .Needed([expression], node => !graph.IsConstant(node))
            .Select(node => graph[node])
            .All(node =>
                node.Operation switch
                {
                    Operation.Phase or Operation.Add or Operation.Subtract or Operation.Negate => true,
                    Operation.Multiply => graph.IsConstant(node.A) || graph.IsConstant(node.B),
                    Operation.Divide => graph.IsConstant(node.B),
                    _ => false,
                }
            );
}
