using System.Globalization;

namespace Sirkit.Compartments.Language;

internal enum TokenKind
{
    Name,
    Number,
    Date,
    Text,
    Symbol,

    /// <summary>Something that is no token; its text is the complaint.</summary>
    Fault,
    End,
}

internal sealed record Token(TokenKind Kind, string Text, Place Place)
{
    /// <summary>Whether this is the given symbol or word. Quoted text is neither.</summary>
    public bool Is(string text) => Kind is TokenKind.Symbol or TokenKind.Name && Text == text;

    /// <summary>1 for an opening bracket, -1 for a closing one, and otherwise 0.</summary>
    public int DepthChange
    {
        get
        {
            if (Is("(") || Is("["))
                return 1;
            return Is(")") || Is("]") ? -1 : 0;
        }
    }
}

/// <summary>Splits a model's text into statements, each a list of tokens that closes with an end token.</summary>
internal static class Lexer
{
    public static readonly string[] Keywords =
    [
        "title",
        "start",
        "index",
        "param",
        "estimate",
        "let",
        "compartment",
        "infected",
        "at",
        "observe",
        "scenario",
        "unit",
        "variable",
        "switch",
        "when",
        "output",
    ];

    /// <summary>The words that may come straight after a value. A word before one of them is therefore a name.</summary>
    public static readonly string[] WordsAfterValues = ["in", "weight", "share", "and", "or", "off", "changes"];

    // The words that a name may come straight after, as in "infected or".
    private static readonly string[] WordsBeforeValues = ["infected", "moves", "weight", "share", "and", "or", "not", "on", "off"];

    private static readonly string[] Symbols =
    [
        "->",
        "..",
        "<=",
        ">=",
        "==",
        "!=",
        "+",
        "-",
        "*",
        "/",
        "^",
        "<",
        ">",
        "=",
        "@",
        "~",
        ":",
        ",",
        "(",
        ")",
        "[",
        "]",
    ];

    public static IEnumerable<List<Token>> Statements(SourceText source)
    {
        List<Token> statement = [];
        int depth = 0;
        foreach (var (index, text) in source.Lines.Index())
        {
            var line = Tokens(text, index + 1);
            if (line.Count == 0)
                continue;

            if (statement.Count > 0 && !Continues(statement, depth, line))
            {
                yield return Closed(statement);
                statement = [];
                depth = 0;
            }
            statement.AddRange(line);
            depth += line.Sum(token => token.DepthChange);
        }
        if (statement.Count > 0)
            yield return Closed(statement);
    }

    /// <summary>Whether "diffuse" comes first, and cannot be a name.</summary>
    public static bool StartsDiffusion(List<Token> line) =>
        line is [var first, { Kind: TokenKind.Name } second, ..]
        && first.Is("diffuse")
        && !Array.Exists([.. WordsAfterValues, "after", "moves"], second.Is);

    // A line that plainly starts a statement ends an unfinished one, so that one lost bracket gives one error.
    private static bool Continues(List<Token> statement, int depth, List<Token> line)
    {
        var last = statement[^1];
        bool isUnfinished = depth > 0 || last is { Kind: TokenKind.Symbol, Text: not (")" or "]") } || EndsInConnective(statement);
        bool startsFlow = line.Exists(token => token.Is("->")) && !last.Is(":");
        return isUnfinished && !startsFlow && !StartsDeclaration(line) && !StartsDiffusion(line);
    }

    private static bool StartsDeclaration(List<Token> line) =>
        line is [{ Kind: TokenKind.Name } first, { Kind: not TokenKind.Symbol } second, ..]
        && Keywords.Contains(first.Text)
        && !Array.Exists(WordsAfterValues, second.Is);

    // "and" and "or" are operators only after a value.
    private static bool EndsInConnective(List<Token> statement)
    {
        if (statement is not [.., var before, var last] || !(last.Is("and") || last.Is("or")))
            return false;
        return before.Kind == TokenKind.Symbol ? before.DepthChange < 0 : !Array.Exists(WordsBeforeValues, before.Is);
    }

    private static List<Token> Closed(List<Token> tokens) =>
        [
            .. tokens,
            new Token(TokenKind.End, "", tokens[^1].Place with { Column = tokens[^1].Place.Column + tokens[^1].Place.Length, Length = 1 }),
        ];

    private static List<Token> Tokens(string line, int number)
    {
        List<Token> tokens = [];
        int at = 0;
        while (at < line.Length && line[at] != '#')
        {
            if (char.IsWhiteSpace(line[at]))
            {
                at++;
                continue;
            }
            var (kind, text, length) = Next(line.AsSpan(at));
            tokens.Add(new Token(kind, text, new Place(number, at, length)));
            at += length;
        }
        return tokens;
    }

