using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Compilation;

/// <summary>The thresholds that jump together: the comparisons of one pair of sides, or one floor.</summary>
/// <param name="Level">The node that is 0 on it, or for a floor, whole.</param>
/// <param name="IsFloor">Whether it has an edge at every whole number, and not only at 0.</param>
/// <param name="Nodes">The thresholds.</param>
/// <param name="Tape">Gives the level, with any thresholds inside it held.</param>
/// <param name="Place">Where it was first written.</param>
internal sealed record Surface(int Level, bool IsFloor, int[] Nodes, Tape Tape, Place Place)
{
    /// <summary>The slots of the state that the level reads.</summary>
    public int[] Slots { get; } = [.. Tape.Steps.Where(step => step.Node.Operation == Operation.State).Select(step => step.Node.A)];

    /// <summary>The flows whose rates jump on it.</summary>
    public List<int> Flows { get; } = [];

    /// <summary>The level's steps, reading a compartment that has been taken below 0 as it is.</summary>
    public (int Target, Node Node)[] SignedSteps { get; } =
    [
        .. Tape.Steps.Select(step =>
            (step.Target, step.Node.Operation == Operation.State ? step.Node with { B = (int)SlotKind.Real } : step.Node)
        ),
    ];
}

/// <summary>Sorts the thresholds of a model's rates and triggers into surfaces, with inner ones before those that depend on them.</summary>
internal sealed class ThresholdLayout
{
    public ThresholdLayout(CompiledModel compiled)
    {
        var model = compiled.Model;
        var graph = model.Graph;
        var steps = compiled.Rates.Steps.Concat(compiled.Triggers.Steps);
        var thresholds = steps.Select(step => step.Target).Where(graph.IsThreshold).Distinct().Order();
        Surfaces =
        [
            .. thresholds
                .GroupBy(node => (model.Thresholds[node].Level, IsFloor: !graph[node].IsComparison))
                .Select(same => new Surface(
                    same.Key.Level,
                    same.Key.IsFloor,
                    [.. same],
                    new Tape(graph, [same.Key.Level], holdsThresholds: true),
                    model.Thresholds[same.First()].Place
                )),
        ];
        Gradients = new RateDerivatives(graph, [.. Surfaces.Select(surface => (int?)surface.Level)]);
        FlowsThrough = new List<(int, double)>[model.Compartments.Count + model.Flows.Count];
        if (Surfaces.Length == 0)
            return;
        ListFlows(model);
        ListFlowsThrough(model);
    }

    public Surface[] Surfaces { get; }

    /// <summary>Of each surface's level.</summary>
    public RateDerivatives Gradients { get; }

    /// <summary>For each flow whose rate jumps, the steps from its thresholds to its rate.</summary>
    public Dictionary<int, (int Target, Node Node)[]> JumpingSteps { get; } = [];

    /// <summary>For each slot, the totals of the flows that change it, and by how much for each move.</summary>
    public List<(int Total, double Count)>[] FlowsThrough { get; }

    private void ListFlowsThrough(CheckedModel model)
    {
        for (int slot = 0; slot < FlowsThrough.Length; slot++)
            FlowsThrough[slot] = slot < model.Compartments.Count ? [] : [(slot, 1)];
        foreach (var (index, flow) in model.Flows.Index())
        {
            int total = model.Compartments.Count + index;
            Array.ForEach(flow.Sources, source => FlowsThrough[source.Compartment].Add((total, -source.Count)));
            Array.ForEach(flow.Targets, target => FlowsThrough[target.Compartment].Add((total, target.Count)));
        }
    }

    private void ListFlows(CheckedModel model)
    {
        var graph = model.Graph;
        var surfaceOf = Surfaces.SelectMany(surface => surface.Nodes, (surface, node) => (node, surface)).ToDictionary();
        var jumps = new bool[graph.Count];
        for (int number = 0; number < jumps.Length; number++)
        {
            var node = graph[number];
            jumps[number] = surfaceOf.ContainsKey(number) || Enumerable.Range(0, node.Arity).Any(operand => jumps[node[operand]]);
        }
        foreach (var (index, flow) in model.Flows.Index().Where(flow => flow.Item.HasRate))
        {
            var own = graph.Needed([flow.Amount], node => jumps[node]).Where(surfaceOf.ContainsKey).ToList();
            foreach (var surface in own.Select(node => surfaceOf[node]).Distinct())
                surface.Flows.Add(index);
            var between = graph.Needed([flow.Amount], node => jumps[node] && !surfaceOf.ContainsKey(node));
            if (own.Count > 0)
                JumpingSteps[index] = [.. between.Select(node => (node, graph[node]))];
        }
    }
}
