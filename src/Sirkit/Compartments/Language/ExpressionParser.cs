using System.Globalization;

namespace Sirkit.Compartments.Language;

/// <summary>
/// Recursive descent over one statement's tokens. It is written by hand, not with a combinator library, so that each message can say what
/// was probably meant and so that nesting has a limit.
/// </summary>
internal class ExpressionParser(List<Token> tokens)
{
    private const int DeepestNesting = 100;
    private const int MostOperators = 1000;

    private static readonly string[] Comparisons = ["<", "<=", ">", ">=", "==", "!="];

    private int _depth;
    private int _operators;

    protected List<Token> Tokens => tokens;

    /// <summary>Whether it has met a subscript such as "a + 1".</summary>
    protected bool HasNeighbours { get; private set; }

    protected int Position { get; private set; }

    protected Token Current => Peek(0);

    /// <summary>An expression that is the whole of the tokens.</summary>
    public Syntax Whole()
    {
        var value = Value();
        ExpectEnd();
        return value;
    }

    protected Token Peek(int ahead) => tokens[Math.Min(Position + ahead, tokens.Count - 1)];

    protected Token Take() => tokens[Position++];

    protected bool Accept(string text)
    {
        bool matches = Current.Is(text);
        Position += matches ? 1 : 0;
        return matches;
    }

    protected Token Expect(string symbol, string purpose = "") => Current.Is(symbol) ? Take() : throw Unexpected($"'{symbol}'{purpose}");

    protected Token Expect(string what, params ReadOnlySpan<TokenKind> kinds)
    {
        foreach (var kind in kinds)
        {
            if (Current.Kind == kind)
                return Take();
        }
        throw Unexpected(what);
    }

    protected void ExpectEnd()
    {
        if (Current.Kind != TokenKind.End)
            throw Unexpected("the end of the line");
    }

    protected ModelError Unexpected(string expected)
    {
        bool afterValue = Position > 0 && tokens[Position - 1] is { Kind: TokenKind.Number or TokenKind.Name } or { Text: ")" or "]" };
        string hint =
            afterValue && _operators > 0 && (Current.Kind is TokenKind.Name or TokenKind.Number || Current.Is("("))
                ? " A product needs its '*'."
                : "";
        return new ModelError(
            Current.Place,
            Current.Kind switch
            {
                TokenKind.Fault => Current.Text,
                TokenKind.End => $"The line ends where {expected} should follow.",
                _ => $"Expected {expected}, not {Prose.Quote(Current.Text)}.{hint}",
            }
        );
    }

    protected List<T> Separated<T>(Func<T> item)
    {
        List<T> items = [item()];
        while (Accept(","))
            items.Add(item());
        return items;
    }

    /// <summary>One value of a statement, with its own allowance of operators.</summary>
    protected Syntax Value()
    {
        _operators = 1;
        return Expression();
    }

    protected NameSyntax Reference(string what)
    {
        var name = Expect(what, TokenKind.Name);
        return new NameSyntax(name, Current.Is("[") ? Bracketed("]", () => Separated(Subscript)) : []);
    }

    protected Token Label()
    {
        if (!Current.Is("-") || Peek(1).Kind != TokenKind.Number)
            return Expect("a label", TokenKind.Name, TokenKind.Text, TokenKind.Number);
        Take();
        var number = Take();
        return number with { Text = "-" + number.Text };
    }

    protected static int WholeNumber(Token token, string fault) =>
        token.Kind == TokenKind.Number
        && int.TryParse(token.Text, CultureInfo.InvariantCulture, out int number)
        && number is > -1_000_000_000 and < 1_000_000_000
            ? number
            : throw new ModelError(token.Place, fault);

    protected RangeSyntax Range()
    {
        var first = Expect("an index, as in 'age' or 'a in age'", TokenKind.Name);
        return new RangeSyntax(first, Accept("in") ? Expect("an index", TokenKind.Name) : first);
    }

    protected T Bracketed<T>(string closing, Func<T> inside)
    {
        var opening = Take();
        var content = Nested(inside);
        if (Current.Kind == TokenKind.End)
            throw new ModelError(opening.Place, $"This '{opening.Text}' is never closed.");
        Expect(closing);
        return content;
    }

