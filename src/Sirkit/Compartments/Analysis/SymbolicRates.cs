using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Analysis;

/// <summary>A model's expressions and their slopes at the disease-free state, in symbols. Each condition takes the branch that holds there.</summary>
internal sealed class SymbolicRates(ModelValues values, double phase, double time, double[] diseaseFree)
{
    private static readonly Polynomial Zero = Polynomial.Of(0);
    private static readonly Polynomial One = Polynomial.Of(1);

    private readonly ExpressionGraph _graph = values.Model.Graph;
    private readonly Dictionary<int, string> _names = values.Model.Parameters.ToDictionary(
        parameter => parameter.Node,
        parameter => parameter.Name
    );
    private readonly Dictionary<int, Polynomial> _values = [];

    public Polynomial MeanOf(Stay stay) =>
        stay.Definition.IsDaily ? Polynomial.Of(stay.Mean) : Value(values.Model.Flows[stay.Flow].Stay!.Arguments[0]);

    public Polynomial ShareOf(Stay stay)
    {
        var flow = values.Model.Flows[stay.Flow];
        if (!stay.Definition.IsDaily)
            return Value(flow.Amount);
        return flow.Stay!.Arguments.Aggregate(Zero, (sum, weight) => sum + Value(weight)).Bracketed();
    }

    /// <summary>The derivative with respect to a compartment.</summary>
    public Polynomial Slope(int expression, int compartment)
    {
        Dictionary<int, Polynomial> slopes = [];
        foreach (int number in _graph.Needed([expression], node => _graph.DependenceOf(node).HasFlag(Dependence.State)))
            slopes[number] = SlopeOfNode(number, compartment, slopes);
        return slopes.GetValueOrDefault(expression, Zero);
    }

    private static Polynomial Raise(Polynomial of, Polynomial exponent)
    {
        if (of.IsNumber && (exponent.IsNumber || of.Value is 0 or 1))
            return Polynomial.Of(Math.Pow(of.Value, exponent.Value));
        if (exponent is { IsNumber: true, Value: 0 or 1 or 2 or 3 })
            return Enumerable.Repeat(of.Bracketed(), (int)exponent.Value).Aggregate(One, (product, factor) => product * factor);
        return Polynomial.Of(new Atom($"({of})^({exponent})", Math.Pow(of.Value, exponent.Value)));
    }

    // The chain rule, from the slopes of the node's operands.
    private Polynomial SlopeOfNode(int number, int compartment, Dictionary<int, Polynomial> slopes)
    {
        var node = _graph[number];
        Polynomial Of(int operand) => operand < node.Arity ? slopes.GetValueOrDefault(node[operand], Zero) : Zero;
        if (node.Operation == Operation.State)
            return node.A == compartment ? One : Zero;
        if (Of(0).IsZero && Of(1).IsZero && Of(2).IsZero)
            return Zero;
        if (Branch(node) is { } taken)
            return Of(taken);
        return node.Operation switch
        {
            Operation.Negate => Zero - Of(0),
            Operation.Add => Of(0) + Of(1),
            Operation.Subtract => Of(0) - Of(1),
            Operation.Multiply => Of(0) * Value(node.B) + Value(node.A) * Of(1),
            Operation.Divide => (Of(0) - Value(number) * Of(1)) / Value(node.B),
            Operation.Exp => Value(number) * Of(0),
            Operation.Tanh => (One - Value(number) * Value(number)) * Of(0),
            Operation.Log => Of(0) / Value(node.A),
            Operation.Power => Value(node.B) * Raise(Value(node.A), Value(node.B) - One) * Of(0),
            _ => Zero,
        };
    }

    private int? Branch(Node node) =>
        node.Operation switch
        {
            Operation.If => Value(node.A).Value != 0 ? 1 : 2,
            Operation.Min => Value(node.A).Value <= Value(node.B).Value ? 0 : 1,
            Operation.Max => Value(node.A).Value >= Value(node.B).Value ? 0 : 1,
            _ => null,
        };

    private Polynomial Value(int expression)
    {
        foreach (int number in _graph.Needed([expression], node => !_values.ContainsKey(node)))
            _values[number] = Combine(number, _graph[number]);
        return _values[expression];
    }

    private Polynomial Combine(int number, Node node)
    {
        var a = node.Arity > 0 ? _values[node.A] : Zero;
        var b = node.Arity > 1 ? _values[node.B] : Zero;
        double plain = ExpressionGraph.Apply(node.Operation, a.Value, b.Value, 0);
        return Branch(node) is { } taken
            ? _values[node[taken]]
            : node.Operation switch
            {
                Operation.Constant => Polynomial.Of(values.Nodes[number]),
                Operation.Parameter => Polynomial.Of(new Atom(_names[number], values.Nodes[number])),
                Operation.Time or Operation.Phase => Polynomial.Of(node.Operation == Operation.Time ? time : phase),
                Operation.State => diseaseFree.ElementAtOrDefault(node.A) != 0
                    ? Polynomial.Of(new Atom(values.Model.Compartments[node.A].Name, diseaseFree[node.A]))
                    : Zero,
                Operation.Lookup => Polynomial.Of(_graph.Columns[node.A].At(phase)),
                Operation.Negate => Zero - a,
                Operation.Add => a + b,
                Operation.Subtract => (a - b).Bracketed(),
                Operation.Multiply => a * b,
                Operation.Divide => a / b,
                Operation.Power => Raise(a, b),
                _ => a.IsNumber || node.Arity > 1
                    ? Polynomial.Of(plain)
                    : Polynomial.Of(new Atom($"{Prose.Hyphenated(node.Operation)}({a.Unbracketed()})", plain)),
            };
    }
}
