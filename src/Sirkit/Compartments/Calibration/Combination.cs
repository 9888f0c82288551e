namespace Sirkit.Compartments.Calibration;

/// <summary>One unknown in a combination, with its power in a product or its sign in a sum.</summary>
internal readonly record struct CombinationTerm(int Unknown, int Weight);

/// <summary>A product, ratio, sum or difference of two or three unknowns, which the data may settle where they settle none of them alone.</summary>
internal sealed record Combination(CombinationTerm[] Terms, bool IsSum)
{
    public bool Has(int unknown) => Array.Exists(Terms, term => term.Unknown == unknown);

    /// <summary>The spread below which it counts as determined: a factor of 3, and a third of any member's.</summary>
    public double Allowance(IReadOnlyDictionary<int, double> spreads) =>
        Math.Min(Math.Log(3), Terms.Min(term => spreads[term.Unknown]) / 3);

    public double At(double[] values)
    {
        double result = IsSum ? 0 : 1;
        foreach (var (unknown, weight) in Terms)
            result = IsSum ? result + weight * values[unknown] : result * Math.Pow(values[unknown], weight);
        return result;
    }

    /// <summary>As a model file would have it.</summary>
    public string Text(IReadOnlyList<Unknown> unknowns)
    {
        string Operand(CombinationTerm term) => unknowns[term.Unknown].Name + (Math.Abs(term.Weight) == 2 ? "^2" : "");
        var ordered = Terms.OrderBy(term => term.Weight < 0).ToList();
        return Operand(ordered[0]) + string.Concat(ordered.Skip(1).Select(term => $" {OperatorBefore(term)} {Operand(term)}"));
    }

    private char OperatorBefore(CombinationTerm term)
    {
        if (IsSum)
            return term.Weight > 0 ? '+' : '-';
        return term.Weight > 0 ? '*' : '/';
    }
}
