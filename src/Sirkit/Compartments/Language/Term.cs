namespace Sirkit.Compartments.Language;

/// <summary>A node with its graph, so that a formula can be built as it is written.</summary>
internal readonly record struct Term(ExpressionGraph Graph, int Node)
{
    public static Term operator -(Term a) => a.Apply(Operation.Negate);

    public static Term operator +(Term a, Term b) => a.Apply(Operation.Add, b);

    public static Term operator -(Term a, Term b) => a.Apply(Operation.Subtract, b);

    public static Term operator *(Term a, Term b) => a.Apply(Operation.Multiply, b);

    public static Term operator /(Term a, Term b) => a.Apply(Operation.Divide, b);

    public static Term operator +(Term a, double b) => a + a.Number(b);

    public static Term operator *(Term a, double b) => a * a.Number(b);

    public Term Number(double value) => new(Graph, Graph.Constant(value));

    public Term Apply(Operation operation, Term b = default, Term c = default) => new(Graph, Graph.Add(operation, Node, b.Node, c.Node));
}
