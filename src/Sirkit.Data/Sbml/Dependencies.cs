namespace Sirkit.Data.Sbml;

/// <summary>What follows from the way that quantities are defined by one another. A chain of any length takes no recursion.</summary>
internal static class Dependencies
{
    /// <summary>Puts each quantity after those that define it, and finds whether it varies and where it starts.</summary>
    public static void Settle(SbmlModel model)
    {
        var ordered = InOrder(model.Quantities);
        model.Quantities.Clear();
        model.Quantities.AddRange(ordered);
        foreach (var quantity in ordered)
        {
            quantity.Varies = quantity.IsState || (quantity.Rule is { } rule && Varies(rule));
            if (quantity.Definition is { } definition)
                quantity.StartValue = Arithmetic.AtStart(definition);
        }
    }

    public static bool Varies(Formula formula) =>
        formula.Parts().Any(part => part.Operator == Operator.Time || part.Quantity?.Varies == true);

    private static List<Quantity> InOrder(List<Quantity> quantities)
    {
        List<Quantity> ordered = [];
        HashSet<Quantity> seen = [];
        HashSet<Quantity> placed = [];
        Stack<(Quantity Quantity, Queue<Quantity> Needs)> path = [];

        void Visit(Quantity quantity)
        {
            if (seen.Add(quantity))
                path.Push((quantity, new(quantity.Definition?.Quantities() ?? [])));
            else if (!placed.Contains(quantity))
                throw quantity.Source.Error($"The {quantity.Source.Title} is defined in terms of itself.");
        }

        foreach (var quantity in quantities)
        {
            Visit(quantity);
            while (path.TryPeek(out var last))
            {
                if (last.Needs.TryDequeue(out var needed))
                {
                    Visit(needed);
                    continue;
                }
                ordered.Add(path.Pop().Quantity);
                placed.Add(last.Quantity);
            }
        }
        return ordered;
    }
}
