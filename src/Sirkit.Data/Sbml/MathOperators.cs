namespace Sirkit.Data.Sbml;

/// <summary>Says each operator of MathML with those of the model language.</summary>
internal static class MathOperators
{
    private static readonly Dictionary<string, Operator> OfAnyNumber = new()
    {
        ["plus"] = Operator.Sum,
        ["times"] = Operator.Product,
        ["and"] = Operator.And,
        ["or"] = Operator.Or,
    };

    private static readonly Dictionary<string, Operator> Relations = new()
    {
        ["lt"] = Operator.Less,
        ["leq"] = Operator.LessOrEqual,
        ["gt"] = Operator.Greater,
        ["geq"] = Operator.GreaterOrEqual,
        ["eq"] = Operator.Equal,
    };

    private static readonly Dictionary<string, Func<Formula, Formula>> OfOne = new()
    {
        ["minus"] = x => -x,
        ["not"] = x => Formula.Of(Operator.Not, x),
        ["abs"] = Abs,
        ["exp"] = Exp,
        ["ln"] = Log,
        ["floor"] = x => Formula.Of(Operator.Floor, x),
        ["ceiling"] = x => Formula.Of(Operator.Ceil, x),
        ["sin"] = Sin,
        ["cos"] = Cos,
        ["tan"] = x => Sin(x) / Cos(x),
        ["sec"] = x => 1 / Cos(x),
        ["csc"] = x => 1 / Sin(x),
        ["cot"] = x => Cos(x) / Sin(x),
        ["sinh"] = Sinh,
        ["cosh"] = Cosh,
        ["tanh"] = Tanh,
        ["sech"] = x => 1 / Cosh(x),
        ["csch"] = x => 1 / Sinh(x),
        ["coth"] = x => 1 / Tanh(x),
        ["arcsinh"] = ArcSinh,
        ["arccosh"] = ArcCosh,
        ["arctanh"] = x => Log((1 + x) / (1 - x)) / 2,
        ["arcsech"] = x => ArcCosh(1 / x),
        ["arccsch"] = x => ArcSinh(1 / x),
        ["arccoth"] = x => Log((x + 1) / (x - 1)) / 2,
    };

    private static readonly Dictionary<string, Func<Formula, Formula, Formula>> OfTwo = new()
    {
        ["minus"] = (x, y) => x - y,
        ["divide"] = (x, y) => x / y,
        ["power"] = Power,
        ["neq"] = (x, y) => Formula.Of(Operator.NotEqual, x, y),
        ["implies"] = (x, y) => Formula.Of(Operator.Or, Formula.Of(Operator.Not, x), y),
        ["quotient"] = Quotient,
        ["rem"] = (x, y) => x - y * Quotient(x, y),
    };

    // The language lacks these, so they can be translated only where their value is a number.
    private static readonly Dictionary<string, Func<double, double>> OfANumber = new()
    {
        ["arcsin"] = Math.Asin,
        ["arccos"] = Math.Acos,
        ["arctan"] = Math.Atan,
        ["arcsec"] = x => Math.Acos(1 / x),
        ["arccsc"] = x => Math.Asin(1 / x),
        ["arccot"] = x => Math.Atan(1 / x),
        ["factorial"] = Factorial,
    };

    public static Formula Apply(Element head, List<Formula> values)
    {
        string name = head.Name;
        if (OfAnyNumber.TryGetValue(name, out var kind))
            return Formula.Of(kind, values);
        if (Relations.TryGetValue(name, out kind) && values.Count > 1)
            return Formula.Of(Operator.And, [.. values.Zip(values.Skip(1), (left, right) => Formula.Of(kind, left, right))]);
        return (name, values) switch
        {
            ("xor", _) => ExclusiveOr(values),
            ("min", [_, ..]) => Formula.Of(Operator.Min, values),
            ("max", [_, ..]) => Formula.Of(Operator.Max, values),
            (_, [var x]) when OfOne.TryGetValue(name, out var function) => function(x),
            (_, [var x, var y]) when OfTwo.TryGetValue(name, out var function) => function(x, y),
            (_, [var x]) when OfANumber.TryGetValue(name, out var function) => function(NumberFor(head, x)),
            _ => throw head.Unsupported($"the MathML operator {Prose.Quote(name)} with {Prose.Count(values.Count, "argument")}"),
        };
    }

    public static Formula Root(Formula x, Formula degree) => degree.Is(2) ? Sqrt(x) : Power(x, 1 / degree);

    public static Formula Logarithm(Formula x, Formula radix) => Log(x) / Log(radix);

    public static Formula Exp(Formula x) => Formula.Of(Operator.Exp, x);

    private static double NumberFor(Element head, Formula argument) =>
        Arithmetic.Fixed(argument)
        ?? throw head.Unsupported($"{head.Name} of anything but a number", "The model language has no such function.");

    private static double Factorial(double n) =>
        n is >= 0 and <= 170 && double.IsInteger(n) ? Enumerable.Range(1, (int)n).Aggregate(1.0, (product, k) => product * k) : double.NaN;

    // An odd number of them hold. Halving the list keeps the formula shallow.
    private static Formula ExclusiveOr(List<Formula> values)
    {
        if (values.Count < 2)
            return Formula.Of(Operator.Or, values);
        int half = values.Count / 2;
        return Formula.Of(Operator.NotEqual, ExclusiveOr(values[..half]), ExclusiveOr(values[half..]));
    }

    // It rounds towards 0.
    private static Formula Quotient(Formula x, Formula y) =>
        Formula.Of(Operator.If, IsNegative(x / y), Formula.Of(Operator.Ceil, x / y), Formula.Of(Operator.Floor, x / y));

    // The difference of two exponentials would lose its digits near 0.
    private static Formula Sinh(Formula x) => Tanh(x) * Cosh(x);

    private static Formula Cosh(Formula x) => (Exp(x) + Exp(-x)) / 2;

    // The sum within the logarithm would cancel for a negative x.
    private static Formula ArcSinh(Formula x) => Formula.Of(Operator.If, IsNegative(x), -1, 1) * Log(Abs(x) + Sqrt(Power(x, 2) + 1));

    private static Formula ArcCosh(Formula x) => Log(x + Sqrt(Power(x, 2) - 1));

    private static Formula IsNegative(Formula x) => Formula.Of(Operator.Less, x, 0);

    private static Formula Power(Formula x, Formula y) => Formula.Of(Operator.Power, x, y);

    private static Formula Abs(Formula x) => Formula.Of(Operator.Abs, x);

    private static Formula Log(Formula x) => Formula.Of(Operator.Log, x);

    private static Formula Sqrt(Formula x) => Formula.Of(Operator.Sqrt, x);

    private static Formula Sin(Formula x) => Formula.Of(Operator.Sin, x);

    private static Formula Cos(Formula x) => Formula.Of(Operator.Cos, x);

    private static Formula Tanh(Formula x) => Formula.Of(Operator.Tanh, x);
}
