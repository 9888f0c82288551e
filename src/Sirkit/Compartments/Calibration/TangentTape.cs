using System.Runtime.CompilerServices;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Calibration;

/// <summary>
/// Forward differentiation of some expressions: beside each node's value, a row of its derivatives with respect to the unknowns. A state is
/// laid out likewise, as its values and then a row for each slot that is read.
/// </summary>
internal sealed class TangentTape
{
    private readonly ExpressionGraph _graph;
    private readonly int _width;
    private readonly int[] _rows;
    private readonly int[] _rowOfSlot;
    private readonly Step[] _constant;
    private readonly Step[] _phased;
    private readonly Step[] _steps;
    private readonly Tape _tape;
    private readonly double[] _tangents;

    /// <param name="graph">The expressions.</param>
    /// <param name="outputs">Those wanted.</param>
    /// <param name="unknowns">The node of each unknown that has a column.</param>
    /// <param name="width">The length of a row, which may be padded.</param>
    /// <param name="rowOfSlot">Where each slot's row starts among a state's rows.</param>
    public TangentTape(ExpressionGraph graph, int[] outputs, int[] unknowns, int width, int[] rowOfSlot)
    {
        _graph = graph;
        _width = width;
        _tape = new Tape(graph, outputs);
        _rows = new int[graph.Count];
        _rowOfSlot = rowOfSlot;
        int next = 0;

        // Row 0 is zero, and stands for every node that no unknown reaches.
        foreach (int unknown in unknowns)
        {
            next += width;
            _rows[unknown] = next;
        }
        List<Step> steps = [];
        foreach (int number in graph.NeededWithDefinitions(outputs, unknowns.Contains).Except(unknowns))
        {
            var node = graph[number];
            int a = OperandRow(node, 0);
            int b = OperandRow(node, 1);
            int c = OperandRow(node, 2);
            bool isReached = (a > 0 || b > 0 || c > 0) && !node.IsComparison;
            if (isReached || node.Operation is Operation.State or Operation.New)
            {
                next += width;
                _rows[number] = next;
                steps.Add(new Step(number, node, next, a, b, c));
            }
        }
        _tangents = new double[next + width];
        _constant = [.. steps.Where(step => graph.IsConstant(step.Target))];
        _phased = [.. steps.Where(step => !graph.IsConstant(step.Target) && graph.DependenceOf(step.Target) < Dependence.Time)];
        _steps = [.. steps.Where(step => graph.DependenceOf(step.Target) >= Dependence.Time)];
    }

    public double[] Registers { get; private set; } = [];

    public Span<double> this[int node] => _tangents.AsSpan(_rows[node], _width);

    /// <summary>Takes new values, at which each unknown changes at this rate with its coordinate.</summary>
    public void SetValues(ModelValues values, double[] slopes)
    {
        Registers = [.. values.Nodes];
        for (int column = 0; column < slopes.Length; column++)
            _tangents[(column + 1) * _width + column] = slopes[column];
        Run(_constant, [], 0, values.Settings);
    }

    public void SetPhase(double phase)
    {
        _tape.SetPhase(Registers, phase);
        Run(_phased, [], 0);
    }

    /// <summary>The caller has set the register and the row of any new(flow).</summary>
    public void Run(double time, double[] state, int firstRow)
    {
        _tape.Run(Registers, time, state);
        Run(_steps, state, firstRow);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(Step[] steps, double[] state, int firstRow, IReadOnlyDictionary<int, double>? settings = null)
    {
        double[] registers = Registers;
        double[] tangents = _tangents;
        int width = _width;
        foreach (ref readonly var step in steps.AsSpan())
        {
            var node = step.Node;
            var row = tangents.AsSpan(step.Row, width);
            switch (node.Operation)
            {
                case Operation.State:
                    state.AsSpan(firstRow + _rowOfSlot[node.A], width).CopyTo(row);
                    break;
                case Operation.Parameter:
                    tangents.AsSpan(settings!.ContainsKey(step.Target) ? 0 : step.A, width).CopyTo(row);
                    break;
                case Operation.If:
                    tangents.AsSpan(registers[node.A] != 0 ? step.B : step.C, width).CopyTo(row);
                    break;
                case Operation.Multiply:
                    VectorMath.Combine(
                        row,
                        registers[node.B],
                        tangents.AsSpan(step.A, width),
                        registers[node.A],
                        tangents.AsSpan(step.B, width)
                    );
                    break;
                case not Operation.New:
                    VectorMath.Combine(
                        row,
                        Partial(step.Target, 0),
                        tangents.AsSpan(step.A, width),
                        step.B == 0 ? 0 : Partial(step.Target, 1),
                        tangents.AsSpan(step.B, width)
                    );
                    break;
            }
        }
    }

    // An infinite slope, as of a square root at 0, is taken as none.
    private double Partial(int target, int operand)
    {
        var node = _graph[target];
        double slope = RateDerivatives.Partial(node.Operation, operand, Registers[node.A], Registers[node.B], Registers[target]);
        return double.IsFinite(slope) ? slope : 0;
    }

    // A parameter's one operand is its definition.
    private int OperandRow(Node node, int operand)
    {
        int operands = node.Operation == Operation.Parameter ? 1 : node.Arity;
        return operand < operands ? _rows[node[operand]] : 0;
    }

    /// <summary>A node, with where its own row and those of its operands start.</summary>
    private readonly record struct Step(int Target, Node Node, int Row, int A, int B, int C);
}
