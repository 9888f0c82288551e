using Sirkit.Laws;

namespace Sirkit.Compartments.Language;

/// <summary>A value or a law in the models' language, from outside any model.</summary>
internal sealed class OutsideText
{
    private readonly string _text;
    private readonly CheckedModel _model;
    private readonly ExpressionBinder _binder;

    public OutsideText(string text, Calendar? calendar = null)
    {
        _text = text;
        _model = new(new SourceText("value", text)) { Start = calendar?.Start, Unit = calendar?.Unit ?? TimeUnit.Day };
        _binder = new(_model, new SymbolTable(new ModelSyntax()), new ModelFiles());
    }

    /// <summary>A number, arithmetic on numbers, or a date.</summary>
    public double Number()
    {
        try
        {
            double value = _model.Graph.ValueOf(Bind(Parse()));
            return double.IsFinite(value) ? value : throw new ModelError(default, "It is not finite.");
        }
        catch (ModelError error)
        {
            throw new InputException($"{Prose.Quote(_text)} is not a number or a date. {error.Message}", error);
        }
    }

    /// <summary>The law of a length of time, written as a stay is. A list's weights are scaled to add up to 1, and a number is a fixed time.</summary>
    public (IStayLaw Law, double[] Arguments) Duration()
    {
        try
        {
            var bound = BindDuration(Parse());
            double[] arguments = [.. bound.Arguments.Select(_model.Graph.ValueOf)];
            var law = bound.Definition;
            if (!law.Allows(arguments) || !(arguments.Sum() > 0))
                throw new ModelError(default, "Its numbers must be finite and above 0.");
            double total = law.IsDaily ? arguments.Sum() : 1;
            return (law, [.. arguments.Select(argument => argument / total)]);
        }
        catch (ModelError error)
        {
            throw new InputException(
                $"{Prose.Quote(_text)} is no law of a time, such as 'gamma(mean = 5, sd = 2)' or '[0.2, 0.5, 0.3]'. {error.Message}",
                error
            );
        }
    }

    private BoundLaw<IStayLaw> BindDuration(Syntax syntax) =>
        syntax switch
        {
            ListSyntax list => new(DailyListLaw.Instance, [.. list.Items.Select(Bind)], list.Place),
            CallSyntax call => LawBinder.Bind(call, LawRegistry.Stays, _model.Graph, Bind),
            _ => new(LawRegistry.Stays["fixed"], [Bind(syntax)], syntax.Place),
        };

    private Syntax Parse() =>
        Lexer.Statements(_model.Source).ToList() is [var tokens]
            ? new ExpressionParser(tokens).Whole()
            : throw new ModelError(default, "It is empty.");

    private int Bind(Syntax syntax) => _binder.Constant(syntax, Scope.Empty, "It");
}
