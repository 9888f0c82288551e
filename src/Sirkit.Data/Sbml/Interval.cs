namespace Sirkit.Data.Sbml;

/// <summary>Bounds on a value throughout a run.</summary>
internal readonly record struct Interval(double Low, double High)
{
    public static Interval Any => new(double.NegativeInfinity, double.PositiveInfinity);

    public static Interval NotNegative => new(0, double.PositiveInfinity);

    public bool IsNotNegative => Low >= 0;

    public bool IsNotPositive => High <= 0;

    public static Interval Only(double value) => Around(value);

    public static Interval Of(Operator kind, Interval[] operands)
    {
        if (Array.TrueForAll(operands, operand => operand.Low == operand.High))
            return Only(Arithmetic.Apply(kind, Array.ConvertAll(operands, operand => operand.Low)));
        var first = operands[0];
        return kind switch
        {
            Operator.Sum or Operator.Min or Operator.Max or Operator.Negate => AtEnds(kind, operands),
            Operator.Exp or Operator.Tanh or Operator.Floor or Operator.Ceil => AtEnds(kind, operands),
            Operator.Log or Operator.Sqrt => AtEnds(kind, [first.Within(NotNegative)]),
            Operator.Product => operands.Aggregate(Product),
            Operator.Divide => Product(first, operands[1].Reciprocal()),
            Operator.Power => Power(first, operands[1]),
            Operator.Abs => new(0, Math.Max(-first.Low, first.High)),
            Operator.Sin or Operator.Cos => new(-1, 1),
            Operator.If => operands[1].With(operands[2]),
            _ => new(0, 1),
        };
    }

    public Interval With(Interval other) => new(Math.Min(Low, other.Low), Math.Max(High, other.High));

    public Interval Within(Interval other) => new(Math.Clamp(Low, other.Low, other.High), Math.Clamp(High, other.Low, other.High));

    private static Interval Around(params double[] values) => Array.Exists(values, double.IsNaN) ? Any : new(values.Min(), values.Max());

    // For an operator that only rises, or only falls, with its operands.
    private static Interval AtEnds(Operator kind, Interval[] operands) =>
        Around(
            Arithmetic.Apply(kind, Array.ConvertAll(operands, operand => operand.Low)),
            Arithmetic.Apply(kind, Array.ConvertAll(operands, operand => operand.High))
        );

    // An infinite bound is never reached, so 0 times it is 0.
    private static Interval Product(Interval left, Interval right)
    {
        static double Times(double a, double b) => a == 0 || b == 0 ? 0 : a * b;
        return Around(Times(left.Low, right.Low), Times(left.Low, right.High), Times(left.High, right.Low), Times(left.High, right.High));
    }

    private static Interval Power(Interval radix, Interval exponent)
    {
        if (!radix.IsNotNegative)
            return exponent.Low == exponent.High && double.IsEvenInteger(exponent.Low) ? NotNegative : Any;
        double low = Math.Abs(radix.Low);
        double high = Math.Abs(radix.High);
        return Around(
            Math.Pow(low, exponent.Low),
            Math.Pow(low, exponent.High),
            Math.Pow(high, exponent.Low),
            Math.Pow(high, exponent.High)
        );
    }

    private Interval Reciprocal()
    {
        if (IsNotNegative)
            return Around(1 / Math.Abs(Low), 1 / Math.Abs(High));
        return IsNotPositive ? Around(-1 / Math.Abs(Low), -1 / Math.Abs(High)) : Any;
    }
}
