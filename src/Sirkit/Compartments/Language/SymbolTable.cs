namespace Sirkit.Compartments.Language;

/// <summary>A parameter, a let or a compartment, with the nodes of those members that have been worked out.</summary>
internal sealed class Symbol(DefinitionSyntax syntax, Shape shape)
{
    public DefinitionSyntax Syntax => syntax;

    public Shape Shape => shape;

    public string Name => syntax.Name.Text;

    public Dictionary<long, int> Nodes { get; } = [];

    /// <summary>The names that run over its indexes in its definition.</summary>
    public string[] Variables { get; } = [.. syntax.Ranges.Select(range => range.Variable.Text)];

    /// <summary>A compartment's first slot in the state.</summary>
    public int FirstSlot { get; init; }

    /// <summary>Set once its definition has failed, so that the fault is reported only there.</summary>
    public bool IsBroken { get; set; }

    public Scope ScopeOf(long member) => Scope.Empty.With(Variables, shape, member);
}

/// <summary>A named flow and the slots of its members' totals; a member that can move nobody may have none.</summary>
internal sealed record FlowSymbol(Shape Shape, OrderedDictionary<long, int> Flows);

/// <summary>Everything that a model names.</summary>
internal sealed class SymbolTable(ModelSyntax syntax)
{
    private readonly Dictionary<string, Place> _declared = [];

    public ModelSyntax Syntax => syntax;

    public Dictionary<string, GroupIndex> Indexes { get; } = [];

    public Dictionary<string, Symbol> Symbols { get; } = [];

    public Dictionary<string, FlowSymbol> Flows { get; } = [];

    public HashSet<string> Used { get; } = [];

    public void Declare(Token name)
    {
        if (name.Text is "t" or "pi")
        {
            throw new ModelError(
                name.Place,
                $"'{name.Text}' is built in: it is {(name.Text == "t" ? "the time" : "3.14159...")}. Choose another name."
            );
        }

        if (!_declared.TryAdd(name.Text, name.Place))
            throw new ModelError(name.Place, $"{Prose.Quote(name.Text)} is also defined on line {_declared[name.Text].Line}.");
    }

    public GroupIndex Index(Token name) => Indexes.GetValueOrDefault(name.Text) ?? throw Unknown(name, "index", Indexes.Keys);

    public Shape ShapeOf(IReadOnlyList<RangeSyntax> ranges, Place place) => new([.. ranges.Select(range => Index(range.Index))], place);

    public Symbol Compartment(Token name)
    {
        var symbol = Stock(name, "compartment");
        return symbol.Syntax.Kind == DefinitionKind.Compartment
            ? symbol
            : throw new ModelError(
                name.Place,
                $"{Prose.Quote(name.Text)} is a variable, and flows move people. Add this to its 'changes @'."
            );
    }

    /// <summary>A compartment or a variable.</summary>
    public Symbol Stock(Token name, string what)
    {
        static bool IsStock(Symbol symbol) => symbol.Syntax.Kind is DefinitionKind.Compartment or DefinitionKind.Variable;

        return Symbols.GetValueOrDefault(name.Text) is { } found && IsStock(found)
            ? found
            : throw Unknown(name, what, Symbols.Values.Where(IsStock).Select(other => other.Name));
    }

    public ModelError Unknown(Token name, string what, IEnumerable<string> known)
    {
        bool exists = Symbols.ContainsKey(name.Text) || Indexes.ContainsKey(name.Text) || Flows.ContainsKey(name.Text);
        if (!exists && (syntax.Doubtful.Contains(name.Text) || _declared.ContainsKey(name.Text)))
            return new ModelError(name.Place, null);
        string quoted = Prose.Quote(name.Text);
        if (what != "name")
            return new ModelError(name.Place, $"There is no {what} {quoted}.{Prose.Suggest(name.Text, known)}");
        string fault = exists ? "has no value" : "is not defined";
        string hint = Flows.ContainsKey(name.Text)
            ? $" It is a flow; total({name.Text}) is the number that it has moved."
            : Prose.Suggest(name.Text, known);
        return new ModelError(name.Place, $"{quoted} {fault}.{hint}");
    }
}
