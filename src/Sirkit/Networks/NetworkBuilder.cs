using System.Runtime.InteropServices;
using Sirkit.Networks.Contacts;

namespace Sirkit.Networks;

/// <summary>What a list says of its contacts besides who had them. The numbers are in the order of its rows.</summary>
internal sealed record ContactDetails
{
    public bool IsDirected { get; init; }

    public List<double>? Weights { get; init; }

    /// <summary>From the first.</summary>
    public List<double>? Times { get; init; }

    public ContactClock? Clock { get; init; }
}

/// <summary>Gathers named nodes and their edges. Nodes are numbered as they are first met.</summary>
internal sealed class NetworkBuilder
{
    private readonly TextCodes _names = new();
    private readonly List<int> _ends = [];
    private string[] _others = [];

    public IReadOnlyList<string> Names => _names.Texts;

    /// <summary>Whether there are many edges, and yet nobody comes first in one and second in another.</summary>
    public bool HasTwoSides
    {
        get
        {
            var isFirst = new bool[Names.Count];
            for (int end = 0; end < _ends.Count; end += 2)
                isFirst[_ends[end]] = true;
            return isFirst.AsSpan().Count(true) >= 20 && !_ends.Where((_, end) => end % 2 == 1).Any(node => isFirst[node]);
        }
    }

    public IReadOnlyList<string> Aliases { get; set; } = [];

    public ContactDetails Details { get; set; } = new();

    public void Expect(int edges) => _ends.EnsureCapacity(2 * edges);

    public void Add(int first, int second) => _ends.AddRange(first, second);

    public int Add(ReadOnlySpan<char> name) => _names.CodeOf(name);

    public void Add(ReadOnlySpan<char> first, ReadOnlySpan<char> second) => _ends.AddRange(Add(first), Add(second));

    /// <summary>Adds those of some people whom nothing has named yet, and warns of them, since a misspelt name would be one.</summary>
    public IEnumerable<string> AddOthers(IReadOnlyList<string> people)
    {
        if (people.Count == 0)
            return [];
        _others = [.. people.ExceptBy(Names.Concat(Aliases).Select(Spelling.Decomposed), Spelling.Decomposed)];
        Array.ForEach(_others, name => Add(name));
        return _others.Length == 0
            ? []
            :
            [
                $"Of those in `nodes_file`, the network does not name {Prose.List(_others.Select(Prose.Quote), most: 5)}. They are taken to have no contacts.",
            ];
    }

    /// <param name="name">What messages call it.</param>
    /// <param name="notes">Warnings from reading it.</param>
    /// <param name="nodes">The number in all, if there are more than were named.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public ContactNetwork Build(string name, IReadOnlyList<string> notes, int? nodes, CancellationToken cancellationToken)
    {
        if (Names.Count == 0)
            throw new InputException($"{name}: There are no edges.");
        if (nodes < Names.Count)
            throw new InputException($"{name} names {Prose.Count(Names.Count)} nodes, so `nodes` cannot be {Prose.Count(nodes.Value)}.");
        int people = nodes ?? Names.Count;
        var ends = CollectionsMarshal.AsSpan(_ends);
        if (Details is { IsDirected: false, Weights: null, Times: null })
        {
            return new ContactNetwork(people, ends, cancellationToken)
            {
                Name = name,
                Names = Names,
                Aliases = Aliases,
                Others = _others,
                Notes = notes,
            };
        }

        List<string> all = [.. notes];
        var builder = new RouteBuilder(people, ends, CollectionsMarshal.AsSpan(Details.Weights), cancellationToken);
        var routes = Details.Times is null ? Lasting(builder, all) : Timed(builder, all);
        return new ContactNetwork(people, ends, cancellationToken)
        {
            Name = name,
            Names = Names,
            Aliases = Aliases,
            Others = _others,
            Notes = all,
            Routes = routes,
            IsDirected = Details.IsDirected,
            Clock = Details.Clock,
            Repeats = Details is { Weights: null, Times: null } ? CountContacts() - routes.Count : 0,
        };
    }

    // Those that are not loops.
    private int CountContacts() => Enumerable.Range(0, _ends.Count / 2).Count(edge => _ends[2 * edge] != _ends[2 * edge + 1]);

    private Routes Lasting(RouteBuilder builder, List<string> notes)
    {
        var routes = builder.Lasting(isDirected: true);
        int edges = routes.Count;
        if (!Details.IsDirected && routes.Count > 0 && RouteBuilder.AreSymmetric(routes))
        {
            notes.Add("Every edge is listed both ways with the same weight, so it counts once.");
        }
        else if (!Details.IsDirected)
        {
            routes = builder.Lasting(isDirected: false);
            edges = routes.Count / 2;
        }
        if (Details.Weights is not null && CountContacts() - edges is > 0 and var repeats)
            notes.Add($"Where a pair is listed again, its weights are added up. That is so in {Prose.Count(repeats, "row")}.");
        return routes;
    }

    private Routes Timed(RouteBuilder builder, List<string> notes)
    {
        var routes = builder.Timed(Details.IsDirected, CollectionsMarshal.AsSpan(Details.Times), out int repeats);
        if (repeats > 0)
        {
            string rows = Prose.Count(Details.IsDirected ? repeats : repeats / 2, "row repeats", "rows repeat");
            notes.Add(
                $"{rows} a contact of the same two people at the same time, and each counts.{(Details.IsDirected ? "" : " If every contact is listed both ways, give `directed`.")}"
            );
        }
        return routes;
    }
}
