using System.Xml;
using Sirkit.Data.Workbooks;

namespace Sirkit.Data.Networks.Formats;

/// <summary>Reads GraphML. It reads no DTD, and so no entity from inside the file or outside it.</summary>
internal sealed class GraphMLReader(XmlReader xml, GraphFile graph)
{
    private readonly Dictionary<string, (string Name, string? Default, bool IsForEdges)> _keys = [];
    private readonly List<(string Source, string Target, GraphEdge Edge)> _edges = [];
    private bool _isDirected;
    private int _graphs;

    private int Line => ((IXmlLineInfo)xml).LineNumber;

    public static GraphFile Read(InputFile file, TextReader text, CancellationToken cancellationToken)
    {
        var graph = new GraphFile(file, "GraphML");
        try
        {
            using var xml = XmlReader.Create(text, new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null });
            new GraphMLReader(xml, graph).ReadAll(cancellationToken);
        }
        catch (XmlException error)
        {
            throw graph.Error(error.LineNumber, $"The XML cannot be read. {error.Message}");
        }

        // igraph and yEd number the nodes n0, n1 and so on.
        graph.PrefersLabels = graph.Ids.All(id => id is ['n', >= '0' and <= '9', ..]);
        return graph;
    }

    // An edge may come before its nodes.
    private void ReadAll(CancellationToken cancellationToken)
    {
        foreach (string element in xml.Descendants())
        {
            cancellationToken.ThrowIfCancellationRequested();
            Read(element);
        }
        foreach (var (source, target, edge) in _edges)
            graph.Edges.Add(edge with { Source = graph.Find(source, edge.Line), Target = graph.Find(target, edge.Line) });
    }

    private void Read(string element)
    {
        switch (element)
        {
            case "key":
                ReadKey();
                break;
            case "graph" when ++_graphs > 1:
                throw graph.Error(Line, "The file has more than one graph, or one inside a node. Save a single flat one.");
            case "graph":
                _isDirected = xml.Attribute("edgedefault") == "directed";
                break;
            case "node":
                ReadNode();
                break;
            case "edge":
                ReadEdge();
                break;
            case "hyperedge":
                throw graph.Error(Line, "An edge of more than two people cannot be read. Write one for each pair.");
            default:
                break;
        }
    }

    private string Required(string attribute) =>
        xml.Attribute(attribute) ?? throw graph.Error(Line, $"This {xml.LocalName} has no {attribute}.");

    private void ReadKey()
    {
        string id = Required("id");
        string name = xml.Attribute("attr.name") ?? id;
        bool isForEdges = xml.Attribute("for") is "edge" or "all" or null;
        string? usual = null;
        foreach (var value in xml.Each("default"))
            usual = value.Text().Trim();
        _keys[id] = (name, usual, isForEdges);
    }

    private void ReadNode()
    {
        int node = graph.AddNode(Required("id"), Line);
        var data = Data();
        if ((data.GetValueOrDefault("name") ?? data.GetValueOrDefault("label")) is [_, ..] label)
            graph.Labels[node] = label;
    }

    private void ReadEdge()
    {
        int line = Line;
        string source = Required("source");
        string target = Required("target");
        bool isDirected = xml.Attribute("directed") is { } own ? own is "true" or "1" : _isDirected;
        var data = Data();
        foreach (var key in _keys.Values.Where(key => key is { IsForEdges: true, Default: not null }))
            data.TryAdd(key.Name, key.Default!);
        _edges.Add((source, target, new GraphEdge(0, 0, isDirected, line, [.. data.Select(each => (each.Key, each.Value))])));
    }

    private Dictionary<string, string> Data()
    {
        Dictionary<string, string> data = [];
        foreach (string element in xml.Descendants())
        {
            if (element == "graph")
                Read(element);
            if (element != "data")
                continue;
            string key = Required("key");
            data[_keys.TryGetValue(key, out var known) ? known.Name : key] = xml.Text().Trim();
        }
        return data;
    }
}
