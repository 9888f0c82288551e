namespace Sirkit.Compartments.Language;

/// <summary>Parses one statement into the model's syntax.</summary>
internal sealed class StatementParser(List<Token> tokens, SourceText source, ModelSyntax model) : ExpressionParser(tokens)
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
        bool isFlow = Tokens.Exists(token => token.Is("->"));
        if (isFlow && !(Peek(1).Kind == TokenKind.Name && !Current.Is("at") && Lexer.Keywords.Contains(Current.Text)))
        {
            model.Flows.Add(Flow());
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
            case "index":
                var name = Expect("the index's name", TokenKind.Name);
                Expect("=");
                model.Indexes.Add(new IndexSyntax(name, Separated(Label)));
                break;
            case "param" or "estimate" or "let" or "compartment":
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
                        : $"{Prose.Quote(keyword.Text)} starts no statement, and a flow needs '->'.{Prose.Suggest(keyword.Text, Lexer.Keywords.Except([keyword.Text]))}"
                );
        }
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

    private FlowSyntax Flow()
    {
        var (name, time) = FlowPrefixes();
        var from = Current.Is("->") ? null : Reference("a compartment or '->'");
        var arrow = Expect("->");
        var to = Current.Kind == TokenKind.Name && !Current.Is("after") && !Current.Is("moves") ? Reference("a compartment") : null;
        var start = Current.Place;
        var kind = KindOfFlow(hasTime: time is not null);
        var amount = Value();
        var share = kind == FlowKind.Stay && Accept("share") ? Value() : null;
        ExpectEnd();
        return new FlowSyntax(arrow.Place, kind, name, from, to, amount, share, time, TextFrom(start));
    }

    // "name:" and "at time:", in either order.
    private (Token? Name, Syntax? Time) FlowPrefixes()
    {
        Token? name = null;
        Syntax? time = null;
        for (int prefix = 0; prefix < 2; prefix++)
        {
            if (name is null && Current.Kind == TokenKind.Name && Peek(1).Is(":"))
                name = Take();
            else if (time is null && !Peek(1).Is("->") && !Peek(1).Is("[") && Accept("at"))
                time = Value();
            else
                break;
            Expect(":");
        }
        return (name, time);
    }

    private FlowKind KindOfFlow(bool hasTime)
    {
        if (hasTime)
            return Accept("moves") ? FlowKind.Campaign : throw Unexpected("'moves' and the number moved");
        if (Accept("@"))
            return FlowKind.Rate;
        if (Accept("after"))
            return FlowKind.Stay;
        if (Current.Is("moves"))
            throw new ModelError(Current.Place, "A move needs its time, as in 'at 45: S -> R moves 100'.");
        if (Current.Is("->"))
            throw new ModelError(Current.Place, "A flow has one arrow. Give each step its own line and rate.");
        throw Unexpected("'@' and a rate, or 'after' and a length of stay,");
    }

    // The rest of the statement without its comments, joined up where it runs over several lines.
    private string TextFrom(Place start)
    {
        string Between(Place first, Place last) => source.Lines[first.Line - 1][first.Column..(last.Column + last.Length)];
        var rest = Tokens[Tokens.FindIndex(token => token.Place == start)..^1];
        return string.Join(' ', rest.GroupBy(token => token.Place.Line).Select(line => Between(line.First().Place, line.Last().Place)));
    }
}
