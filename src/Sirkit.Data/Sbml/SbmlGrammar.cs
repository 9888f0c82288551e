namespace Sirkit.Data.Sbml;

/// <summary>What each element may hold. Anything else is refused, so that nothing in a file is passed over unread.</summary>
internal static class SbmlGrammar
{
    private static readonly string[] CommonAttributes = ["id", "name", "metaid", "sboTerm"];

    private static readonly Dictionary<string, Form> Forms = new()
    {
        ["sbml"] = new("level version", "model"),
        ["model"] = new(
            "substanceUnits timeUnits volumeUnits areaUnits lengthUnits extentUnits conversionFactor",
            "listOfFunctionDefinitions listOfUnitDefinitions listOfCompartmentTypes listOfSpeciesTypes listOfCompartments listOfSpecies "
                + "listOfParameters listOfInitialAssignments listOfRules listOfConstraints listOfReactions listOfEvents"
        ),
        ["listOfFunctionDefinitions"] = new("", "functionDefinition"),
        ["functionDefinition"] = new("", "math"),
        ["listOfUnitDefinitions"] = new("", "unitDefinition"),
        ["unitDefinition"] = new("", "listOfUnits"),
        ["listOfUnits"] = new("", "unit"),
        ["unit"] = new("kind exponent scale multiplier offset", ""),
        ["listOfCompartmentTypes"] = new("", "compartmentType"),
        ["compartmentType"] = new("", ""),
        ["listOfSpeciesTypes"] = new("", "speciesType"),
        ["speciesType"] = new("", ""),
        ["listOfCompartments"] = new("", "compartment"),
        ["compartment"] = new("compartmentType spatialDimensions size units outside constant", ""),
        ["listOfSpecies"] = new("", "species"),
        ["species"] = new(
            "speciesType compartment initialAmount initialConcentration substanceUnits spatialSizeUnits hasOnlySubstanceUnits "
                + "boundaryCondition charge constant conversionFactor",
            ""
        ),
        ["listOfParameters"] = new("", "parameter"),
        ["parameter"] = new("value units constant", ""),
        ["listOfInitialAssignments"] = new("", "initialAssignment"),
        ["initialAssignment"] = new("symbol", "math"),
        ["listOfRules"] = new("", "assignmentRule rateRule"),
        ["assignmentRule"] = new("variable", "math"),
        ["rateRule"] = new("variable", "math"),
        ["listOfConstraints"] = new("", ""),
        ["listOfReactions"] = new("", "reaction"),
        ["reaction"] = new("reversible fast compartment", "listOfReactants listOfProducts listOfModifiers kineticLaw"),
        ["listOfReactants"] = new("", "speciesReference"),
        ["listOfProducts"] = new("", "speciesReference"),
        ["speciesReference"] = new("species stoichiometry constant", "stoichiometryMath"),
        ["stoichiometryMath"] = new("", "math"),
        ["listOfModifiers"] = new("", "modifierSpeciesReference"),
        ["modifierSpeciesReference"] = new("species", ""),
        ["kineticLaw"] = new("timeUnits substanceUnits", "math listOfParameters listOfLocalParameters"),
        ["listOfLocalParameters"] = new("", "localParameter"),
        ["localParameter"] = new("value units constant", ""),
        ["listOfEvents"] = new("", "event"),
        ["event"] = new("useValuesFromTriggerTime timeUnits", "trigger delay priority listOfEventAssignments"),
        ["trigger"] = new("initialValue persistent", "math"),
        ["delay"] = new("", "math"),
        ["priority"] = new("", "math"),
        ["listOfEventAssignments"] = new("", "eventAssignment"),
        ["eventAssignment"] = new("variable", "math"),
    };

    /// <summary>Checks an element and all within it, apart from MathML.</summary>
    public static void Check(Element element)
    {
        var form = Forms[element.Name];
        foreach (var (attribute, _) in element.Attributes)
        {
            if (!form.Attributes.Contains(attribute) && !CommonAttributes.Contains(attribute))
                throw element.Error($"SBML has no attribute {Prose.Quote(attribute)} of <{element.Name}>.");
        }
        foreach (var child in element.Children)
        {
            if (!form.Children.Contains(child.Name))
                throw Unexpected(child, element);
            if (child.Name != "math")
                Check(child);
        }
    }

    private static InputException Unexpected(Element child, Element parent) =>
        child.Name switch
        {
            "algebraicRule" => child.Unsupported("an algebraic rule", "Solve it for one quantity, and write that as an assignment rule."),
            "constraint" => child.Unsupported("a constraint", "It changes no value, so remove it and check it in the results."),
            _ => child.Error($"SBML has no element {Prose.Quote(child.Name)} within <{parent.Name}>."),
        };

    private sealed class Form(string attributes, string children)
    {
        public string[] Attributes { get; } = attributes.Split(' ');

        public string[] Children { get; } = children.Split(' ');
    }
}
