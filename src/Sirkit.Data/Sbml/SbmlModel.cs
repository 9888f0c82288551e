namespace Sirkit.Data.Sbml;

/// <summary>How much of a species one unit of a reaction makes; negative if it uses it up.</summary>
internal sealed record Change(Quantity Species, Formula Multiple);

/// <param name="Source">Its element.</param>
/// <param name="Rate">It has the reaction's name, and its kinetic law as a rule.</param>
/// <param name="Changes">One for each species that it changes.</param>
internal sealed record Reaction(Element Source, Quantity Rate, IReadOnlyList<Change> Changes)
{
    public bool IsReversible => Source.Flag("reversible", absent: true);
}

internal sealed record Assignment(Quantity Target, Formula Value)
{
    /// <summary>What the value has been multiplied by, to turn a concentration into an amount.</summary>
    public required Formula Size { get; init; }
}

internal sealed record SbmlEvent(Element Source, Formula Trigger, IReadOnlyList<Assignment> Assignments)
{
    public Formula? Priority { get; init; }

    /// <summary>Whether it fires at t = 0 if its trigger holds then.</summary>
    public bool MayFireAtStart => !Source.Child("trigger")!.Flag("initialValue", absent: true);

    /// <summary>Whether it still fires when another event of the same instant has made its trigger false.</summary>
    public bool IsPersistent => Source.Child("trigger")!.Flag("persistent", absent: true);

    /// <summary>Whether its values are worked out before any event of the same instant has fired.</summary>
    public bool UsesTriggerValues => Source.Flag("useValuesFromTriggerTime", absent: true);
}

/// <summary>An SBML model with its formulas read, and each species held as the quantity that its reactions change.</summary>
internal sealed class SbmlModel(Element source, ModelNames names)
{
    public Element Source => source;

    public ModelNames Names => names;

    public List<Quantity> Quantities { get; } = [];

    public List<Reaction> Reactions { get; } = [];

    public List<SbmlEvent> Events { get; } = [];

    /// <summary>The ids of the SBML compartments whose size is always 1, which formulas leave out.</summary>
    public List<string> UnitSizes { get; } = [];

    public Quantity Add(string name, QuantityKind kind, Element element)
    {
        var quantity = new Quantity(name, kind, element);
        Quantities.Add(quantity);
        return quantity;
    }
}
