namespace Sirkit.Data.Sbml;

/// <summary>What an id stands for.</summary>
/// <param name="Source">The element that declares it.</param>
/// <param name="Value">What it means in a formula.</param>
/// <param name="Held">What holds its value; null if that is a number which nothing sets.</param>
/// <param name="Size">What its value is multiplied by to give the one held: for a concentration, its compartment's size.</param>
internal sealed record Declared(Element Source, Formula Value, Quantity? Held, Formula Size);

/// <summary>The ids of a model, each with its quantity and the starting value that its own element gives.</summary>
internal sealed class Declarations
{
    private readonly SbmlModel _model;
    private readonly Dictionary<string, Element> _elements = [];
    private readonly Dictionary<string, Declared> _declared = [];
    private readonly HashSet<string> _ruled;
    private readonly HashSet<string> _assigned;

    public Declarations(SbmlModel model)
    {
        _model = model;
        var source = model.Source;
        var rules = source.List("listOfRules").Where(HasFormula);
        var byEvents = source.List("listOfEvents").SelectMany(each => each.List("listOfEventAssignments"));
        _ruled = [.. rules.Select(rule => rule.Required("variable"))];
        _assigned =
        [
            .. _ruled,
            .. byEvents.Select(assignment => assignment.Required("variable")),
            .. source.List("listOfInitialAssignments").Select(assignment => assignment.Required("symbol")),
        ];

        var reactions = source.List("listOfReactions");
        List<Element> references = [.. reactions.SelectMany(ReferencesOf).Where(reference => reference.Attribute("id") is not null)];
        string[] lists = ["listOfFunctionDefinitions", "listOfCompartments", "listOfSpecies", "listOfParameters", "listOfReactions"];
        foreach (var element in lists.SelectMany(source.List).Concat(references))
            Reserve(element);
        source.List("listOfCompartments").ForEach(DeclareCompartment);
        source.List("listOfParameters").ForEach(parameter => Declare(parameter, QuantityKind.Parameter, parameter.Number("value")));
        source.List("listOfSpecies").ForEach(DeclareSpecies);
        reactions.ForEach(reaction => Declare(reaction, QuantityKind.Helper, start: null));
        references.ForEach(DeclareReference);
    }

    public Dictionary<string, Element> Functions => _elements.Where(each => each.Value.Name == "functionDefinition").ToDictionary();

    /// <summary>The species held as concentrations, since a rate rule gives their change, each with its compartment's size.</summary>
    public List<(Quantity Species, Formula Size)> RuledConcentrations { get; } = [];

    /// <summary>An element without a formula has no effect.</summary>
    public static bool HasFormula(Element element) => element.Child("math") is not null;

    public static IEnumerable<Element> ReferencesOf(Element reaction) =>
        reaction.List("listOfReactants").Concat(reaction.List("listOfProducts"));

    public Formula? Meaning(string id) => _declared.GetValueOrDefault(id)?.Value;

    /// <summary>What an attribute names, which must be one of these kinds of element.</summary>
    public Declared Named(Element element, string attribute, params string[] kinds)
    {
        string id = element.Required(attribute);
        return _declared.TryGetValue(id, out var declared) && kinds.Contains(declared.Source.Name)
            ? declared
            : throw element.Error($"There is no {Prose.List(kinds, "or")} {Prose.Quote(id)}.");
    }

    /// <summary>What a rule, an initial assignment or an event sets.</summary>
    public Declared Target(Element element, string attribute) =>
        Named(element, attribute, "species", "parameter", "compartment", "speciesReference");

    private void Reserve(Element element)
    {
        string id = ModelNames.IdOf(element);
        if (!_elements.TryAdd(id, element))
            throw element.Error(Invariant($"The id {Prose.Quote(id)} is also used on line {_elements[id].Line}."));
        _model.Names.Reserve(id);
    }

    private Quantity Declare(Element element, QuantityKind kind, double? start)
    {
        string id = element.Required("id");
        var quantity = _model.Add(_model.Names.Of(id), kind, element);
        quantity.Remark = element.Attribute("name");
        if (start is { } number && !double.IsNaN(number))
            quantity.Start = number;
        _declared[id] = new Declared(element, quantity, quantity, 1);
        return quantity;
    }

    private void DeclareCompartment(Element compartment)
    {
        string id = compartment.Required("id");
        double? size = compartment.Number("size");
        if (size == 1 && !_assigned.Contains(id))
        {
            _declared[id] = new Declared(compartment, 1, null, 1);
            _model.UnitSizes.Add(id);
        }
        else
        {
            Declare(compartment, QuantityKind.Size, size);
        }
    }

    private void DeclareReference(Element reference)
    {
        string id = reference.Required("id");
        double? stoichiometry = reference.Number("stoichiometry");
        if (_assigned.Contains(id))
            Declare(reference, QuantityKind.Parameter, stoichiometry);
        else if (stoichiometry is { } number && reference.Child("stoichiometryMath") is null)
            _declared[id] = new Declared(reference, number, null, 1);
    }

    // Reactions change amounts, and an amount is what stays when a compartment's size changes. A rule is for the id's own value.
    private void DeclareSpecies(Element element)
    {
        string id = element.Required("id");
        var compartment = Named(element, "compartment", "compartment");
        bool isAmount = element.Flag("hasOnlySubstanceUnits", absent: false) || compartment.Source.Number("spatialDimensions") == 0;
        var size = compartment.Value;
        var species = Declare(element, QuantityKind.Species, start: null);
        if (isAmount || size.Is(1))
        {
            species.Start = StartOf(element, amountOver: 1, concentrationTimes: size);
        }
        else if (_ruled.Contains(id))
        {
            species.Start = StartOf(element, amountOver: size, concentrationTimes: 1);
            RuledConcentrations.Add((species, size));
        }
        else
        {
            var amount = _model.Add(_model.Names.Fresh(id + "_amount"), QuantityKind.Amount, element);
            amount.Start = StartOf(element, amountOver: 1, concentrationTimes: size);
            species.Rule = amount / size;
            _declared[id] = new Declared(element, species, amount, size);
        }
    }

    private static Formula? StartOf(Element species, Formula amountOver, Formula concentrationTimes) =>
        (species.Number("initialAmount"), species.Number("initialConcentration")) switch
        {
            (null, null) => null,
            ({ } amount, null) => amount / amountOver,
            (null, { } concentration) => concentration * concentrationTimes,
            _ => throw species.Error($"The {species.Title} has both an initial amount and an initial concentration."),
        };
}
