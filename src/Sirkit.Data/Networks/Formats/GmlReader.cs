using System.Buffers;
using System.Net;

namespace Sirkit.Data.Networks.Formats;

/// <summary>Reads GML, in which everything is a key with a number, a quoted text or a list in brackets.</summary>
internal sealed class GmlReader(string text, GraphFile graph)
{
    private static readonly SearchValues<char> WordEnds = SearchValues.Create(" \t\r\n[]");

    private int _position;
    private int _line = 1;

    public static GraphFile Read(InputFile file, string text, CancellationToken cancellationToken)
    {
        var graph = new GraphFile(file, "GML");
        new GmlReader(text, graph).ReadFile(cancellationToken);
        return graph;
    }

    private void ReadFile(CancellationToken cancellationToken)
    {
        int graphs = 0;
        while (Next() is { } key)
        {
            if (NextValue() != "[")
                continue;
            if (!key.Equals("graph", StringComparison.OrdinalIgnoreCase))
                SkipList();
            else if (++graphs == 1)
                ReadGraph(cancellationToken);
            else
                throw graph.Error(_line, "The file has more than one graph. Save a single one.");
        }
    }

    // An edge may come before its nodes, and "directed" after both.
    private void ReadGraph(CancellationToken cancellationToken)
    {
        List<(int Line, Dictionary<string, string> Values)> edges = [];
        bool isDirected = false;
        while (NextValue() is not "]" and var key)
        {
            cancellationToken.ThrowIfCancellationRequested();
            int line = _line;
            string value = NextValue();
            if (value != "[")
                isDirected |= key == "directed" && value == "1";
            else if (key == "node")
                AddNode(Values(), line);
            else if (key == "edge")
                edges.Add((line, Values()));
            else
                SkipList();
        }
        foreach (var (line, values) in edges)
        {
            int End(string key) =>
                graph.Find(values.Remove(key, out string? id) ? id : throw graph.Error(line, $"This edge has no {key}."), line);
            graph.Edges.Add(new(End("source"), End("target"), isDirected, line, [.. values.Select(each => (each.Key, each.Value))]));
        }
    }

    private void AddNode(Dictionary<string, string> values, int line)
    {
        int node = graph.AddNode(values.GetValueOrDefault("id") ?? throw graph.Error(line, "This node has no id."), line);
        if ((values.GetValueOrDefault("label") ?? values.GetValueOrDefault("name")) is [_, ..] label)
            graph.Labels[node] = label;
    }

    // Those of a list that has just been opened, without the lists inside it.
    private Dictionary<string, string> Values()
    {
        Dictionary<string, string> values = [];
        while (NextValue() is not "]" and var key)
        {
            string value = NextValue();
            if (value == "[")
                SkipList();
            else
                values[key] = value is ['"', .. var quoted, '"'] ? WebUtility.HtmlDecode(quoted) : value;
        }
        return values;
    }

    private void SkipList()
    {
        int depth = 1;
        while (depth > 0)
        {
            depth += NextValue() switch
            {
                "[" => 1,
                "]" => -1,
                _ => 0,
            };
        }
    }

    private string NextValue() =>
        Next() ?? throw graph.Error(_line, "The file ends inside a list or after a key. It may have been cut short.");

    // A bracket, a word, or a text with its quotes; null at the end.
    private string? Next()
    {
        SkipBlanks();
        var rest = text.AsSpan(_position);
        if (rest.IsEmpty)
            return null;
        int length = rest[0] switch
        {
            '[' or ']' => 1,
            '"' => rest[1..].IndexOf('"') is >= 0 and var inside ? inside + 2 : throw graph.Error(_line, "The quote mark is not closed."),
            _ => rest.IndexOfAny(WordEnds) is >= 0 and var end ? end : rest.Length,
        };
        Pass(length);
        return rest[..length].ToString();
    }

    private void SkipBlanks()
    {
        while (_position < text.Length && (char.IsWhiteSpace(text[_position]) || text[_position] == '#'))
        {
            var rest = text.AsSpan(_position);
            int lineEnd = rest[0] == '#' ? rest.IndexOfAny('\r', '\n') : 1;
            Pass(lineEnd < 0 ? rest.Length : lineEnd);
        }
    }

    private void Pass(int length)
    {
        _line += text.AsSpan(_position, length).Count('\n');
        _position += length;
    }
}
