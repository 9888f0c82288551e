namespace Sirkit.Compartments.Language;

/// <summary>An expression as it was written.</summary>
internal abstract record Syntax(Place Place);

/// <summary>A number, a date or quoted text.</summary>
internal sealed record LiteralSyntax(Token Token) : Syntax(Token.Place);

/// <summary>A name, perhaps with subscripts: S[a], C[a, "65+"].</summary>
internal sealed record NameSyntax(Token Name, IReadOnlyList<Token> Subscripts) : Syntax(Name.Place);

internal sealed record NegationSyntax(Place Place, Syntax Operand) : Syntax(Place);

internal sealed record BinarySyntax(Token Operator, Syntax Left, Syntax Right) : Syntax(Operator.Place);

/// <summary>An argument: plain, named (mean = 5), or from a time on (60: 1).</summary>
internal sealed record ArgumentSyntax(Syntax Value, Token? Name = null, Syntax? From = null);

internal sealed record CallSyntax(Token Function, IReadOnlyList<ArgumentSyntax> Arguments) : Syntax(Function.Place);

/// <summary>"a in age", or just "age", which then is its own variable.</summary>
internal sealed record RangeSyntax(Token Variable, Token Index);

internal sealed record SumSyntax(Place Place, IReadOnlyList<RangeSyntax> Ranges, Syntax Term) : Syntax(Place);

internal sealed record ListSyntax(Place Place, IReadOnlyList<Syntax> Items) : Syntax(Place);

internal enum DefinitionKind
{
    Param,
    Estimate,
    Let,
    Compartment,
}

internal sealed record DefinitionSyntax(
    DefinitionKind Kind,
    Token Name,
    IReadOnlyList<RangeSyntax> Ranges,
    Syntax Value,
    ListSyntax? Bounds,
    CallSyntax? Prior
)
{
    /// <summary>The value as it was written, for writing the file again with another.</summary>
    public IReadOnlyList<Token> ValueTokens { get; init; } = [];
}

internal sealed record IndexSyntax(Token Name, IReadOnlyList<Token> Labels);

internal enum FlowKind
{
    Rate,
    Stay,
    Campaign,
}

/// <summary>A flow's amount is its rate, its length of stay, or the number that it moves at its time. Its text is all that follows the target.</summary>
internal sealed record FlowSyntax(
    Place Place,
    FlowKind Kind,
    Token? Name,
    NameSyntax? From,
    NameSyntax? To,
    Syntax Amount,
    Syntax? Share,
    Syntax? Time,
    string Text
);

/// <summary>With a law, the value is its call; for least squares it is the expected value.</summary>
internal sealed record ObservationSyntax(Token Column, bool HasLaw, Syntax Value, Syntax? Weight);

internal sealed record ScenarioSyntax(Token Name, IReadOnlyList<(NameSyntax Parameter, Syntax Value)> Settings);

/// <summary>A whole file, sorted by kind of statement, since their order means nothing.</summary>
internal sealed class ModelSyntax
{
    public Token? Title { get; set; }

    public Token? Start { get; set; }

    public List<IndexSyntax> Indexes { get; } = [];

    public List<DefinitionSyntax> Definitions { get; } = [];

    public List<NameSyntax> Infected { get; } = [];

    public List<FlowSyntax> Flows { get; } = [];

    public List<ObservationSyntax> Observations { get; } = [];

    public List<ScenarioSyntax> Scenarios { get; } = [];

    /// <summary>The names in statements that could not be parsed. They may have been defined there, so they are not reported as unknown.</summary>
    public HashSet<string> Doubtful { get; } = [];
}
