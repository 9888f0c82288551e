using System.Runtime.CompilerServices;
using Sirkit.Ensembles;
using Sirkit.Networks.Contacts;
using Sirkit.Networks.Simulation;

namespace Sirkit.Networks;

/// <summary>Who has contact with whom: a graph without loops or repeated edges, whose contacts may have weights, a direction and times. It is immutable.</summary>
public sealed class ContactNetwork
{
    internal const int MostNodes = 100_000_000;
    internal const int MostEdges = 500_000_000;

    // Node i's neighbours, rising, are from _starts[i] up to _starts[i + 1].
    private readonly int[] _starts;
    private readonly int[] _neighbours;

    /// <param name="nodes">How many.</param>
    /// <param name="ends">The two ends of each edge in turn.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal ContactNetwork(int nodes, ReadOnlySpan<int> ends, CancellationToken cancellationToken)
    {
        _starts = new int[nodes + 1];
        _neighbours = GC.AllocateUninitializedArray<int>(ends.Length);
        foreach (int node in ends)
            _starts[node]++;
        for (int node = 0; node < nodes; node++)
            _starts[node + 1] += _starts[node];
        for (int end = 0; end < ends.Length; end++)
        {
            _neighbours[--_starts[ends[end]]] = ends[end ^ 1];
            if (end % (1 << 20) == 0)
                cancellationToken.ThrowIfCancellationRequested();
        }

        int kept = 0;
        int loopEnds = 0;
        for (int node = 0; node < nodes; node++)
        {
            var own = _neighbours.AsSpan(_starts[node].._starts[node + 1]);
            own.Sort();
            _starts[node] = kept;
            foreach (int other in own)
            {
                if (other == node)
                    loopEnds++;
                else if (kept == _starts[node] || _neighbours[kept - 1] != other)
                    _neighbours[kept++] = other;
            }
            if (node % (1 << 16) == 0)
                cancellationToken.ThrowIfCancellationRequested();
        }
        _starts[nodes] = kept;
        Loops = loopEnds / 2;
        Repeats = (ends.Length - loopEnds - kept) / 2;
    }

    /// <summary>The people, those without contacts included.</summary>
    public int NodeCount => _starts.Length - 1;

    /// <summary>The pairs in contact. Where lasting edges have a direction, one each way counts as two.</summary>
    public int EdgeCount => IsDirected && Clock is null ? Routes.Count : _starts[^1] / 2;

    /// <summary>The network's own degrees: the number of different people whom each has contact with, either way.</summary>
    public DegreeDistribution Degrees => field ??= DegreeDistribution.FromCounts(CountDegrees(), Name);

    /// <summary>What was dropped or assumed in making it.</summary>
    public IReadOnlyList<string> Warnings => [.. Notes, .. Loops + Repeats == 0 ? Array.Empty<string>() : [Dropped]];

    internal int Loops { get; }

    /// <summary>Rows that added nothing.</summary>
    internal int Repeats { get; init; }

    /// <summary>What infection passes along. The rest of this class sees only the plain graph.</summary>
    internal Routes Routes
    {
        get => field ??= new Routes(_starts, _neighbours);
        init;
    }

    internal bool IsDirected { get; init; }

    /// <summary>Null unless the contacts have times.</summary>
    internal ContactClock? Clock { get; init; }

    /// <summary>Those of weights, direction and times that it has.</summary>
    internal IEnumerable<string> Features =>
        new[]
        {
            Routes.Weights is null ? null : "weights",
            IsDirected ? "direction" : null,
            Clock is null ? null : "times",
        }.OfType<string>();

    internal string Name { get; init; } = "a network";

    /// <summary>Of the first nodes, the others having none. If it is empty, all go by their numbers from 1.</summary>
    internal IReadOnlyList<string> Names { get; init; } = [];

    /// <summary>The people whom only a file of nodes names.</summary>
    internal IReadOnlyList<string> Others { get; init; } = [];

