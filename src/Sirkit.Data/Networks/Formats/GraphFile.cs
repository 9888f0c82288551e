using Sirkit.Data.Tables;
using Sirkit.Networks;

namespace Sirkit.Data.Networks.Formats;

/// <summary>One edge of a <see cref="GraphFile"/>, between the places of two of its nodes.</summary>
internal readonly record struct GraphEdge(int Source, int Target, bool IsDirected, int Line, (string Name, string Value)[] Attributes);

/// <summary>What a file in any format that lists its nodes has said, from which the network is made.</summary>
/// <param name="file">For messages.</param>
/// <param name="format">Likewise.</param>
internal sealed class GraphFile(InputFile file, string format)
{
    /// <summary>The one attribute of an edge in a format that does not name it.</summary>
    public const string Weight = "weight";

    private readonly Dictionary<string, int> _nodes = [];
    private readonly List<string> _ids = [];
    private bool _hasUnnamedWeights;

    public List<GraphEdge> Edges { get; } = [];

    public List<string> Notes { get; } = [];

    /// <summary>Another name for each node that has one.</summary>
    public Dictionary<int, string> Labels { get; } = [];

    /// <summary>Whether the ids only number the nodes, so that their labels are the names that people know.</summary>
    public bool PrefersLabels { get; set; } = true;

    /// <summary>How its numbers are written.</summary>
    public RowSource Source { get; init; } = new(null, ' ', []);

    public IReadOnlyList<string> Ids => _ids;

    public InputException Error(int line, string cause) => new($"{file.Name}, line {line}: {cause}");

    public int AddNode(string id, int line)
    {
        if (!_nodes.TryAdd(id, _ids.Count))
            throw Error(line, $"There is already a node {Prose.Quote(id)}.");
        _ids.Add(id);
        return _ids.Count - 1;
    }

    /// <summary>For a format that numbers its nodes from 1.</summary>
    public void AddNodes(long count, int line)
    {
        if (count is < 1 or > Table.MostRows)
            throw Error(line, $"The number of nodes must be from 1 to {Prose.Count(Table.MostRows)}.");
        for (int number = 1; number <= count; number++)
            AddNode(Invariant($"{number}"), line);
    }

    public int Find(string id, int line) =>
        _nodes.TryGetValue(id, out int node)
            ? node
            : throw Error(line, $"There is no node {Prose.Quote(id)} among the {Prose.Count(_ids.Count)} that the file declares.");

    /// <summary>An edge whose value has no name of its own, and is 1 if it is absent.</summary>
    public void AddValued(int source, int target, bool isDirected, string? value, int line)
    {
        _hasUnnamedWeights = true;
        Edges.Add(new(source, target, isDirected, line, [(Weight, value ?? "1")]));
    }

    /// <summary>An entry of a matrix, which is no edge if it is 0.</summary>
    public void AddEntry(int row, int column, string value, int line)
    {
        if (!NumberColumn.LooksNumeric(value) || value[0] is '-' or '−' && !IsZero(value))
            throw Error(line, $"The entry {Prose.Quote(value)} must be a number of 0 or more.");
        if (!IsZero(value))
            AddValued(row, column, isDirected: true, value, line);
    }

    /// <summary>A symmetric matrix, or one triangle of it, lists edges that have no direction.</summary>
    public void FinishEntries()
    {
        var values = Edges.ToLookup(edge => (edge.Source, edge.Target), edge => edge.Attributes[0].Value);
        if (values.All(entry => values[(entry.Key.Target, entry.Key.Source)].SequenceEqual(entry)))
        {
            Edges.RemoveAll(edge => edge.Source > edge.Target);
            DropDirections();
        }
    }

    public void DropDirections()
    {
        for (int edge = 0; edge < Edges.Count; edge++)
            Edges[edge] = Edges[edge] with { IsDirected = false };
    }

