namespace Sirkit.Data.Sbml;

/// <summary>A rate as the difference of two that are never negative. Either may be the number 0.</summary>
internal sealed record Directions(Formula Forward, Formula Backward)
{
    /// <summary>Takes a formula apart at its minus signs, as far as the signs of its parts are known.</summary>
    public static Directions Of(Formula rate, Behaviours behaviours)
    {
        var range = behaviours.Of(rate).Range;
        if (range.IsNotNegative)
            return new(rate, 0);
        if (range.IsNotPositive)
            return new(0, -rate);
        return rate.Operator switch
        {
            Operator.Negate => Of(rate.Operands[0], behaviours).Reversed(),
            Operator.Sum => OfSum(rate, behaviours),
            Operator.Product => OfProduct(rate, behaviours),
            Operator.Divide when behaviours.Of(rate.Operands[1]).Range.IsNotNegative => Of(rate.Operands[0], behaviours)
                .Each(side => side / rate.Operands[1]),
            _ => BySign(rate),
        };
    }

    /// <summary>Only one of the two runs at any time.</summary>
    public static Directions BySign(Formula rate) => new(Formula.Of(Operator.Max, rate, 0), Formula.Of(Operator.Max, -rate, 0));

    private static Directions OfSum(Formula sum, Behaviours behaviours)
    {
        List<Directions> terms = [];
        foreach (var term in sum.Operands)
            terms.Add(Of(term, behaviours));
        return new(
            Formula.Of(Operator.Sum, terms.ConvertAll(term => term.Forward)),
            Formula.Of(Operator.Sum, terms.ConvertAll(term => term.Backward))
        );
    }

    private static Directions OfProduct(Formula product, Behaviours behaviours)
    {
        if (product.Operands.Where(factor => !behaviours.Of(factor).Range.IsNotNegative).ToList() is not [var signed])
            return BySign(product);
        Formula With(Formula side) =>
            Formula.Of(Operator.Product, [.. product.Operands.Select(factor => factor == signed ? side : factor)]);
        return Of(signed, behaviours).Each(With);
    }

    private Directions Reversed() => new(Backward, Forward);

    private Directions Each(Func<Formula, Formula> scale)
    {
        Formula Scaled(Formula side) => side.Is(0) ? side : scale(side);
        return new(Scaled(Forward), Scaled(Backward));
    }
}
