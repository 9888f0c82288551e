namespace Sirkit.Compartments.Language;

/// <summary>Parses one statement into the model's syntax.</summary>
internal sealed class StatementParser(List<Token> tokens, SourceText source, ModelSyntax model) : FlowParser(tokens, source)
{
    public static ModelSyntax Parse(SourceText source, Diagnostics diagnostics)
    {
        var model = new ModelSyntax();
        foreach (var statement in Lexer.Statements(source))
        {
            bool parsed = false;
            diagnostics.Check(() =>
            {
                new StatementParser(statement, source, model).Statement();
                parsed = true;
            });
            if (!parsed)
                model.Doubtful.UnionWith(statement.Select(token => token.Text));
        }
        return model;
    }

    private void Statement()
    {
        // Keywords are ordinary names anywhere else, so a compartment may be called 'infected'.
        bool declares = Peek(1).Kind == TokenKind.Name && Lexer.Keywords.Contains(Current.Text) && !StartsMoment;
        if (Tokens.Exists(token => token.Is("->")) && !declares)
        {
            model.Flows.Add(Flow());
        }
        else if (Lexer.StartsDiffusion(Tokens))
        {
            model.Diffusions.Add(Diffusion());
            model.HasPlaces = true;
        }
        else if (StartsMoment && Tokens.Exists(token => token.Is(":")))
        {
            model.Assignments.AddRange(Assignments());
        }
        else
        {
            Declaration(
                Current.Kind == TokenKind.Name
                    ? Take()
                    : throw Unexpected("a statement such as 'param', 'compartment' or a flow 'S -> I @ rate'")
            );
        }

        ExpectEnd();
        model.HasPlaces |= HasNeighbours;
    }

    private void Declaration(Token keyword)
    {
        Token Once(Token? earlier, Token value) =>
            earlier is null
                ? value
                : throw new ModelError(keyword.Place, $"There is already a {keyword.Text}, on line {earlier.Place.Line}.");
        switch (keyword.Text)
        {
            case "title":
                model.Title = Once(model.Title, Expect("a title in quotes", TokenKind.Text));
                break;
            case "start":
                model.Start = Once(model.Start, Expect("a date such as 2024-01-07", TokenKind.Date));
                break;
            case "unit":
                model.Unit = Once(model.Unit, Unit());
                break;
            case "switch":
                model.Definitions.Add(Switch());
                break;
            case "at" or "when" when !Current.Is("="):
                throw new ModelError(
                    keyword.Place,
                    "Put a colon before what happens, as in 'when I > 100: S -> V moves 50' or 'at 5: W = 0'."
                );
            case "index":
                model.Indexes.Add(Index());
                model.HasPlaces |= model.Indexes[^1].Labels.Count == 0;
                break;
            case "param" or "estimate" or "let" or "compartment" or "variable" or "output":
                model.Definitions.AddRange(Separated(() => Definition(Enum.Parse<DefinitionKind>(keyword.Text, ignoreCase: true))));
                break;
            case "infected":
                model.Infected.AddRange(Separated(() => Reference("a compartment")));
                break;
            case "observe":
                model.Observations.Add(Observation());
                break;
            case "scenario":
                var scenario = Expect("the scenario's name", TokenKind.Name, TokenKind.Text);
                Expect(":");
                model.Scenarios.Add(new ScenarioSyntax(scenario, Separated(() => (Reference("a parameter"), Assigned()))));
                break;
            default:
                throw new ModelError(
                    keyword.Place,
                    Current.Is("=")
                        ? $"Start a definition with 'param', 'let' or 'compartment', as in 'param {keyword.Text} = ...'."
                        : $"{Prose.Quote(keyword.Text)} starts no statement, and a flow needs '->'.{Prose.Suggest(keyword.Text, Lexer.Keywords.Append("diffuse").Except([keyword.Text]))}"
                );
        }
    }

    private IndexSyntax Index()
    {
        var name = Expect("the index's name", TokenKind.Name);
        Expect("=");
        if (Current.Is("labels") && Peek(1).Is("("))
            return new IndexSyntax(name, []) { File = Law("labels(\"places.csv\", code)") };
        var labels = Separated(Label);
        if (labels is not [var first] || !Accept(".."))
            return new IndexSyntax(name, labels);
        const string fault = "A range runs between two whole numbers, written out as in 1..50.";
        return new IndexSyntax(name, []) { Range = (WholeNumber(first, fault), WholeNumber(Label(), fault)) };
    }

    private Syntax Assigned()
    {
        Expect("=", " and a value");
        return Value();
    }

    private DefinitionSyntax Definition(DefinitionKind kind)
    {
        var name = Expect("a name", TokenKind.Name);
        var ranges = Current.Is("[") ? Bracketed("]", () => Separated(Range)) : [];
        int first = Position + 1;
        var definition = new DefinitionSyntax(kind, name, ranges, Assigned(), null, null) { ValueTokens = Tokens[first..Position] };
        if (kind == DefinitionKind.Variable && Current.Is("changes"))
            return definition with { Change = Change(new NameSyntax(name, [.. ranges.Select(range => new Subscript(range.Variable))])) };
        if (kind != DefinitionKind.Estimate)
            return definition;

        Expect("in", " and the bounds, as in 'in [0, 5]',");
        var bounds = Value();
        return definition with
        {
            Bounds = bounds as ListSyntax is { Items.Count: 2 } pair
                ? pair
                : throw new ModelError(bounds.Place, "The bounds are two numbers in brackets, as in [0, 5]."),
            Prior = Accept("~") ? Law("normal(1, 0.5)") : null,
        };
    }

    private Token Unit()
    {
        string names = Prose.List(TimeUnit.All.Select(unit => unit.Name), "or");
        var word = Expect(names, TokenKind.Name);
        return TimeUnit.Find(word.Text) is null ? throw new ModelError(word.Place, $"The unit of time must be {names}.") : word;
    }

    private DefinitionSyntax Switch()
    {
        const string example = ", as in 'switch lockdown on H > 500 off H < 100',";
        var name = Expect("a name", TokenKind.Name);
        var ranges = Current.Is("[") ? Bracketed("]", () => Separated(Range)) : [];
        Expect("on", " and a condition" + example);
        var on = Value();
        Expect("off", " and a condition" + example);
        return new DefinitionSyntax(DefinitionKind.Switch, name, ranges, on, null, null) { Off = Value() };
    }

    private CallSyntax Law(string example)
    {
        var law = Value();
        return law as CallSyntax ?? throw new ModelError(law.Place, $"Expected a distribution, such as {example}.");
    }

    private ObservationSyntax Observation()
    {
        var column = Expect("a column's name", TokenKind.Name, TokenKind.Text);
        if (Accept("~"))
            return new ObservationSyntax(column, HasLaw: true, Law("poisson(I)"), null);
        return Current.Is("=")
            ? new ObservationSyntax(column, HasLaw: false, Assigned(), Accept("weight") ? Value() : null)
            : throw Unexpected("'~' and a distribution, or '=' and a value");
    }
}
