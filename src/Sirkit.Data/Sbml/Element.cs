using System.Globalization;

namespace Sirkit.Data.Sbml;

/// <summary>An element of SBML or MathML, which knows its line so that it can be refused there.</summary>
internal sealed class Element(string file, int line, string name)
{
    public string Name => name;

    public int Line => line;

    /// <summary>Those without a namespace.</summary>
    public IReadOnlyList<(string Name, string Value)> Attributes { get; init; } = [];

    public List<Element> Children { get; } = [];

    /// <summary>The text within the element and before its first child.</summary>
    public string Text { get; set; } = "";

    /// <summary>The text after the element and before the next.</summary>
    public string Tail { get; set; } = "";

    /// <summary>Whether an annotation says that this stands for a random draw.</summary>
    public bool IsMarkedRandom { get; set; }

    /// <summary>As a message names it.</summary>
    public string Title => Attribute("id") is { } id ? $"{name} {Prose.Quote(id)}" : name;

    public string? Attribute(string attribute) => Attributes.FirstOrDefault(each => each.Name == attribute).Value;

    public string Required(string attribute) => Attribute(attribute) ?? throw Error($"The {Title} lacks its attribute '{attribute}'.");

    public bool Flag(string attribute, bool absent) =>
        Attribute(attribute) switch
        {
            null => absent,
            "true" or "1" => true,
            "false" or "0" => false,
            var text => throw Error($"The attribute '{attribute}' must be true or false, not {Prose.Quote(text)}."),
        };

    public double? Number(string attribute) => Attribute(attribute) is { } text ? ParseNumber(text) : null;

    public double ParseNumber(string text) =>
        text switch
        {
            "INF" or "+INF" => double.PositiveInfinity,
            "-INF" => double.NegativeInfinity,
            "NaN" => double.NaN,
            _ when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) => number,
            _ => throw Error($"{Prose.Quote(text)} is not a number."),
        };

    public Element? Child(string child)
    {
        var found = Children.FindAll(each => each.Name == child);
        return found.Count > 1 ? throw found[1].Error($"The {Title} has a second <{child}>.") : found.FirstOrDefault();
    }

    /// <summary>The members of a list, which may be absent.</summary>
    public List<Element> List(string list) => Child(list)?.Children ?? [];

    public InputException Error(string cause) => new(Invariant($"{file}, line {line}: {cause}"));

    /// <summary>For what is good SBML, but has no exact translation.</summary>
    public InputException Unsupported(string what, string advice = "") => Error($"Sirkit cannot translate {what}. {advice}".TrimEnd());
}
