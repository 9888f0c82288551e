namespace Sirkit.Data.Sbml;

/// <summary>Which of some events can change each quantity at a stroke, whether directly or through assignment rules.</summary>
internal sealed class EventReach
{
    // Two are enough to tell whether there is any besides a given one.
    private const int Kept = 2;

    private readonly Dictionary<Quantity, Element[]> _setters;

    public EventReach(SbmlModel model, IEnumerable<SbmlEvent> events)
    {
        _setters = events
            .SelectMany(each => each.Assignments, (each, assignment) => (each.Source, assignment.Target))
            .GroupBy(pair => pair.Target, pair => pair.Source)
            .ToDictionary(setters => setters.Key, setters => setters.Take(Kept).ToArray());
        foreach (var quantity in model.Quantities)
        {
            if (quantity.Rule is { } rule)
                _setters[quantity] = [.. SettersOf(rule).Distinct().Take(Kept)];
        }
    }

    public bool Changes(Formula formula) => SettersOf(formula).Any();

    /// <summary>Whether some event other than this one changes any of the formulas.</summary>
    public bool AnotherChanges(SbmlEvent own, IEnumerable<Formula> formulas) =>
        formulas.SelectMany(SettersOf).Any(setter => setter != own.Source);

    private IEnumerable<Element> SettersOf(Formula formula) =>
        formula.Quantities().SelectMany(quantity => _setters.GetValueOrDefault(quantity, []));
}
