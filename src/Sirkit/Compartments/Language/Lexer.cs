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
    ];

    private static readonly string[] Symbols =
    [
        "->",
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

            // A line that plainly starts a statement ends an unfinished one, so that one lost bracket gives one error.
            bool continues = statement.Count > 0 && (depth > 0 || statement[^1] is { Kind: TokenKind.Symbol, Text: not (")" or "]") });
            bool starts =
                (line.Exists(token => token.Is("->")) && !(statement.Count > 0 && statement[^1].Is(":")))
                || (
                    line is [{ Kind: TokenKind.Name } first, { Kind: not TokenKind.Symbol } second, ..]
                    && Keywords.Contains(first.Text)
                    && !second.Is("in")
                );
            if (statement.Count > 0 && (!continues || starts))
            {
                yield return Closed(statement);
                statement = [];
                depth = 0;
            }
            statement.AddRange(line);
            depth += line.Sum(token =>
                token.Is("(") || token.Is("[") ? 1
                : token.Is(")") || token.Is("]") ? -1
                : 0
            );
        }
        if (statement.Count > 0)
            yield return Closed(statement);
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
            return rest[1..].IndexOfAny('"', '”') is >= 0 and var close
                ? (TokenKind.Text, rest[1..(close + 1)].ToString(), close + 2)
                : (TokenKind.Fault, "The quote mark is not closed.", rest.Length);
        }
        if (char.IsLetter(rest[0]) || rest[0] == '_')
        {
            int end = 1;
            while (
                end < rest.Length
                && (
                    char.IsLetter(rest[end])
                    || rest[end] == '_'
                    || char.IsAsciiDigit(rest[end])
                    || rest[end] is >= '₀' and <= '₉'
                    || char.GetUnicodeCategory(rest[end]) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark
                )
            )
            {
                end++;
            }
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
            '%' => (TokenKind.Fault, "There are no percentages. Write 5% as 0.05.", 1),
            ';' => (TokenKind.Fault, "There are no semicolons. Put each statement on its own line.", 1),
            _ => (TokenKind.Fault, Invariant($"The character U+{(int)rest[0]:X4} has no meaning here. A comment starts with #."), 1),
        };
    }

    private static (TokenKind Kind, string Text, int Length) NextNumber(ReadOnlySpan<char> rest)
    {
        static int Digits(ReadOnlySpan<char> text, int from) =>
            text[from..].IndexOfAnyExceptInRange('0', '9') is >= 0 and var count ? from + count : text.Length;
        int end = Digits(rest, 0);

        // 2024-2-1 is a mistyped date, and must not pass for a subtraction.
        if (end == 4 && rest[end..] is ['-', ..] && Digits(rest, 5) is 6 or 7 && rest[Digits(rest, 5)..] is ['-', >= '0' and <= '9', ..])
        {
            string date = rest[..Digits(rest, Digits(rest, 5) + 1)].ToString();
            return DateOnly.TryParseExact(date, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out _)
                ? (TokenKind.Date, date, date.Length)
                : (TokenKind.Fault, "This is not a date. Write it as 2024-02-01, or put spaces in a subtraction.", date.Length);
        }
        if (
            end <= 2
            && rest[end..] is ['/', ..]
            && Digits(rest, end + 1) is var month
            && month - end is 2 or 3
            && rest[month..] is ['/', '1', '9', ..] or ['/', '2', '0', ..]
            && Digits(rest, month + 1) == month + 5
        )
        {
            return (TokenKind.Fault, "Write a date as 2024-02-01, or put spaces in a division.", month + 5);
        }

        end = rest[end..] is ['.', ..] ? Digits(rest, end + 1) : end;
        if (rest[end..] is ['e' or 'E', >= '0' and <= '9', ..] or ['e' or 'E', '+' or '-', >= '0' and <= '9', ..])
            end = Digits(rest, end + 2);
        return double.IsFinite(double.Parse(rest[..end], CultureInfo.InvariantCulture))
            ? (TokenKind.Number, rest[..end].ToString(), end)
            : (TokenKind.Fault, "The number is too large.", end);
    }
}