    public ContactNetwork ToNetwork(
        TableOptions options,
        ContactOptions contacts,
        List<string> warnings,
        CancellationToken cancellationToken
    )
    {
        if (options.Columns.Count + options.Where.Count > 0 || contacts.HasHeader is not null)
            throw file.Error($"This is {format}, and `column`, `where` and `header` are for edge lists.");
        if (_ids.Count == 0)
            throw file.Error("There are no nodes.");
        string[] attributes = [.. Edges.SelectMany(edge => edge.Attributes, (_, attribute) => attribute.Name).Distinct()];
        string? weights = Named(contacts.Weights, attributes);
        string? times = Named(contacts.Times, attributes);
        var builder = WithNodes();
        var details = new ContactColumns(Table.Bare(file, Source, options, warnings), contacts, Edges.Count);
        void Add(int source, int target, GraphEdge edge)
        {
            builder.Add(source, target);
            details.Weights?.Add(ValueOf(edge, weights), CellKind.Text, edge.Line);
            details.Times?.Add(ValueOf(edge, times), CellKind.Text, edge.Line);
        }
        foreach (var edge in Edges)
        {
            Add(edge.Source, edge.Target, edge);
            if (contacts.IsDirected && !edge.IsDirected && edge.Source != edge.Target)
                Add(edge.Target, edge.Source, edge);
        }
        builder.Details = details.Finish();
        warnings.AddRange([.. Notes, .. Ignored(attributes.Where(name => name != weights && name != times), contacts)]);
        warnings.AddRange(builder.AddOthers(contacts.Others));
        return builder.Build(Path.GetFileName(file.Name), warnings, contacts.Nodes, cancellationToken);
    }

    private static bool IsZero(string number) =>
        !number.TakeWhile(letter => letter is not ('e' or 'E')).Any(letter => letter is >= '1' and <= '9');

    private static string ValueOf(GraphEdge edge, string? name) =>
        Array.Find(edge.Attributes, attribute => attribute.Name == name).Value ?? "";

    private string? Named(string? wanted, string[] attributes)
    {
        if (wanted is null || attributes.Contains(wanted))
            return wanted;
        if (_hasUnnamedWeights && Header.Key(wanted) is "3" or "value" or "weights")
            return Weight;
        string has = attributes.Length == 0 ? "They have none." : $"They have {Prose.List(attributes.Select(Prose.Quote))}.";
        return Array.FindAll(attributes, name => Header.Key(name) == Header.Key(wanted)) is [var only]
            ? only
            : throw file.Error($"The edges have no attribute {Prose.Quote(wanted)}. {has}");
    }

    private NetworkBuilder WithNodes()
    {
        string[] labels = [.. _ids.Select((id, node) => Labels.GetValueOrDefault(node, id))];
        bool areNames = labels.Distinct().Count() == labels.Length;
        if (PrefersLabels && !areNames)
            Notes.Add("Some nodes share a label, so all go by their ids.");
        bool usesLabels = PrefersLabels && areNames;
        var builder = new NetworkBuilder();
        if (areNames && Labels.Count > 0)
            builder.Aliases = usesLabels ? _ids : labels;
        foreach (string name in usesLabels ? labels : Ids)
            builder.Add(name);
        return builder;
    }

    private IEnumerable<string> Ignored(IEnumerable<string> unused, ContactOptions contacts)
    {
        bool SaysSomething(string name) => name != "id" && Edges.Exists(edge => ValueOf(edge, name) is not ("" or "1" or "1.0"));
        string[] names = [.. unused.Where(SaysSomething).Select(Prose.Quote)];
        if (names.Length > 0)
            yield return UnusedColumns.NotUsed(names, contacts);
        bool hasDirection = Edges.Exists(edge => edge.IsDirected);
        if (hasDirection && !contacts.IsDirected)
            yield return UnusedColumns.IgnoredDirection;
        if (!hasDirection && contacts.IsDirected)
            yield return "The file says that its edges have no direction, so infection passes both ways in spite of `directed`.";
    }
}
