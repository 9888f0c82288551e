namespace Sirkit.Data.Sbml;

/// <summary>Works out formulas, for the choices that a translation must make. No result of a run comes from here.</summary>
internal static class Arithmetic
{
    /// <summary>The value at t = 0, once the quantities that it names have their <see cref="Quantity.StartValue"/>.</summary>
    public static double AtStart(Formula formula)
    {
        if (formula.Operands.Count == 0)
            return OfLeaf(formula);
        double[] values = new double[formula.Operands.Count];
        for (int index = 0; index < values.Length; index++)
            values[index] = AtStart(formula.Operands[index]);
        return Apply(formula.Operator, values);
    }

    /// <summary>The value of a formula of numbers alone, which no setting can change; otherwise null.</summary>
    public static double? Fixed(Formula formula) =>
        formula.Parts().Any(part => part.Operator is Operator.Quantity or Operator.Time) ? null : AtStart(formula);

    public static double Apply(Operator kind, double[] values) =>
        kind switch
        {
            Operator.Sum => values.Sum(),
            Operator.Negate => -values[0],
            Operator.Product => values.Aggregate((product, factor) => product * factor),
            Operator.Divide => values[0] / values[1],
            Operator.Power => Math.Pow(values[0], values[1]),
            Operator.If => values[0] != 0 ? values[1] : values[2],
            Operator.Exp => Math.Exp(values[0]),
            Operator.Log => Math.Log(values[0]),
            Operator.Sqrt => Math.Sqrt(values[0]),
            Operator.Abs => Math.Abs(values[0]),
            Operator.Sin => Math.Sin(values[0]),
            Operator.Cos => Math.Cos(values[0]),
            Operator.Tanh => Math.Tanh(values[0]),
            Operator.Floor => Math.Floor(values[0]),
            Operator.Ceil => Math.Ceiling(values[0]),
            Operator.Min => values.Min(),
            Operator.Max => values.Max(),
            _ => Holds(kind, values) ? 1 : 0,
        };

    private static double OfLeaf(Formula leaf) =>
        leaf.Operator switch
        {
            Operator.Time => 0,
            Operator.Pi => Math.PI,
            _ => leaf.Quantity?.StartValue ?? leaf.Number,
        };

    private static bool Holds(Operator kind, double[] values) =>
        kind switch
        {
            Operator.Less => values[0] < values[1],
            Operator.LessOrEqual => values[0] <= values[1],
            Operator.Greater => values[0] > values[1],
            Operator.GreaterOrEqual => values[0] >= values[1],
            Operator.Equal => values[0] == values[1],
            Operator.NotEqual => values[0] != values[1],
            Operator.And => values.All(value => value != 0),
            Operator.Or => values.Any(value => value != 0),
            _ => values[0] == 0,
        };
}