    private Subscript Subscript()
    {
        var label = Label();
        if (!Current.Is("+") && !Current.Is("-"))
            return new Subscript(label);
        HasNeighbours = true;
        int sign = Take().Is("+") ? 1 : -1;
        int offset = WholeNumber(Current, "A neighbouring label is a whole number of places away, as in X[a + 1].");
        Take();
        return new Subscript(label, sign * offset);
    }

    private T Nested<T>(Func<T> inside)
    {
        if (++_depth > DeepestNesting)
            throw new ModelError(Current.Place, $"The expression is nested more than {DeepestNesting} deep. Name its parts with 'let'.");
        var content = inside();
        _depth--;
        return content;
    }

    private Syntax Expression() => Joined("or", () => Joined("and", Negated));

    private Syntax Joined(string word, Func<Syntax> operand)
    {
        var left = operand();
        while (Current.Is(word))
            left = new BinarySyntax(Operator(), left, operand());
        return left;
    }

    // "not" is an operator only before a value, where it could not be a name.
    private Syntax Negated()
    {
        var next = Peek(1);
        bool startsValue = next.Kind is TokenKind.Name or TokenKind.Number or TokenKind.Date || next.Is("(");
        if (!Current.Is("not") || !startsValue || Array.Exists(Lexer.WordsAfterValues, next.Is))
            return Comparison();
        return new CallSyntax(Operator(), [new ArgumentSyntax(Nested(Negated))]);
    }

    // 10 < t < 20 means both comparisons.
    private Syntax Comparison()
    {
        Syntax left = Sum();
        Syntax? all = null;
        while (Array.Exists(Comparisons, Current.Is))
        {
            var comparison = Operator();
            var right = Sum();
            var next = new BinarySyntax(comparison, left, right);
            left = right;
            all = all is null ? next : new BinarySyntax(comparison with { Text = "*" }, all, next);
        }
        return all ?? left;
    }

    private Syntax Sum() => Chain("+", "-", () => Chain("*", "/", Signed));

    private Syntax Chain(string first, string second, Func<Syntax> operand)
    {
        var left = operand();
        while (Current.Is(first) || Current.Is(second))
            left = new BinarySyntax(Operator(), left, operand());
        return left;
    }

    private Token Operator() =>
        ++_operators <= MostOperators
            ? Take()
            : throw new ModelError(
                Current.Place,
                $"The expression has more than {Prose.Count(MostOperators)} operators. Name its parts with 'let', or use sum()."
            );

    // -x^2 is -(x^2), and powers group to the right.
    private Syntax Signed()
    {
        if (Current.Is("-"))
            return new NegationSyntax(Take().Place, Nested(Signed));
        if (Accept("+"))
            return Nested(Signed);
        var atom = Atom();
        if (Current.Is("*") && Peek(1).Is("*"))
            throw new ModelError(Current.Place with { Length = 2 }, "A power is written with '^'.");
        return Current.Is("^") ? new BinarySyntax(Operator(), atom, Nested(Signed)) : atom;
    }

    private Syntax Atom()
    {
        var place = Current.Place;
        if (Current.Kind is TokenKind.Number or TokenKind.Date or TokenKind.Text)
            return new LiteralSyntax(Take());
        if (Current.Is("("))
            return Bracketed(")", Expression);
        if (Current.Is("["))
            return new ListSyntax(place, Bracketed("]", () => Separated(Value)));
        if (Current.Kind != TokenKind.Name || !Peek(1).Is("("))
            return Reference("a number, a name or '('");

        var function = Take();
        return function.Text == "sum"
            ? Bracketed(")", () => SumOver(place))
            : new CallSyntax(function, Bracketed(")", () => Current.Is(")") ? [] : Separated(Argument)));
    }

    private SumSyntax SumOver(Place place)
    {
        List<RangeSyntax> ranges = [];
        while (Peek(1).Is("in"))
        {
            ranges.Add(Range());
            Expect(",");
        }
        return ranges.Count > 0
            ? new SumSyntax(place, ranges, Expression())
            : throw new ModelError(place, "A sum names what it runs over, as in sum(a in age, I[a]).");
    }

    private ArgumentSyntax Argument()
    {
        if (Current.Kind == TokenKind.Name && Peek(1).Is("="))
        {
            var name = Take();
            Take();
            return new ArgumentSyntax(Expression(), name);
        }
        var value = Expression();
        return Accept(":") ? new ArgumentSyntax(Expression(), From: value) : new ArgumentSyntax(value);
    }
}
