using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Simulation;

/// <summary>One exit by length of stay, with a ring of rows for those who will take it in each coming step.</summary>
/// <param name="Flow">The exit.</param>
/// <param name="FirstRow">Of the ring.</param>
/// <param name="Share">Of the compartment's entrants who have not taken an earlier exit: those who take this one, and those who do not.</param>
/// <param name="Lengths">The same for each length of stay, among those who have not left sooner.</param>
internal sealed record StayRing(int Flow, int FirstRow, (double Taken, double Left) Share, (double Taken, double Left)[] Lengths);

/// <summary>A compartment's stays, and the row of those who entered during this step and join the rings when it ends.</summary>
internal sealed record StayRows(int EnteredRow, StayRing[] Rings);

/// <summary>Where the binomial engine keeps things, after the plan's own rows.</summary>
internal sealed class BinomialLayout
{
    private const int MostRows = 20_000_000;

    public BinomialLayout(SimulationPlan plan)
    {
        var model = plan.Chain.Model;
        double step = plan.Step!.Value;
        int next = plan.FreeRow;
        MovedRow = next;
        next = next + model.Flows.Count;

        // A node that does not depend on the state is worked out once for all the lanes, and spread over a row if one of them needs it.
        Dictionary<int, int> rows = [];
        List<(int, int)> spread = [];
        bool InLanes(int node) => model.Graph.DependenceOf(node).HasFlag(Dependence.State);
        int RowOf(int node)
        {
            if (!rows.ContainsKey(node))
                spread.Add((node, rows[node] = next++));
            return rows[node];
        }
        List<(int, Node)> steps = [];
        foreach (var (target, node) in plan.Values.Compiled.Rates.Steps.Where(step => InLanes(step.Target)))
        {
            rows[target] = node.Operation == Operation.State ? node.A : next++;
            if (node.Arity > 0)
            {
                steps.Add(
                    (
                        rows[target],
                        new Node(node.Operation, RowOf(node.A), RowOf(node[Math.Min(1, node.Arity - 1)]), RowOf(node[node.Arity - 1]))
                    )
                );
            }
        }
        Exits =
        [
            .. model
                .Flows.Index()
                .Where(flow => flow.Item.Kind == FlowKind.Rate)
                .GroupBy(flow => flow.Item.From, flow => (flow.Index, RowOf(flow.Item.Amount)))
                .Select(exits => (exits.Key, exits.ToArray())),
        ];
        Spread = [.. spread];
        LaneSteps = [.. steps];
        SharedSteps = [.. plan.Values.Compiled.Rates.Steps.Where(step => !InLanes(step.Target))];

        int longest = (int)Math.Min(MostRows, Math.Ceiling(plan.Times[^1] / step) + 1);
        foreach (var exits in plan.Values.Stays.GroupBy(stay => model.Flows[stay.Flow].From))
        {
            List<StayRing> rings = [];
            foreach (var (stay, share) in exits.Zip(InTurn([.. exits.Select(stay => stay.Share)])))
            {
                rings.Add(new StayRing(stay.Flow, next, share, InTurn(StayQueue.Discretize(stay, step, longest))));
                if ((next += rings[^1].Lengths.Length) > MostRows)
                    throw new InputException("The stays last too many steps. Raise `dt`, or use `engine: gillespie`.");
            }
            Stays[exits.Key] = new StayRows(next++, [.. rings]);
        }
        Changes =
        [
            .. model.Flows.Select<Flow, (int, int)[]>(
                (flow, index) =>
                    [
                        .. plan.Chain.Changes(index),
                        .. Stays.TryGetValue(flow.To, out var stays) ? [(stays.EnteredRow, 1)] : Array.Empty<(int, int)>(),
                    ]
            ),
        ];
        Rows = next;
    }

    public int Rows { get; }

    /// <summary>The first of a row for each flow, holding the number that it moves in this step.</summary>
    public int MovedRow { get; }

    public (int Target, Node Node)[] SharedSteps { get; }

    public (int Node, int Row)[] Spread { get; }

    /// <summary>Steps whose target and operands are rows.</summary>
    public (int Target, Node Node)[] LaneSteps { get; }

    /// <summary>The flows at a rate out of each compartment, or from outside, with the rows of their rates.</summary>
    public (int From, (int Flow, int RateRow)[] Flows)[] Exits { get; }

    public Dictionary<int, StayRows> Stays { get; } = [];

    /// <summary>What one person's move along each flow adds to the rows.</summary>
    public (int Row, int By)[][] Changes { get; }

    // A multinomial as one binomial after another. What remains is summed from the far end, so that tiny last chances are kept.
    private static (double, double)[] InTurn(double[] chances)
    {
        var turns = new (double, double)[chances.Length];
        double later = 0;
        for (int place = chances.Length - 1; place >= 0; later += chances[place--])
            turns[place] = later == 0 ? (1, 0) : (chances[place] / (chances[place] + later), later / (chances[place] + later));
        return turns;
    }
}
