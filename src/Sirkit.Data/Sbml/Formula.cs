namespace Sirkit.Data.Sbml;

/// <summary>What the model language can say. A function is written as its name in lower case.</summary>
internal enum Operator
{
    Number,
    Quantity,
    Time,
    Pi,
    Sum,
    Negate,
    Product,
    Divide,
    Power,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
    Not,
    If,
    Exp,
    Log,
    Sqrt,
    Abs,
    Sin,
    Cos,
    Tanh,
    Floor,
    Ceil,
    Min,
    Max,
}

/// <summary>An immutable expression of the model language. Its operators leave out terms of 0 and factors of 1.</summary>
internal sealed class Formula
{
    private Formula(Operator kind, IReadOnlyList<Formula> operands)
    {
        Operator = kind;
        Operands = operands;
        Size = Math.Min(int.MaxValue, 1 + operands.Sum(operand => operand.Size));
        Depth = operands.Count == 0 ? 1 : 1 + operands.Max(operand => operand.Depth);
    }

    public static Formula Time { get; } = new(Operator.Time, []);

    public static Formula Pi { get; } = new(Operator.Pi, []);

    public Operator Operator { get; }

    public IReadOnlyList<Formula> Operands { get; }

    public double Number { get; private init; }

    public Quantity? Quantity { get; private init; }

    /// <summary>Its numbers, names and operators, with a shared part counted each time that it is written.</summary>
    public long Size { get; }

    public int Depth { get; }

    public bool IsComparison => Operator is >= Operator.Less and <= Operator.NotEqual;

    /// <summary>Whether it gives only 0 or 1.</summary>
    public bool IsCondition => Operator is >= Operator.Less and <= Operator.Not;

    /// <summary>Whether it is written with a minus sign before it.</summary>
    public bool IsNegated => Operator == Operator.Negate || Number < 0;

    public static implicit operator Formula(double number) => new(Operator.Number, []) { Number = number };

    public static implicit operator Formula(Quantity quantity) => new(Operator.Quantity, []) { Quantity = quantity };

    public static Formula operator +(Formula left, Formula right) => Of(Operator.Sum, left, right);

    public static Formula operator -(Formula left, Formula right) => left + -right;

    public static Formula operator -(Formula operand) => Of(Operator.Negate, operand);

    public static Formula operator *(Formula left, Formula right) => Of(Operator.Product, left, right);

    public static Formula operator /(Formula left, Formula right) => Of(Operator.Divide, left, right);

    public static Formula Of(Operator kind, params IReadOnlyList<Formula> operands) =>
        kind switch
        {
            Operator.Sum => Joined(kind, [.. operands.Where(term => !term.Is(0))], ofNone: 0),
            Operator.Product when operands is [{ IsNegated: true } first, ..] => -Of(kind, [-first, .. operands.Skip(1)]),
            Operator.Product => Joined(kind, [.. operands.Where(factor => !factor.Is(1))], ofNone: 1),
            Operator.And when operands is [] or [{ IsCondition: true }] => Joined(kind, operands, ofNone: 1),
            Operator.Or when operands is [] or [{ IsCondition: true }] => Joined(kind, operands, ofNone: 0),
            Operator.And or Operator.Or when operands is [var only] => Of(Operator.NotEqual, only, 0),
            Operator.Min or Operator.Max when operands is [var only] => only,
            Operator.Divide when operands[1].Is(1) => operands[0],
            Operator.Negate when operands[0].Operator == Operator.Number => 0 - operands[0].Number,
            Operator.Negate when operands[0].Operator == Operator.Negate => operands[0].Operands[0],
            _ => new Formula(kind, operands),
        };

    public bool Is(double number) => Operator == Operator.Number && Number == number;

    /// <summary>Itself and every part within it.</summary>
    public IEnumerable<Formula> Parts()
    {
        Stack<Formula> waiting = new([this]);
        while (waiting.TryPop(out var part))
        {
            yield return part;
            for (int index = part.Operands.Count - 1; index >= 0; index--)
                waiting.Push(part.Operands[index]);
        }
    }

    /// <summary>Those that it names, perhaps more than once.</summary>
    public IEnumerable<Quantity> Quantities() => Parts().Select(part => part.Quantity).OfType<Quantity>();

    /// <summary>The same formula with each number, name and time replaced.</summary>
    public Formula WithLeaves(Func<Formula, Formula> replace)
    {
        if (Operands.Count == 0)
            return replace(this);
        var operands = new Formula[Operands.Count];
        for (int index = 0; index < operands.Length; index++)
            operands[index] = Operands[index].WithLeaves(replace);
        return Of(Operator, operands);
    }

    private static Formula Joined(Operator kind, IReadOnlyList<Formula> operands, double ofNone) =>
        operands switch
        {
            [] => ofNone,
            [var only] => only,
            _ => new Formula(kind, operands),
        };
}
