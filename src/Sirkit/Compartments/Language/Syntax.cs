namespace Sirkit.Compartments.Language;

/// <summary>An expression as it was written.</summary>
internal abstract record Syntax(Place Place);

/// <summary>A number, a date or quoted text.</summary>
internal sealed record LiteralSyntax(Token Token) : Syntax(Token.Place);

/// <summary>A label or an index variable, or the label some places after it, as in "a + 1".</summary>
internal sealed record Subscript(Token Token, int Offset = 0)
{
    public string Text => Offset == 0 ? Token.Text : Invariant($"{Token.Text}{Offset:+0;-0}");
}

/// <summary>A name, perhaps with subscripts: S[a], C[a, "65+"].</summary>
internal sealed record NameSyntax(Token Name, IReadOnlyList<Subscript> Subscripts) : Syntax(Name.Place);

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
    Output,
    Compartment,
    Variable,
    Switch,

    /// <summary>No line defines one, but each is a series of the result.</summary>
    Walk,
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

    /// <summary>A variable's rate of change, if it has one.</summary>
    public FlowSyntax? Change { get; init; }

    /// <summary>The condition that turns a switch off. Its value is the one that turns it on.</summary>
    public Syntax? Off { get; init; }

    /// <summary>Whether its members have slots in the state.</summary>
    public bool IsInState => Kind >= DefinitionKind.Compartment;

    /// <summary>Whether its value is worked out afresh wherever it is used.</summary>
    public bool IsFormula => Kind is DefinitionKind.Let or DefinitionKind.Output;
}

/// <summary>An index whose labels are written out, or are a range, or come from a file.</summary>
internal sealed record IndexSyntax(Token Name, IReadOnlyList<Token> Labels)
{
    public (int First, int Last)? Range { get; init; }

    /// <summary>The call of labels().</summary>
    public CallSyntax? File { get; init; }
}

internal enum FlowKind
{
    Rate,
    Stay,

    /// <summary>A move at one instant: at a set time, or when a condition turns true.</summary>
    Campaign,

    /// <summary>A variable's rate of change, which moves nobody and may have either sign.</summary>
    Change,
}

/// <summary>When something happens: "at TIME:" or "when CONDITION:".</summary>
internal sealed record MomentSyntax(Place Place, Syntax Value, bool IsCondition, string Text);

/// <summary>A source or a target of a flow, with its multiple, as in "2 A".</summary>
internal sealed record EndSyntax(NameSyntax Compartment, double Count = 1)
{
    /// <summary>With these subscripts, which may be none.</summary>
    public string Written(string subscripts)
    {
        string multiple = Count == 1 ? "" : FormattableString.Invariant($"{Count} ");
        return multiple + Compartment.Name.Text + (subscripts.Length > 0 ? $"[{subscripts}]" : "");
    }
}

/// <summary>A flow's amount is its rate, its length of stay, or the number that it moves at its moment. Its text is all that follows the targets.</summary>
internal sealed record FlowSyntax(
    Place Place,
    FlowKind Kind,
    IReadOnlyList<EndSyntax> Sources,
    IReadOnlyList<EndSyntax> Targets,
    Syntax Amount,
    string Text
)
{
    public Token? Name { get; init; }

    public Syntax? Share { get; init; }

    /// <summary>A campaign's.</summary>
    public MomentSyntax? Moment { get; init; }
}

/// <summary>"diffuse S, I over x, y @ RATE". Its text starts at the rate.</summary>
internal sealed record DiffusionSyntax(
    Place Place,
    IReadOnlyList<NameSyntax> Compartments,
    IReadOnlyList<Token> Over,
    Syntax Rate,
    string Text
);

/// <summary>"when CONDITION: W = VALUE", or the same at a set time.</summary>
internal sealed record AssignmentSyntax(MomentSyntax Moment, NameSyntax Target, Syntax Value, string Text);

/// <summary>With a law, the value is its call; for least squares it is the expected value.</summary>
internal sealed record ObservationSyntax(Token Column, bool HasLaw, Syntax Value, Syntax? Weight);

internal sealed record ScenarioSyntax(Token Name, IReadOnlyList<(NameSyntax Parameter, Syntax Value)> Settings);

/// <summary>A whole file, sorted by kind of statement, since their order means nothing.</summary>
internal sealed class ModelSyntax
{
    public Token? Title { get; set; }

    public Token? Start { get; set; }

    public Token? Unit { get; set; }

    public List<IndexSyntax> Indexes { get; } = [];

    public List<DefinitionSyntax> Definitions { get; } = [];

    public List<NameSyntax> Infected { get; } = [];

    public List<FlowSyntax> Flows { get; } = [];

    public List<DiffusionSyntax> Diffusions { get; } = [];

    /// <summary>Whether it has a range, labels from a file, a neighbouring label or diffusion.</summary>
    public bool HasPlaces { get; set; }

    public List<AssignmentSyntax> Assignments { get; } = [];

    public List<ObservationSyntax> Observations { get; } = [];

    public List<ScenarioSyntax> Scenarios { get; } = [];

    /// <summary>The names in statements that could not be parsed. They may have been defined there, so they are not reported as unknown.</summary>
    public HashSet<string> Doubtful { get; } = [];
}
