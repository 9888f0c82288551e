namespace Sirkit.Data.Sbml;

/// <summary>Reads a reaction's kinetic law, and its net effect on each species.</summary>
internal sealed class ReactionReader(SbmlModel model, Declarations ids, MathReader math, bool isLevel2)
{
    public Reaction Read(Element element)
    {
        if (element.Flag("fast", absent: false))
            throw element.Unsupported($"the fast {element.Title}", "Give it a kinetic law with large rate constants.");
        var rate = ids.Named(element, "id", "reaction").Held!;
        if (element.Child("kineticLaw") is { } law)
            rate.Rule = ReadLaw(law, element.Required("id"));
        var changes = ReadChanges(element);
        if (rate.Rule is null && changes.Count > 0)
            throw element.Error($"The {element.Title} has no kinetic law, so its rate is not known.");
        changes.ForEach(change => change.Species.Reacts = true);
        return new Reaction(element, rate, changes);
    }

    private static Formula Net(IEnumerable<Change> changes)
    {
        var net = Formula.Of(Operator.Sum, [.. changes.Select(change => change.Multiple)]);
        return Arithmetic.Fixed(net) ?? net;
    }

    private Formula ReadLaw(Element law, string reaction)
    {
        Dictionary<string, Formula> locals = [];
        foreach (var parameter in law.List("listOfParameters").Concat(law.List("listOfLocalParameters")))
        {
            string id = ModelNames.IdOf(parameter);
            var local = model.Add(model.Names.Fresh($"{reaction}_{id}"), QuantityKind.Parameter, parameter);
            if (parameter.Attribute("name") is { } name && name != id)
                local.Remark = name;
            if (parameter.Number("value") is { } value && !double.IsNaN(value))
                local.Start = value;
            if (!locals.TryAdd(id, local))
                throw parameter.Error($"The kinetic law has a second parameter {Prose.Quote(id)}.");
        }
        return math.Read(law, id => locals.GetValueOrDefault(id) ?? ids.Meaning(id));
    }

    private List<Change> ReadChanges(Element reaction)
    {
        var used = reaction.List("listOfReactants").Select(reference => ReadChange(reference, isUsedUp: true));
        var made = reaction.List("listOfProducts").Select(reference => ReadChange(reference, isUsedUp: false));
        return
        [
            .. used.Concat(made)
                .OfType<Change>()
                .GroupBy(change => change.Species)
                .Select(same => new Change(same.Key, Net(same)))
                .Where(change => !change.Multiple.Is(0)),
        ];
    }

    // Null for a boundary species, which reactions leave alone.
    private Change? ReadChange(Element reference, bool isUsedUp)
    {
        var species = ids.Named(reference, "species", "species");
        if (species.Source.Flag("boundaryCondition", absent: false))
            return null;
        var held = species.Held!;
        if (held.Rule is not null || held.Rate is not null || species.Source.Flag("constant", absent: false))
        {
            throw reference.Error(
                $"The {species.Source.Title} is constant or has a rule, so it can be in a reaction only with boundaryCondition=\"true\"."
            );
        }
        var multiple = Stoichiometry(reference) * ConversionFactor(species.Source);
        return new Change(held, isUsedUp ? -multiple : multiple);
    }

    private Formula Stoichiometry(Element reference)
    {
        if (reference.Child("stoichiometryMath") is { } formula)
            return math.Read(formula, ids.Meaning);
        if (reference.Attribute("id") is { } id && ids.Meaning(id) is { } value)
            return value;
        if (reference.Number("stoichiometry") is { } number)
            return number;
        return isLevel2 ? 1 : throw reference.Error("The stoichiometry is missing, and level 3 has no default. Give one, such as 1.");
    }

    private Formula ConversionFactor(Element species)
    {
        var owner = species.Attribute("conversionFactor") is null ? model.Source : species;
        return owner.Attribute("conversionFactor") is null ? 1 : ids.Named(owner, "conversionFactor", "parameter").Value;
    }
}
