using Sirkit.Compartments.Language;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Compilation;

/// <summary>Bounds on expressions over a window of time, by interval arithmetic. No pulse is too short to show in them.</summary>
/// <param name="graph">The expressions.</param>
/// <param name="registers">The values of the nodes that do not vary within the window.</param>
/// <param name="varying">What varies: the time, and perhaps the switches and the state too.</param>
internal sealed class RateBounds(ExpressionGraph graph, double[] registers, Dependence varying = Dependence.Time)
{
    private readonly Interval[] _bounds = new Interval[graph.Count];

    public Interval this[int node] => Varies(node) ? _bounds[node] : Interval.Between(registers[node], registers[node]);

    public bool Varies(int node) => (graph.DependenceOf(node) & varying) != 0;

    /// <summary>Bounds on some expressions for all states and all times from one on, and whether every part of them is sure to be a finite number.</summary>
    public static RateBounds Anywhere(
        ModelValues values,
        IEnumerable<int> expressions,
        Func<int, bool>? isEmpty,
        out bool areFinite,
        double from = 0
    )
    {
        var graph = values.Model.Graph;
        var bounds = new RateBounds(graph, values.Nodes, Dependence.Phase | Dependence.Time | Dependence.State);
        var needed = graph.Needed(expressions, _ => true);
        Interval Reach(int slot) =>
            values.Model.Compartments.ElementAtOrDefault(slot)?.Role switch
            {
                Role.Variable or Role.Walk => new(-1e17, 1e17),
                Role.Switch => new(0, 1),
                _ => new(0, isEmpty?.Invoke(slot) == true ? 0 : 1e17),
            };
        bounds.Run([.. needed.Where(bounds.Varies).Select(node => (node, graph[node]))], new(from, 1e13), Reach);
        areFinite = needed.TrueForAll(bounds.IsSurelyFinite);
        return bounds;
    }

    /// <summary>Fixes a node that would vary at the value in its register.</summary>
    public void Hold(int node) => _bounds[node] = Interval.Between(registers[node], registers[node]);

    /// <summary>Works out some steps that vary. Where the state does, it needs bounds on each slot.</summary>
    public void Run((int Target, Node Node)[] steps, Interval window, Func<int, Interval>? state = null)
    {
        foreach (var (target, node) in steps)
        {
            _bounds[target] = node.Operation switch
            {
                Operation.Time or Operation.Phase => window,
                Operation.Lookup => graph.Columns[node.A].Within(window),
                Operation.State => state!(node.A),
                Operation.If => Choose(this[node.A], this[node.B], this[node.C]),
                _ => Apply(node.Operation, this[node.A], node.Arity > 1 ? this[node.B] : default),
            };
        }
    }

    private bool IsSurelyFinite(int node)
    {
        bool mayBeUndefined = Varies(node) && graph[node].Operation is Operation.Log or Operation.Sqrt or Operation.Power;
        return double.IsFinite(this[node].Low + this[node].High) && !mayBeUndefined;
    }

    private static Interval Choose(Interval condition, Interval then, Interval otherwise)
    {
        if (condition is { Low: 0, High: 0 })
            return otherwise;
        return condition.Contains(0) ? then.Join(otherwise) : then;
    }

    private static Interval Apply(Operation operation, Interval a, Interval b) =>
        operation switch
        {
            Operation.Add => a + b,
            Operation.Subtract => a + -b,
            Operation.Multiply => a * b,
            Operation.Divide => a * b.Reciprocal(),
            Operation.Negate => -a,
            Operation.Exp => a.Exp(),
            Operation.Log => a.Log(),
            Operation.Sqrt => a.Power(new(0.5, 0.5)),
            Operation.Abs => a.Abs(),
            Operation.Sin => (a + new Interval(-Math.PI / 2, -Math.PI / 2)).Cos(),
            Operation.Cos => a.Cos(),
            Operation.Tanh => new(Math.Tanh(a.Low), Math.Tanh(a.High)),
            Operation.Floor => new(Math.Floor(a.Low), Math.Floor(a.High)),
            Operation.Power => a.Power(b),
            Operation.Min => new(Math.Min(a.Low, b.Low), Math.Min(a.High, b.High)),
            Operation.Max => new(Math.Max(a.Low, b.Low), Math.Max(a.High, b.High)),
            Operation.Less => new(a.High < b.Low ? 1 : 0, a.Low < b.High ? 1 : 0),
            Operation.LessOrEqual => new(a.High <= b.Low ? 1 : 0, a.Low <= b.High ? 1 : 0),
            _ when a.High < b.Low || b.High < a.Low => operation == Operation.Equal ? new(0, 0) : new(1, 1),
            _ when a == b && a.Low == a.High => operation == Operation.Equal ? new(1, 1) : new(0, 0),
            _ => new(0, 1),
        };
}
