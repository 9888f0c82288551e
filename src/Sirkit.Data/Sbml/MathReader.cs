namespace Sirkit.Data.Sbml;

/// <summary>What an id stands for in some formula; null if it is not known there.</summary>
internal delegate Formula? Meaning(string id);

/// <summary>Reads MathML, writing out each function definition where it is called.</summary>
internal sealed class MathReader(IReadOnlyDictionary<string, Element> functions)
{
    private const string Symbols = "http://www.sbml.org/sbml/symbols/";

    // The value that SBML level 3 fixes, which is not that of the SI since 2019.
    private const double Avogadro = 6.02214179e23;

    private readonly HashSet<string> _functionsUnderWay = [];
    private int _depth;
    private long _terms;

    /// <summary>The formula of an element that must have one.</summary>
    public Formula Read(Element owner, Meaning meaning)
    {
        var math = owner.Child("math") ?? throw owner.Error($"The {owner.Title} has no formula.");
        var formula = Expression(OnlyChild(math), meaning);
        Spend(formula.Size, math);
        return formula;
    }

    private static Element OnlyChild(Element element) =>
        Children(element) is [var only] ? only : throw element.Error($"<{element.Name}> must hold one expression.");

    private static List<Element> Children(Element element) =>
        element.Text.Length == 0 && element.Children.TrueForAll(child => child.Tail.Length == 0)
            ? element.Children
            : throw element.Error($"<{element.Name}> holds loose text. A name goes in <ci>, and a number in <cn>.");

    private static string IdIn(Element name) =>
        name is { Name: "ci", Children: [] } ? Word(name, name.Text) : throw name.Error("A name is needed here, as in <ci> x </ci>.");

    private static string Word(Element element, string text) =>
        text.Length <= SbmlLimits.WordLength
            ? text
            : throw element.Error($"A name or a number may have up to {SbmlLimits.WordLength} characters.");

    private static Formula Number(Element number)
    {
        if (number.Attribute("base") is not (null or "10"))
            throw number.Unsupported("a number in a base other than 10");
        double Parse(string text) => number.ParseNumber(Word(number, text));
        return (number.Attribute("type"), number.Children) switch
        {
            (null or "real" or "integer" or "double", []) => Parse(number.Text),
            ("e-notation", [{ Name: "sep" } sep]) => Parse($"{number.Text}e{sep.Tail}"),
            ("rational", [{ Name: "sep" } sep]) => (Formula)Parse(number.Text) / Parse(sep.Tail),
            _ => throw number.Error("A number must be real or integer, or else e-notation or rational with one <sep/>."),
        };
    }

    private static Formula Symbol(Element symbol) =>
        symbol.Required("definitionURL") switch
        {
            Symbols + "time" => Formula.Time,
            Symbols + "avogadro" => Avogadro,
            _ => throw UnknownSymbol(symbol),
        };

    private static InputException UnknownSymbol(Element symbol) =>
        symbol.Unsupported($"the csymbol {Prose.Quote(symbol.Required("definitionURL").Replace(Symbols, "", StringComparison.Ordinal))}");

    private static Element LambdaOf(Element function)
    {
        if (function.IsMarkedRandom)
            throw function.Unsupported($"the {function.Title}, which is annotated as a random draw");
        var content = OnlyChild(function.Child("math") ?? throw function.Error($"The {function.Title} has no formula."));
        var lambda = content.Name == "semantics" ? OnlyChild(content) : content;
        return lambda.Name == "lambda" && Children(lambda) is [.., { Name: not "bvar" }]
            ? lambda
            : throw lambda.Error($"The {function.Title} must be a <lambda> that ends in an expression.");
    }

    private void Spend(long terms, Element place)
    {
        _terms += terms;
        if (_terms > SbmlLimits.Terms)
            throw place.Error($"With their functions written out, the formulas have more than {Prose.Count(SbmlLimits.Terms)} terms.");
    }

    private Formula Expression(Element element, Meaning meaning)
    {
        Spend(1, element);
        _depth++;
        var formula = _depth > SbmlLimits.Depth ? null : Translate(element, meaning);
        _depth--;
        if (formula is null || formula.Depth > SbmlLimits.Depth)
            throw element.Error($"With its functions and pieces written out, the formula is nested more than {SbmlLimits.Depth} deep.");
        if (formula.Size > SbmlLimits.Terms)
            Spend(formula.Size, element);
        return formula;
    }