    private static (TokenKind Kind, string Text, int Length) Next(ReadOnlySpan<char> rest)
    {
        if (rest[0] is '"' or '“')
        {
            int length = rest[1..].IndexOfAny('"', '”');
            if (length < 0)
                return (TokenKind.Fault, "The quote mark is not closed.", rest.Length);
            return (TokenKind.Text, rest.Slice(1, length).ToString(), length + 2);
        }
        if (char.IsLetter(rest[0]) || rest[0] == '_')
        {
            int end = 1;
            while (end < rest.Length && ContinuesName(rest[end]))
                end++;
            return (TokenKind.Name, rest[..end].ToString(), end);
        }
        if (char.IsAsciiDigit(rest[0]) || rest is ['.', >= '0' and <= '9', ..])
            return NextNumber(rest);
        foreach (string symbol in Symbols)
        {
            if (rest.StartsWith(symbol))
                return (TokenKind.Symbol, symbol, symbol.Length);
        }
        return rest[0] switch
        {
            '→' => (TokenKind.Symbol, "->", 1),
            '−' => (TokenKind.Symbol, "-", 1),
            '×' or '·' => (TokenKind.Symbol, "*", 1),
            '&' or '|' or '!' => (TokenKind.Fault, "Conditions are joined by the words and, or and not.", 1),
            '%' => (TokenKind.Fault, "There are no percentages. Write 5% as 0.05, and a remainder as mod(a, b).", 1),
            ';' => (TokenKind.Fault, "There are no semicolons. Put each statement on its own line.", 1),
            _ => (TokenKind.Fault, Invariant($"The character U+{(int)rest[0]:X4} has no meaning here. A comment starts with #."), 1),
        };
    }

    private static bool ContinuesName(char letter) =>
        char.IsLetter(letter)
        || letter is '_' or (>= '0' and <= '9') or (>= '₀' and <= '₉')
        || char.GetUnicodeCategory(letter) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    private static int EndOfDigits(ReadOnlySpan<char> text, int from)
    {
        int count = text[from..].IndexOfAnyExceptInRange('0', '9');
        return count >= 0 ? from + count : text.Length;
    }

    // Of something like 2024-02-01 or 2024-2-1; null if the text does not start with that.
    private static int? LengthOfDashedDate(ReadOnlySpan<char> text)
    {
        if (EndOfDigits(text, 0) != 4 || text[4..] is not ['-', ..])
            return null;
        int endOfMonth = EndOfDigits(text, 5);
        bool hasDay = endOfMonth is 6 or 7 && text[endOfMonth..] is ['-', >= '0' and <= '9', ..];
        return hasDay ? EndOfDigits(text, endOfMonth + 1) : null;
    }

    // Of something like 1/2/2024.
    private static int? LengthOfSlashedDate(ReadOnlySpan<char> text)
    {
        int endOfFirst = EndOfDigits(text, 0);
        if (endOfFirst > 2 || text[endOfFirst..] is not ['/', ..])
            return null;
        int endOfSecond = EndOfDigits(text, endOfFirst + 1);
        if (endOfSecond - endOfFirst is not (2 or 3) || text[endOfSecond..] is not (['/', '1', '9', ..] or ['/', '2', '0', ..]))
            return null;
        int endOfYear = EndOfDigits(text, endOfSecond + 1);
        return endOfYear == endOfSecond + 5 ? endOfYear : null;
    }

    private static (TokenKind Kind, string Text, int Length) NextNumber(ReadOnlySpan<char> rest)
    {
        // A mistyped date must not pass for a subtraction or a division.
        if (LengthOfDashedDate(rest) is { } dashed)
        {
            string date = rest[..dashed].ToString();
            return DateOnly.TryParseExact(date, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out _)
                ? (TokenKind.Date, date, dashed)
                : (TokenKind.Fault, "This is not a date. Write it as 2024-02-01, or put spaces in a subtraction.", dashed);
        }
        if (LengthOfSlashedDate(rest) is { } slashed)
            return (TokenKind.Fault, "Write a date as 2024-02-01, or put spaces in a division.", slashed);

        int end = EndOfDigits(rest, 0);
        end = rest[end..] is ['.'] or ['.', not '.', ..] ? EndOfDigits(rest, end + 1) : end;
        if (rest[end..] is ['e' or 'E', >= '0' and <= '9', ..] or ['e' or 'E', '+' or '-', >= '0' and <= '9', ..])
            end = EndOfDigits(rest, end + 2);
        return double.IsFinite(double.Parse(rest[..end], CultureInfo.InvariantCulture))
            ? (TokenKind.Number, rest[..end].ToString(), end)
            : (TokenKind.Fault, "The number is too large.", end);
    }
}
