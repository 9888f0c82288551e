namespace Sirkit.Data.Sbml;

/// <summary>
/// Makes every starting value constant. An initial assignment may read what varies, and means its value at t = 0, which here gets a name.
/// </summary>
internal sealed class StartingValues(SbmlModel model)
{
    private readonly Dictionary<Quantity, Quantity> _starts = [];
    private readonly Queue<Quantity> _waiting = new(model.Quantities.Where(quantity => quantity.Rule is null));

    public void MakeConstant()
    {
        while (_waiting.TryDequeue(out var quantity))
            quantity.Start = quantity.Start?.WithLeaves(AtStart);
        Dependencies.Settle(model);
    }

    private Formula AtStart(Formula leaf)
    {
        if (leaf.Operator == Operator.Time)
            return 0;
        return leaf.Quantity is { Varies: true } quantity ? StartOf(quantity) : leaf;
    }

    private Quantity StartOf(Quantity quantity)
    {
        if (_starts.TryGetValue(quantity, out var start))
            return start;
        var kind = quantity.IsState ? QuantityKind.Parameter : QuantityKind.Helper;
        start = model.Add(model.Names.Fresh(quantity.Name + "_start"), kind, quantity.Source);
        start.Start = quantity.Definition;
        if (quantity.IsState)
            quantity.Start = start;
        _starts[quantity] = start;
        _waiting.Enqueue(start);
        return start;
    }
}
