namespace Sirkit.Data.Sbml;

/// <summary>Which quantities the model file must define, and the rate of change of each variable.</summary>
internal sealed class Usage
{
    private readonly HashSet<Quantity> _read = [];

    public Usage(SbmlModel model, FlowPlan plan)
    {
        Rates = RatesOfVariables(model, plan);
        var ofFlows = plan.Flows.Values.SelectMany(flow => new[] { flow.Forward, flow.Backward });
        var ofEvents = model.Events.SelectMany(each => each.Assignments.Select(assignment => assignment.Value).Append(each.Trigger));
        _read.UnionWith(Rates.Values.Concat(ofFlows).Concat(ofEvents).SelectMany(formula => formula.Quantities()));

        // Backwards, each quantity comes before those that define it.
        foreach (var quantity in Enumerable.Reverse(model.Quantities).Where(IsWritten))
        {
            var source = quantity.Source;
            var definition = quantity.Definition ?? throw source.Error($"The {source.Title} has no value, and the model needs one.");
            _read.UnionWith(definition.Quantities());
        }
    }

    public Dictionary<Quantity, Formula> Rates { get; }

    /// <summary>Whether some formula in the model file names it.</summary>
    public bool IsRead(Quantity quantity) => _read.Contains(quantity);

    public bool IsWritten(Quantity quantity) =>
        IsRead(quantity)
        || quantity.IsState
        || quantity.Kind switch
        {
            QuantityKind.Species => true,
            QuantityKind.Parameter => quantity.Definition is not null,
            QuantityKind.Size => quantity.Rule is not null,
            _ => false,
        };

    private static Dictionary<Quantity, Formula> RatesOfVariables(SbmlModel model, FlowPlan plan)
    {
        var rates = model
            .Reactions.SelectMany(
                reaction => reaction.Changes,
                (reaction, change) => (change.Species, Term: change.Multiple * reaction.Rate)
            )
            .Where(each => !plan.Compartments.Contains(each.Species))
            .GroupBy(each => each.Species, each => each.Term)
            .ToDictionary(terms => terms.Key, terms => Formula.Of(Operator.Sum, [.. terms]));
        foreach (var quantity in model.Quantities)
        {
            if (quantity.Rate is { } rate)
                rates[quantity] = rate;
        }
        return rates;
    }
}
