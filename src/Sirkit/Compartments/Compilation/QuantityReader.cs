using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Compilation;

/// <summary>Works out a model's variables, switches and outputs from a state. One thread uses it at a time.</summary>
internal sealed class QuantityReader(ModelValues values)
{
    private readonly Tape _tape = values.Compiled.Quantities;
    private readonly double[] _registers = [.. values.Nodes];
    private readonly int[] _nodes = [.. values.Model.Quantities.Select(quantity => quantity.Node)];
    private double _time;

    public int Count => _nodes.Length;

    /// <summary>Those of the state that some quantity depends on.</summary>
    public int[] Slots => field ??= SlotsOf(values.Model, _nodes);

    /// <summary>A quantity in the state that was last read, by its place among the model's.</summary>
    public double this[int quantity] => _registers[_nodes[quantity]];

    /// <summary>The slots of the state that some nodes depend on.</summary>
    public static int[] SlotsOf(CheckedModel model, IEnumerable<int> nodes)
    {
        var graph = model.Graph;
        var needed = graph.Needed(nodes, node => graph.DependenceOf(node).HasFlag(Dependence.State));
        return [.. needed.Where(node => graph[node].Operation == Operation.State).Select(node => graph[node].A).Distinct()];
    }

    /// <summary>Sets the time of the states to come. A comparison of time is read at that very time, as an observation reads it.</summary>
    public void MoveTo(double time)
    {
        _time = time;
        _tape.SetPhase(_registers, time);
    }

    public void Read(double[] state) => _tape.Run(_registers, _time, state);
}
