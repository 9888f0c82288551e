namespace Sirkit.Data.Sbml;

/// <summary>What is known of a formula without running the model.</summary>
/// <param name="Range">Where it stays.</param>
/// <param name="Start">Its value at t = 0.</param>
/// <param name="Jumps">Whether it may change by a step.</param>
/// <param name="Factors">It is 0 whenever any of these species is.</param>
internal sealed record Behaviour(Interval Range, double Start, bool Jumps, IReadOnlyList<Quantity> Factors);

/// <summary>Finds how formulas behave, given the bounds of each compartment and variable.</summary>
internal sealed class Behaviours
{
    // Knowing fewer is safe, and keeps the work for each operator small.
    private const int MostFactors = 32;

    // A parameter of 0 is usually a process that is switched off, which a setting may switch on.
    private static readonly Interval SwitchedOff = new(0, 1e-100);

    private readonly Dictionary<Quantity, Behaviour> _quantities = [];
    private readonly Dictionary<Formula, Behaviour> _formulas = [];

    public Behaviours(SbmlModel model, IReadOnlyDictionary<Quantity, Interval> states)
    {
        foreach (var quantity in model.Quantities)
        {
            double start = quantity.StartValue;
            if (quantity.IsState)
                _quantities[quantity] = new(states[quantity], start, quantity.IsSetByEvent, quantity.Reacts ? [quantity] : []);
            else if (quantity.Varies)
                _quantities[quantity] = Of(quantity.Rule!);
            else
                _quantities[quantity] = new(start == 0 ? SwitchedOff : Interval.Only(start), start, Jumps: false, []);
        }
    }

    public Behaviour Of(Formula formula)
    {
        if (formula.Operands.Count == 0)
            return OfLeaf(formula);
        if (_formulas.TryGetValue(formula, out var known))
            return known;
        var operands = new Behaviour[formula.Operands.Count];
        for (int index = 0; index < operands.Length; index++)
            operands[index] = Of(formula.Operands[index]);
        bool isStep = formula.IsCondition || formula.Operator is Operator.If or Operator.Floor or Operator.Ceil;
        return _formulas[formula] = new Behaviour(
            RangeOf(formula, operands),
            Arithmetic.Apply(formula.Operator, Array.ConvertAll(operands, operand => operand.Start)),
            isStep || Array.Exists(operands, operand => operand.Jumps),
            [.. FactorsOf(formula, operands).Take(MostFactors)]
        );
    }

    private static Interval RangeOf(Formula formula, Behaviour[] operands)
    {
        var ranges = Array.ConvertAll(operands, operand => operand.Range);

        // A smooth divisor keeps its sign, since the run would fail where it passed through 0.
        if (formula.Operator == Operator.Divide && operands[1] is { Jumps: false, Start: > 0 })
            ranges[1] = ranges[1].Within(Interval.NotNegative);

        // A run fails too where no piece of a piecewise formula holds.
        if (formula is { Operator: Operator.If, Operands: [_, _, { Operator: Operator.Number, Number: double.NaN }] })
            return ranges[1];
        return Interval.Of(formula.Operator, ranges);
    }

    private static IEnumerable<Quantity> FactorsOf(Formula formula, Behaviour[] operands) =>
        formula.Operator switch
        {
            Operator.Product => OfAny(operands),
            Operator.Min when Array.TrueForAll(operands, operand => operand.Range.IsNotNegative) => OfAny(operands),
            Operator.Sum or Operator.Min or Operator.Max => OfAll(formula, operands, from: 0),
            Operator.If => OfAll(formula, operands, from: 1),
            Operator.Divide => operands[0].Factors.Except(operands[1].Factors),
            Operator.Power when operands[1].Range.Low > 0 => operands[0].Factors,
            Operator.Negate or Operator.Abs or Operator.Sqrt or Operator.Sin or Operator.Tanh => operands[0].Factors,
            _ => [],
        };

    private static IEnumerable<Quantity> OfAny(Behaviour[] operands) => operands.SelectMany(operand => operand.Factors).Distinct();

    private static List<Quantity> OfAll(Formula formula, Behaviour[] operands, int from)
    {
        List<Quantity>? common = null;
        for (int index = from; index < operands.Length; index++)
        {
            if (formula.Operands[index] is { Operator: Operator.Number, Number: 0 or double.NaN })
                continue;
            var factors = operands[index].Factors;
            common = common?.FindAll(factors.Contains) ?? [.. factors];
        }
        return common ?? [];
    }

    private Behaviour OfLeaf(Formula leaf)
    {
        if (leaf.Quantity is { } quantity)
            return _quantities[quantity];
        double start = Arithmetic.AtStart(leaf);
        return new Behaviour(leaf.Operator == Operator.Time ? Interval.NotNegative : Interval.Only(start), start, Jumps: false, []);
    }
}
