using System.Runtime.CompilerServices;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;
using Sirkit.Compartments.Simulation.Lanes;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Simulation;

/// <summary>
/// Evaluates some expressions in every lane, a row at a time. The caller fills the rows of its <see cref="Inputs"/>. What is the same in
/// every lane is worked out once, and what only walks and switches change is worked out apart from the rest.
/// </summary>
internal sealed class RowTape
{
    private readonly Tape _tape;
    private readonly Dictionary<int, int> _rowOf = [];
    private readonly HashSet<int> _inLanes = [];
    private readonly (int Target, Node Node)[] _shared;
    private readonly (int Target, Node Node)[] _steady;
    private readonly (int Target, Node Node)[] _moving;
    private readonly (int Node, int Row)[] _spread;

    public RowTape(ModelValues values, int[] outputs, int lanes)
    {
        _tape = new Tape(values.Model.Graph, outputs);
        Registers = [.. values.Nodes];
        HashSet<int> moving = [];
        foreach (var (target, node) in _tape.Steps)
        {
            var operands = Enumerable.Range(0, node.Arity).Select(operand => node[operand]);
            bool isInput = node.Operation is Operation.State or Operation.New or Operation.Time;
            if (isInput || operands.Any(_inLanes.Contains))
                _inLanes.Add(target);
            if (isInput ? node is not { Operation: Operation.State, B: (int)SlotKind.Stepwise } : operands.Any(moving.Contains))
                moving.Add(target);
        }
        var inLanes = Array.FindAll(_tape.Steps, step => _inLanes.Contains(step.Target));
        _shared = Array.FindAll(_tape.Steps, step => !_inLanes.Contains(step.Target));
        Inputs = [.. inLanes.Where(step => step.Node.Arity == 0).Select(step => (step.Node, RowOf(step.Target)))];
        _steady = InRows(inLanes.Where(step => !moving.Contains(step.Target)));
        _moving = InRows(inLanes.Where(step => moving.Contains(step.Target)));
        ThresholdRows = [.. _moving.Where(step => step.Node.IsStep).Select(step => step.Target)];
        OutputRows = Array.ConvertAll(outputs, RowOf);
        _spread = [.. _rowOf.Where(each => !_inLanes.Contains(each.Key)).Select(each => (each.Key, each.Value))];
        Rows = new LaneRows(_rowOf.Count, LaneRows.Padded(lanes));
        Rows.Cells.AsSpan().Fill(double.NaN);
    }

    public LaneRows Rows { get; }

    /// <summary>The values that all lanes share.</summary>
    public double[] Registers { get; }

    /// <summary>The nodes of the state, the time and new(flow) that it reads, with their rows.</summary>
    public (Node Node, int Row)[] Inputs { get; }

    public int[] OutputRows { get; }

    /// <summary>Those of the comparisons and floors that may jump between stops.</summary>
    public int[] ThresholdRows { get; }

    public bool IsShared(int node) => !_inLanes.Contains(node);

    /// <summary>Works out what all lanes share, and then what stays still between stops.</summary>
    public void Prepare(double phase, int lanes)
    {
        _tape.SetPhase(Registers, phase);
        Tape.Run(_shared, Registers, phase, []);
        foreach (var (node, row) in _spread)
        {
            if (Rows[row, 0] != Registers[node])
                Rows[row].Fill(Registers[node]);
        }
        Run(_steady, lanes);
    }

    /// <summary>Works out the rest, in some lanes that fill whole vectors.</summary>
    public void Run(int lanes) => Run(_moving, lanes);

    private int RowOf(int node)
    {
        _rowOf.TryAdd(node, _rowOf.Count);
        return _rowOf[node];
    }

    // An operand that the operation lacks repeats its last.
    private (int, Node)[] InRows(IEnumerable<(int Target, Node Node)> steps)
    {
        int Operand(Node node, int place) => RowOf(node[Math.Min(place, node.Arity - 1)]);
        Node Placed(Node node) => new(node.Operation, Operand(node, 0), Operand(node, 1), Operand(node, 2));
        return [.. steps.Where(step => step.Node.Arity > 0).Select(step => (RowOf(step.Target), Placed(step.Node)))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run((int Target, Node Node)[] steps, int lanes)
    {
        foreach (var (target, node) in steps)
        {
            LaneOperations.ApplyToRows(
                node.Operation,
                Rows.Vectors(node.A, lanes),
                Rows.Vectors(node.B, lanes),
                Rows.Vectors(node.C, lanes),
                Rows.Vectors(target, lanes)
            );
        }
    }
}
