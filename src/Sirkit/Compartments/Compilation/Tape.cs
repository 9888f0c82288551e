using System.Runtime.CompilerServices;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Compilation;

/// <summary>
/// The steps that evaluate some expressions, over one register for each node. Constants are already in the registers, and what changes only
/// at a switch is worked out only there.
/// </summary>
internal sealed class Tape
{
    private const int LongestUnbatched = 10_000;

    private readonly (int Target, Node Node)[] _phased;

    private readonly (int Target, SeriesColumn Column)[] _lookups;

    /// <param name="graph">The expressions.</param>
    /// <param name="outputs">Those wanted.</param>
    /// <param name="holdsThresholds">Whether the caller sets the register of each threshold, which then stays as it is.</param>
    public Tape(ExpressionGraph graph, IEnumerable<int> outputs, bool holdsThresholds = false)
    {
        var needed = graph.Needed(outputs, node => !graph.IsConstant(node) && !(holdsThresholds && graph.IsThreshold(node)));
        _lookups = graph.Columns.Count == 0 ? [] : LookupsAmong(graph, needed);
        _phased = [.. needed.Where(node => graph.DependenceOf(node) < Dependence.Time).Select(node => (node, graph[node]))];
        Steps = [.. needed.Where(node => graph.DependenceOf(node) >= Dependence.Time).Select(node => (node, graph[node]))];
    }

    /// <summary>The steps that depend on the time or the state.</summary>
    public (int Target, Node Node)[] Steps { get; }

    /// <summary>Whether anything in it changes at a stop.</summary>
    public bool HasPhases => _phased.Length > 0;

    /// <summary>The columns of series that it reads.</summary>
    public IEnumerable<SeriesColumn> Columns => _lookups.Select(lookup => lookup.Column);

    private BatchedSteps Batched => field ??= new(Steps);

    public void SetPhase(double[] registers, double phase)
    {
        foreach (var (target, column) in _lookups)
            registers[target] = column.At(phase);
        Run(_phased, registers, phase, []);
    }

    /// <summary>People that rounding has left a hair below zero are read as zero. The caller sets the register of any new(flow) or column(name).</summary>
    public void Run(double[] registers, double time, double[] state)
    {
        if (Steps.Length > LongestUnbatched)
            Batched.Run(registers, time, state);
        else
            Run(Steps, registers, time, state);
    }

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
                Operation.State => node.B == (int)SlotKind.People ? NotNegative(state[node.A]) : state[node.A],
                Operation.Time or Operation.Phase => time,
                Operation.New or Operation.Column or Operation.Lookup => registers[step.Target],
                _ => ExpressionGraph.Apply(node.Operation, registers[node.A], registers[node.B], registers[node.C]),
            };
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double NotNegative(double value) => value < 0 ? 0 : value;

    private static (int, SeriesColumn)[] LookupsAmong(ExpressionGraph graph, List<int> nodes) =>
        [.. nodes.Where(node => graph[node].Operation == Operation.Lookup).Select(node => (node, graph.Columns[graph[node].A]))];
}