    private Formula Translate(Element element, Meaning meaning) =>
        element.Name switch
        {
            "ci" => meaning(IdIn(element)) ?? throw element.Error($"{Prose.Quote(element.Text)} is not defined here."),
            "cn" => Number(element),
            "csymbol" => Symbol(element),
            "apply" => Application(element, meaning),
            "piecewise" => Piecewise(element, meaning),
            "semantics" => Expression(OnlyChild(element), meaning),
            "true" => 1,
            "false" => 0,
            "pi" => Formula.Pi,
            "exponentiale" => MathOperators.Exp(1),
            "infinity" => double.PositiveInfinity,
            "notanumber" => double.NaN,
            _ => throw element.Unsupported($"the MathML element {Prose.Quote(element.Name)} here"),
        };

    private Formula Application(Element apply, Meaning meaning)
    {
        Formula Value(Element element) => Expression(element, meaning);
        return Children(apply) switch
        {
            [] => throw apply.Error("<apply> is empty."),
            [{ Name: "csymbol" } symbol, ..] => throw UnknownSymbol(symbol),
            [{ Name: "ci" } function, .. var arguments] => Call(function, arguments.ConvertAll(Value)),
            [{ Name: "piecewise" } pieces] => Value(pieces),
            [{ Children: [_, ..] } head, ..] => throw head.Error("<apply> must start with an operator."),
            [{ Name: "root" }, { Name: "degree" } degree, var x] => MathOperators.Root(Value(x), Value(OnlyChild(degree))),
            [{ Name: "root" }, var x] => MathOperators.Root(Value(x), 2),
            [{ Name: "log" }, { Name: "logbase" } radix, var x] => MathOperators.Logarithm(Value(x), Value(OnlyChild(radix))),
            [{ Name: "log" }, var x] => MathOperators.Logarithm(Value(x), 10),
            [var head, .. var arguments] => Operation(head, arguments.ConvertAll(Value)),
        };
    }

    // A few operators work out their argument, at a cost of its size.
    private Formula Operation(Element head, List<Formula> values)
    {
        var formula = MathOperators.Apply(head, values);
        if (formula.Operator == Operator.Number)
            Spend(values.Sum(value => value.Size), head);
        return formula;
    }

    private Formula Call(Element name, List<Formula> values)
    {
        string id = IdIn(name);
        var function = functions.GetValueOrDefault(id) ?? throw name.Error($"There is no function {Prose.Quote(id)}.");
        var parts = LambdaOf(function).Children;
        if (parts.Count - 1 != values.Count)
            throw name.Error($"The function {Prose.Quote(id)} takes {Prose.Count(parts.Count - 1, "argument")}, not {values.Count}.");
        Dictionary<string, Formula> arguments = [];
        foreach (var (variable, value) in parts.Zip(values))
        {
            if (variable.Name != "bvar" || !arguments.TryAdd(IdIn(OnlyChild(variable)), value))
                throw variable.Error($"Each argument of the function {Prose.Quote(id)} must be a <bvar> with a name of its own.");
        }
        if (!_functionsUnderWay.Add(id))
            throw name.Error($"The function {Prose.Quote(id)} calls itself.");
        var formula = Expression(parts[^1], arguments.GetValueOrDefault);
        _functionsUnderWay.Remove(id);
        return formula;
    }

    // Where no piece holds and there is no <otherwise>, SBML gives no value.
    private Formula Piecewise(Element piecewise, Meaning meaning)
    {
        var pieces = Children(piecewise);
        var otherwise = piecewise.Child("otherwise");
        var formula = otherwise is null ? double.NaN : Expression(OnlyChild(otherwise), meaning);
        foreach (var piece in pieces.Where(piece => piece != otherwise).Reverse())
        {
            if (piece.Name != "piece" || Children(piece) is not [var value, var condition])
                throw piece.Error("Each part of <piecewise> must be an <otherwise>, or a <piece> with a value and a condition.");
            formula = Formula.Of(Operator.If, Expression(condition, meaning), Expression(value, meaning), formula);
        }
        return formula;
    }
}
