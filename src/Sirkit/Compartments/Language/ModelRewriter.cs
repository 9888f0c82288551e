using System.Globalization;
using System.Text;

namespace Sirkit.Compartments.Language;

/// <summary>Writes a model's text again with other values for some parameters. Everything else, comments included, stays as it was.</summary>
internal static class ModelRewriter
{
    /// <param name="source">The text, which has been checked.</param>
    /// <param name="indexes">Its indexes.</param>
    /// <param name="families">The values of every member of each parameter that changes, in order.</param>
    /// <param name="tablePath">Gives the name by which the new text can find a table.</param>
    /// <param name="opening">Lines to put first.</param>
    public static string Rewrite(
        SourceText source,
        IReadOnlyDictionary<string, GroupIndex> indexes,
        IReadOnlyDictionary<string, double[]> families,
        Func<string, string> tablePath,
        IEnumerable<string> opening
    )
    {
        var syntax = StatementParser.Parse(source, new Diagnostics(source));
        List<(Place From, Place To, string Text)> edits = [];
        void Relocate(Syntax value)
        {
            if (value is CallSyntax { Function.Text: "table" or "labels", Arguments: [{ Value: LiteralSyntax { Token: var file } }, ..] })
                edits.Add((file.Place, file.Place, $"\"{tablePath(file.Text)}\""));
        }
        foreach (var definition in syntax.Definitions)
        {
            int[] sizes = [.. definition.Ranges.Select(range => indexes[range.Index.Text].Labels.Count)];
            if (families.TryGetValue(definition.Name.Text, out double[]? values))
                edits.AddRange(Replacements(definition.ValueTokens, values, sizes, isList: definition.Value is ListSyntax));
            else
                Relocate(definition.Value);
        }
        foreach (var labels in syntax.Indexes.Select(index => index.File).OfType<CallSyntax>())
            Relocate(labels);
        foreach (var setting in syntax.Scenarios.SelectMany(scenario => scenario.Settings))
            Relocate(setting.Value);

        foreach (var file in Lexer.Statements(source).SelectMany(SeriesFiles))
            edits.Add((file.Place, file.Place, $"\"{tablePath(file.Text)}\""));

        List<string> lines = [.. source.Lines];
        foreach (var (from, to, text) in edits.OrderByDescending(edit => (edit.From.Line, edit.From.Column)))
            Replace(lines, from, to, text);
        return string.Join(source.LineEnd, opening.Concat(lines));
    }

    private static IEnumerable<Token> SeriesFiles(List<Token> statement) =>
        statement.Where(
            (token, place) =>
                place >= 2 && token.Kind == TokenKind.Text && statement[place - 1].Is("(") && statement[place - 2].Is("series")
        );

    private static void Replace(List<string> lines, Place from, Place to, string text)
    {
        string before = lines[from.Line - 1][..from.Column];
        string after = lines[to.Line - 1][(to.Column + to.Length)..];
        if (from.Line == to.Line)
        {
            lines[to.Line - 1] = before + text + after;
            return;
        }

        // A value that ran over several lines goes on the last, inside brackets so that the lines before can keep their comments.
        const string indent = "    ";
        string bracketed = text[0] == '[' ? text : $"({text})";
        lines[from.Line - 1] = $"{before}{bracketed[0]} {CommentOf(lines[from.Line - 1])}";
        for (int line = from.Line + 1; line < to.Line; line++)
            lines[line - 1] = indent + CommentOf(lines[line - 1]);
        lines[to.Line - 1] = indent + bracketed[1..] + after;
    }

    // A list keeps its layout, item by item.
    private static IEnumerable<(Place, Place, string)> Replacements(IReadOnlyList<Token> tokens, double[] values, int[] sizes, bool isList)
    {
        if (!isList)
            return [(tokens[0].Place, tokens[^1].Place, Nested(values, sizes))];
        List<List<Token>> items =
        [
            [],
        ];
        int depth = 0;
        foreach (var token in tokens)
        {
            depth -= token.Is("]") || token.Is(")") ? 1 : 0;
            if (depth > sizes.Length || (depth == sizes.Length && !token.Is(",")))
                items[^1].Add(token);
            else
                items.Add([]);
            depth += token.Is("[") || token.Is("(") ? 1 : 0;
        }
        return items.Where(item => item.Count > 0).Zip(values, (item, value) => (item[0].Place, item[^1].Place, Nested([value], [])));
    }

    private static string Nested(double[] values, int[] sizes) =>
        sizes.Length == 0
            ? Number(values[0])
            : new StringBuilder("[")
                .AppendJoin(", ", values.Chunk(values.Length / sizes[0]).Select(part => Nested(part, sizes[1..])))
                .Append(']')
                .ToString();

    private static string Number(double value) => value.ToString("R", CultureInfo.InvariantCulture).Replace('E', 'e');

    private static string CommentOf(string line)
    {
        bool isQuoted = false;
        for (int place = 0; place < line.Length; place++)
        {
            if (line[place] == '#' && !isQuoted)
                return line[place..];
            isQuoted ^= line[place] == '"';
        }
        return "";
    }
}
