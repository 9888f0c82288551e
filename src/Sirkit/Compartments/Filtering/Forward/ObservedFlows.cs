using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Filtering.Forward;

/// <summary>
/// The sums of flows that observations count with new(...). Flows that are only ever added together, as those of groups often are, share
/// one counter, since each counter multiplies the states.
/// </summary>
internal sealed class ObservedFlows
{
    private readonly List<int[]> _sums = [];
    private readonly (int Node, int Sum)[][] _counted;

    public ObservedFlows(CheckedModel model)
    {
        var graph = model.Graph;
        Tapes = [.. model.Observations.Select(observation => new Tape(graph, observation.Law.Arguments))];
        var steps = Tapes.SelectMany(tape => tape.Steps);
        Slots = [.. steps.Where(step => step.Node.Operation == Operation.State).Select(step => step.Node.A).Distinct()];
        (int, int) Counted(int[] nodes) => (nodes[0], NumberOf([.. nodes.Select(node => graph[node].A).Order()]));
        _counted = [.. model.Observations.Select((observation, series) => Together(observation, Tapes[series]).Select(Counted).ToArray())];
    }

    /// <summary>They give each observation's arguments.</summary>
    public Tape[] Tapes { get; }

    /// <summary>Of the state, that any observation reads.</summary>
    public int[] Slots { get; }

    public int[] FlowsOf(int sum) => _sums[sum];

    /// <summary>The node of new(flow) that stands for each sum that a series counts. The sum's other nodes are left at 0.</summary>
    public (int Node, int Sum)[] CountedBy(int series) => _counted[series];

    // Nodes of new(flow) belong together if each sum that the law goes on to use holds them equally often.
    private static IEnumerable<int[]> Together(Observation observation, Tape tape)
    {
        HashSet<int> sums = [];
        HashSet<int> used = [.. observation.Law.Arguments];
        foreach (var (target, node) in tape.Steps)
        {
            bool addsSums = node.Operation == Operation.Add && sums.Contains(node.A) && sums.Contains(node.B);
            if (addsSums || node.Operation == Operation.New)
                sums.Add(target);
            else
                used.UnionWith(Enumerable.Range(0, node.Arity).Select(operand => node[operand]));
        }

        var weights = used.Where(sums.Contains).Select(sum => LinearForm.Weights(tape, sum)!).ToList();
        var leaves = tape.Steps.Where(step => step.Node.Operation == Operation.New).Select(step => step.Target);
        string Uses(int leaf) => string.Join(' ', weights.Select(sum => sum.GetValueOrDefault(leaf)));
        return leaves.GroupBy(Uses).Select(group => group.ToArray());
    }

    private int NumberOf(int[] flows)
    {
        int known = _sums.FindIndex(sum => sum.SequenceEqual(flows));
        if (known >= 0)
            return known;
        _sums.Add(flows);
        return _sums.Count - 1;
    }
}
