using System.Runtime.InteropServices;

namespace Sirkit.Networks;

/// <summary>Gathers named nodes and their edges. Nodes are numbered as they are first met.</summary>
internal sealed class NetworkBuilder
{
    private readonly TextCodes _names = new();
    private readonly List<int> _ends = [];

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

    public int Add(ReadOnlySpan<char> name) => _names.CodeOf(name);

    public void Add(ReadOnlySpan<char> first, ReadOnlySpan<char> second) => _ends.AddRange(Add(first), Add(second));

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
        return new ContactNetwork(nodes ?? Names.Count, CollectionsMarshal.AsSpan(_ends), cancellationToken)
        {
            Name = name,
            Names = Names,
            Notes = notes,
        };
    }
}
