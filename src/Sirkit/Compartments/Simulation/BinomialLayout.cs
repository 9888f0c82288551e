using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Simulation;

/// <summary>One exit by length of stay, with a ring of rows for those who will take it in each coming step.</summary>
/// <param name="Flow">The exit.</param>
/// <param name="FirstRow">Of the ring.</param>
/// <param name="Share">Of the compartment's entrants who have not taken an earlier exit: those who take this one, and those who do not.</param>
/// <param name="Lengths">The same for each length of stay, among those who have not left sooner.</param>
internal sealed record StayRing(int Flow, int FirstRow, (double Taken, double Left) Share, (double Taken, double Left)[] Lengths);

/// <summary>A compartment's stays, and the row of those who entered during this step and join the rings when it ends.</summary>
internal sealed record StayRows(int EnteredRow, StayRing[] Rings)
{
    /// <summary>Between them they hold all the compartment's people.</summary>
    public int[] All { get; } = [EnteredRow, .. Rings.SelectMany(ring => Enumerable.Range(ring.FirstRow, ring.Lengths.Length))];
}

/// <summary>Where the binomial engine keeps things, after the plan's own rows.</summary>
internal sealed class BinomialLayout
{
    private const int MostRows = 20_000_000;

    private readonly CheckedModel _model;
    private readonly Dictionary<int, int> _rowOfNode = [];
    private readonly List<(int Node, int Row)> _spread = [];

    public BinomialLayout(SimulationPlan plan)
    {
        _model = plan.Chain.Model;
        Rows = plan.FreeRow;
        MovedRow = AddRows(_model.Flows.Count);

        // A node that does not depend on the state is worked out once for all the lanes, and spread over a row if one of them needs it.
        var steps = plan.Values.Compiled.Rates.Steps;
        bool InLanes(int node) => _model.Graph.DependenceOf(node).HasFlag(Dependence.State);
        SharedSteps = [.. steps.Where(step => !InLanes(step.Target))];
        LaneSteps = PlaceInRows(steps.Where(step => InLanes(step.Target)));
        Exits = ListExits();
        JointFlows = [.. plan.Values.Compiled.JointFlows.Select(flow => (flow, RowOf(_model.Flows[flow].Amount)))];
        Variables = [.. plan.Values.Compiled.Changes.Select(flow => (flow, RowOf(_model.Flows[flow].Amount)))];
        Spread = [.. _spread];
        FindHazards();

        FirstStayRow = Rows;
        AddStays(plan);
        Changes = [.. Enumerable.Range(0, _model.Flows.Count).Select(flow => ChangesOf(plan.Chain, flow))];
    }

    public int Rows { get; private set; }

    /// <summary>The rows from here on hold the people in stays.</summary>
    public int FirstStayRow { get; }

    /// <summary>The first of a row for each flow, holding the number that it moves in this step.</summary>
    public int MovedRow { get; }

    public (int Target, Node Node)[] SharedSteps { get; }

    public (int Node, int Row)[] Spread { get; }

    /// <summary>Steps whose target and operands are rows.</summary>
    public (int Target, Node Node)[] LaneSteps { get; }

    /// <summary>The flows at a rate out of each compartment, or from outside, with the rows of their rates.</summary>
    public (int From, (int Flow, int RateRow)[] Flows)[] Exits { get; }

    /// <summary>By compartment, where its only exit's rate is its people times a hazard that all the lanes share: the hazard's row.</summary>
    public Dictionary<int, int> HazardRows { get; } = [];

    /// <summary>The flows with joint sources, which are not among <see cref="Exits"/>.</summary>
    public (int Flow, int RateRow)[] JointFlows { get; }

    public int[] People => field ??= Outputs.People(_model);

    /// <summary>The variables' rates of change.</summary>
    public (int Flow, int RateRow)[] Variables { get; }

    public Dictionary<int, StayRows> Stays { get; } = [];

