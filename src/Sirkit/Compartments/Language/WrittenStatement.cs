namespace Sirkit.Compartments.Language;

/// <summary>One statement in the user's own words, for a message that shows how to change it.</summary>
internal sealed class WrittenStatement
{
    private readonly SourceText _source;

    /// <param name="source">The text, which has been checked.</param>
    /// <param name="place">That of any of the statement's tokens.</param>
    public WrittenStatement(SourceText source, Place place)
    {
        _source = source;
        var closed = Lexer.Statements(source).First(statement => statement.Exists(token => token.Place == place));
        Tokens = closed[..^1];
    }

    public List<Token> Tokens { get; }

    /// <summary>"line 7" or "lines 7 to 9".</summary>
    public string Lines
    {
        get
        {
            int first = Tokens[0].Place.Line;
            int last = Tokens[^1].Place.Line;
            return first == last ? Invariant($"line {first}") : Invariant($"lines {first} to {last}");
        }
    }

    /// <summary>Some of its tokens, without comments, and on one line.</summary>
    public string Text(Range tokens)
    {
        string Between(Place first, Place last) => _source.Lines[first.Line - 1][first.Column..(last.Column + last.Length)];
        var lines = Tokens[tokens].GroupBy(token => token.Place.Line);
        return string.Join(' ', lines.Select(line => Between(line.First().Place, line.Last().Place)));
    }

    /// <summary>Those of some tokens that are within none of their brackets.</summary>
    public IEnumerable<Token> Outermost(Range tokens)
    {
        int depth = 0;
        foreach (var token in Tokens[tokens])
        {
            depth += token.DepthChange;
            if (depth == 0)
                yield return token;
        }
    }
}