    /// <summary>Other names that a file gave the same nodes.</summary>
    internal IReadOnlyList<string> Aliases { get; init; } = [];

    internal IReadOnlyList<string> Notes { get; init; } = [];

    private string Dropped =>
        Clock is null && Routes.Weights is null
            ? $"Dropped {Prose.Count(Loops, "loop")} and {Prose.Count(Repeats, "repeated edge")}, leaving {Prose.Count(EdgeCount, "edge")}."
            : $"Dropped {Prose.Count(Loops, "contact")} of a person with themselves.";

    private Dictionary<string, int> NodesByName => field ??= ListNames();

    /// <summary>A network of the people named in some pairs. The order within a pair means nothing, and loops and repeats are dropped.</summary>
    /// <exception cref="InputException">There are no pairs.</exception>
    public static ContactNetwork FromEdges(IEnumerable<(string First, string Second)> edges)
    {
        ArgumentNullException.ThrowIfNull(edges);
        var builder = new NetworkBuilder();
        foreach (var (first, second) in edges)
            builder.Add(first, second);
        return builder.Build("a network", [], nodes: null, default);
    }

    /// <summary>Simulates outbreaks. One seed gives one result, on any number of threads.</summary>
    /// <exception cref="InputException">An option is out of range, or names a node that is not there.</exception>
    public NetworkSimulation Simulate(
        Transmission transmission,
        long runs,
        long seed,
        NetworkOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(transmission);
        options ??= new();
        return new NetworkSimulator(this, transmission, options, seed).Run(
            new Ensemble(runs, options.Threads, progress, cancellationToken)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ReadOnlySpan<int> Neighbours(int node) => _neighbours.AsSpan(_starts[node], _starts[node + 1] - _starts[node]);

    internal int Degree(int node) => _starts[node + 1] - _starts[node];

    /// <summary>Each edge once, and with no second end, each node that has none.</summary>
    internal IEnumerable<(int First, int? Second)> Edges()
    {
        for (int node = 0; node < NodeCount; node++)
        {
            if (Degree(node) == 0)
                yield return (node, null);
            for (int place = _starts[node]; place < _starts[node + 1]; place++)
            {
                if (_neighbours[place] > node)
                    yield return (node, _neighbours[place]);
            }
        }
    }

    /// <exception cref="InputException">No node has the name.</exception>
    internal int Find(string name)
    {
        if (TryFind(name) is { } node)
            return node;
        string hint =
            Names.Count > 0 ? Prose.Suggest(name, Names.Take(100_000)) : $" Its nodes are numbered from 1 to {Prose.Count(NodeCount)}.";
        throw new InputException($"The network has no node {Prose.Quote(name)}.{hint}");
    }

    internal int? TryFind(string name)
    {
        if (Names.Count > 0)
            return NodesByName.TryGetValue(Spelling.Decomposed(name), out int node) ? node : null;
        return int.TryParse(name, null, out int number) && number >= 1 && number <= NodeCount ? number - 1 : null;
    }

    /// <summary>Null for one of those without contacts whom the list does not name.</summary>
    internal string? NameOf(int node) => Names.Count == 0 ? Invariant($"{node + 1}") : Names.ElementAtOrDefault(node);

    /// <summary>A number for each person who has a name.</summary>
    internal IReadOnlyDictionary<string, double> ByName(double[] values) =>
        values
            .Index()
            .Where(each => NameOf(each.Index) is not null)
            .ToDictionary(each => NameOf(each.Index)!, each => each.Item)
            .AsReadOnly();

    private Dictionary<string, int> ListNames()
    {
        Dictionary<string, int> nodes = [];
        foreach (var (node, name) in Names.Index().Concat(Aliases.Index()))
            nodes.TryAdd(Spelling.Decomposed(name), node);
        return nodes;
    }

    private long[] CountDegrees()
    {
        var counts = new long[Enumerable.Range(0, NodeCount).Max(Degree) + 1];
        for (int node = 0; node < NodeCount; node++)
            counts[Degree(node)]++;
        return counts;
    }
}
