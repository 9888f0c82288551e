using System.Runtime.CompilerServices;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Compilation;

/// <summary>
/// The steps that evaluate some expressions, over one register for each node. Constants are already in the registers, and what changes only
/// at a switch is worked out only there.
/// </summary>
internal sealed class Tape
{
    private readonly (int Target, Node Node)[] _phased;

    public Tape(ExpressionGraph graph, IEnumerable<int> outputs)
    {
        var needed = graph.Needed(outputs, node => !graph.IsConstant(node));
        _phased = [.. needed.Where(node => graph.DependenceOf(node) < Dependence.Time).Select(node => (node, graph[node]))];
        Steps = [.. needed.Where(node => graph.DependenceOf(node) >= Dependence.Time).Select(node => (node, graph[node]))];
    }

    /// <summary>The steps that depend on the time or the state.</summary>
    public (int Target, Node Node)[] Steps { get; }

    public void SetPhase(double[] registers, double phase) => Run(_phased, registers, phase, []);

    /// <summary>A state that rounding has left a hair below zero is read as zero. The caller sets the register of any new(flow).</summary>
    public void Run(double[] registers, double time, double[] state) => Run(Steps, registers, time, state);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run((int Target, Node Node)[] steps, double[] registers, double time, double[] state)
    {
        foreach (ref readonly var step in steps.AsSpan())
        {
            var node = step.Node;
            registers[step.Target] = node.Operation switch
            {
                Operation.Multiply => registers[node.A] * registers[node.B],
                Operation.Add => registers[node.A] + registers[node.B],
                Operation.Divide => registers[node.A] / registers[node.B],
                Operation.State => NotNegative(state[node.A]),
                Operation.Time or Operation.Phase => time,
                Operation.New => registers[step.Target],
                _ => ExpressionGraph.Apply(node.Operation, registers[node.A], registers[node.B], registers[node.C]),
            };
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double NotNegative(double value) => value < 0 ? 0 : value;
}