    /// <summary>What one move along each flow adds to the rows. A variable's change adds nothing here.</summary>
    public (int Row, int By)[][] Changes { get; }

    // A multinomial as one binomial after another. What remains is summed from the far end, so that tiny last chances are kept.
    private static (double, double)[] InTurn(double[] chances)
    {
        var turns = new (double, double)[chances.Length];
        double later = 0;
        for (int place = chances.Length - 1; place >= 0; place--)
        {
            double remaining = chances[place] + later;
            turns[place] = later == 0 ? (1, 0) : (chances[place] / remaining, later / remaining);
            later = remaining;
        }
        return turns;
    }

    // Returns the first of them.
    private int AddRows(int count)
    {
        int first = Rows;
        Rows += count;
        return first;
    }

    private int RowOf(int node)
    {
        if (_rowOfNode.TryGetValue(node, out int row))
            return row;
        row = AddRows(1);
        _rowOfNode[node] = row;
        _spread.Add((node, row));
        return row;
    }

    private (int Target, Node Node)[] PlaceInRows(IEnumerable<(int Target, Node Node)> steps)
    {
        List<(int, Node)> placed = [];
        foreach (var (target, node) in steps)
        {
            int row = node.Operation == Operation.State ? node.A : AddRows(1);
            _rowOfNode[target] = row;

            // An operand that the operation lacks repeats its last.
            int Operand(int place) => RowOf(node[Math.Min(place, node.Arity - 1)]);
            if (node.Arity > 0)
                placed.Add((row, new Node(node.Operation, Operand(0), Operand(1), Operand(2))));
        }
        return [.. placed];
    }

    private (int From, (int Flow, int RateRow)[] Flows)[] ListExits() =>
        [
            .. _model
                .Flows.Index()
                .Where(flow => flow.Item is { Kind: FlowKind.Rate, HasJointSources: false })
                .GroupBy(flow => flow.Item.From, flow => (flow.Index, RowOf(flow.Item.Amount)))
                .Select(exits => (exits.Key, exits.ToArray())),
        ];

    private void FindHazards()
    {
        var shared = Spread.Select(spread => spread.Row).ToHashSet();
        var products = LaneSteps.Where(step => step.Node.Operation == Operation.Multiply).ToDictionary();
        foreach (var (from, flows) in Exits)
        {
            if (flows.Length > 1 || !products.TryGetValue(flows[0].RateRow, out var rate))
                continue;
            if (rate.A == from && shared.Contains(rate.B))
                HazardRows[from] = rate.B;
            if (rate.B == from && shared.Contains(rate.A))
                HazardRows[from] = rate.A;
        }
    }

    private void AddStays(SimulationPlan plan)
    {
        double step = plan.Step!.Value;
        int longest = (int)Math.Min(MostRows, Math.Ceiling(plan.Horizon / step) + 1);
        foreach (var exits in plan.Values.Stays.GroupBy(stay => _model.Flows[stay.Flow].From))
        {
            List<StayRing> rings = [];
            foreach (var (stay, share) in exits.Zip(InTurn([.. exits.Select(stay => stay.Share)])))
            {
                var lengths = InTurn(StayQueue.Discretize(stay, step, longest));
                rings.Add(new StayRing(stay.Flow, AddRows(lengths.Length), share, lengths));
                if (Rows > MostRows)
                    throw new InputException("The stays last too many steps. Raise `dt`, or use `engine: gillespie`.");
            }
            Stays[exits.Key] = new StayRows(AddRows(1), [.. rings]);
        }
    }

    private (int Row, int By)[] ChangesOf(JumpSystem chain, int flow)
    {
        if (_model.Flows[flow].Kind == FlowKind.Change)
            return [];
        var stays = _model.Flows[flow].Targets.Where(target => Stays.ContainsKey(target.Compartment));
        return [.. chain.Changes(flow), .. stays.Select(target => (Stays[target.Compartment].EnteredRow, (int)target.Count))];
    }
}
