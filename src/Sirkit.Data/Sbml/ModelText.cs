using System.Text;
using Sirkit.Compartments.Language;

namespace Sirkit.Data.Sbml;

/// <summary>The lines of a model file: statements with their comments, in paragraphs.</summary>
internal sealed class ModelText(Element model)
{
    private const int Width = 120;
    private const int CommentColumn = 48;
    private const int LongestComment = 200;
    private const string Indent = "    ";

    private readonly StringBuilder _text = new();
    private bool _startsParagraph;

    /// <summary>Text from the file, made safe for one line.</summary>
    public static string OneLine(string text)
    {
        string plain = string.Concat(text.Take(LongestComment).Select(letter => char.IsControl(letter) ? ' ' : letter));
        string line = string.Join(' ', plain.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        return text.Length > LongestComment ? line.TrimEnd(line.Where(char.IsHighSurrogate).ToArray()) + "..." : line;
    }

    public void StartParagraph() => _startsParagraph = _text.Length > 0;

    /// <summary>A comment on lines of its own.</summary>
    public void Comment(string comment)
    {
        string line = "#";
        foreach (string word in comment.Split(' '))
        {
            if (line.Length + word.Length >= Width)
            {
                Add(line);
                line = "#";
            }
            line += " " + word;
        }
        Add(line);
    }

    public void Statement(string statement, string? remark = null)
    {
        string comment = OneLine(remark ?? "");
        var lines = Wrapped(statement);
        if (comment.Length > 0)
            lines[0] = $"{lines[0].PadRight(CommentColumn)}  # {comment}";
        lines.ForEach(Add);
    }

    public override string ToString() => _text.ToString();

    private static List<string> Wrapped(string statement)
    {
        if (statement.Length <= Width || statement.Contains('"', StringComparison.Ordinal))
            return [statement];
        List<string> lines = [];
        var line = new StringBuilder();
        foreach (string piece in Pieces(statement))
        {
            if (line.Length > 0 && line.Length + piece.Length > Width)
            {
                lines.Add(line.ToString().TrimEnd());
                line.Clear().Append(Indent);
            }
            line.Append(piece);
        }
        lines.Add(line.ToString().TrimEnd());
        return lines;
    }

    // A line goes on after a comma or a sign, unless the next has an arrow or starts with a keyword.
    private static IEnumerable<string> Pieces(string statement)
    {
        string[] words = statement.Split(' ');
        int arrow = Array.IndexOf(words, "->");
        var piece = new StringBuilder();
        for (int index = 0; index < words.Length; index++)
        {
            piece.Append(words[index]).Append(' ');
            bool mayEndLine = index > arrow && (words[index] is "+" or "-" || words[index].EndsWith(','));
            if (index == words.Length - 1 || (mayEndLine && !Lexer.Keywords.Contains(words[index + 1])))
            {
                yield return piece.ToString();
                piece.Clear();
            }
        }
    }

    private void Add(string line)
    {
        if (_startsParagraph)
            _text.Append('\n');
        _startsParagraph = false;
        _text.Append(line).Append('\n');
        if (_text.Length > ModelChecker.MostCharacters)
            throw model.Error($"As a model file this would have more than {Prose.Count(ModelChecker.MostCharacters)} characters.");
    }
}
