namespace Sirkit.Compartments.Language;

/// <summary>Where a place is on a map.</summary>
internal readonly record struct Location(double X, double Y);

/// <summary>A way of dividing people into groups, with its labels.</summary>
internal sealed record GroupIndex(string Name, IReadOnlyList<string> Labels)
{
    private readonly Dictionary<string, int> _places = Labels.Index().ToDictionary(label => label.Item, label => label.Index);

    /// <summary>For a range, whose labels count as numbers, the first of them.</summary>
    public int? First { get; init; }

    /// <summary>The file that its labels came from, if any did.</summary>
    public LabelList? File { get; init; }

    private ILookup<string, int> Alike => field ??= Labels.Index().ToLookup(label => label.Item, label => label.Index, Spelling.Comparer);

    public int? Find(string label) => _places.TryGetValue(label, out int place) ? place : null;

    /// <summary>The labels that differ from a text in case or Unicode form at most.</summary>
    public IEnumerable<int> FindAlike(string label) => Alike[label];

    /// <summary>The label itself, or else the only one that is like it.</summary>
    public int? FindLoosely(string label) => Find(label) ?? (FindAlike(label).ToList() is [var only] ? only : null);
}

/// <summary>The indexes that something has, and so its members, numbered with the last index changing fastest.</summary>
internal sealed class Shape
{
    /// <summary>That can be gone through one by one.</summary>
    public const int MostMembers = 1_000_000;

    private readonly Place _place;

    public Shape(IReadOnlyList<GroupIndex> indexes, Place place)
    {
        double size = indexes.Aggregate(1.0, (product, index) => product * index.Labels.Count);
        _place = place;
        Indexes = indexes;
        Combinations = size <= 1e18 ? indexes.Aggregate(1L, (product, index) => product * index.Labels.Count) : throw TooLarge();
    }

    public IReadOnlyList<GroupIndex> Indexes { get; }

    /// <summary>The number of members, however many.</summary>
    public long Combinations { get; }

    /// <summary>The same, for whoever needs every one of them.</summary>
    /// <exception cref="ModelError">They are too many.</exception>
    public int Size => Combinations <= MostMembers ? (int)Combinations : throw TooLarge();

    public IEnumerable<long> Members => Enumerable.Range(0, Size).Select(member => (long)member);

    public int[] Places(long member)
    {
        var places = new int[Indexes.Count];
        for (int axis = places.Length - 1; axis >= 0; axis--)
        {
            places[axis] = (int)(member % Indexes[axis].Labels.Count);
            member /= Indexes[axis].Labels.Count;
        }
        return places;
    }

    public long MemberAt(ReadOnlySpan<int> places)
    {
        long member = 0;
        for (int axis = 0; axis < Indexes.Count; axis++)
            member = member * Indexes[axis].Labels.Count + places[axis];
        return member;
    }

    public string[] Labels(long member)
    {
        int[] places = Places(member);
        var labels = new string[places.Length];
        for (int axis = 0; axis < labels.Length; axis++)
            labels[axis] = Indexes[axis].Labels[places[axis]];
        return labels;
    }

    /// <summary>S[child], or S[child,north].</summary>
    public string Name(string family, long member) => Indexes.Count == 0 ? family : $"{family}[{string.Join(',', Labels(member))}]";

    /// <summary>The member that a name's subscripts pick out; null if one of them is past the first or the last label.</summary>
    public long? Member(NameSyntax reference, Scope scope)
    {
        if (reference.Subscripts.Count != Indexes.Count)
            throw new ModelError(reference.Place, WrongSubscripts(reference));
        long? member = 0;
        for (int axis = 0; axis < Indexes.Count; axis++)
        {
            var (token, offset) = reference.Subscripts[axis];
            int count = Indexes[axis].Labels.Count;
            int place = scope.PlaceIn(Indexes[axis], token) + offset;
            member = place >= 0 && place < count ? member * count + place : null;
        }
        return member;
    }

    /// <summary>The same where the subscripts must be labels.</summary>
    public long NamedMember(NameSyntax reference) =>
        Member(reference, Scope.Empty) ?? throw new ModelError(reference.Place, "This is past the index's first or last label.");

    private ModelError TooLarge() =>
        new(
            _place,
            $"This has more than {Prose.Count(MostMembers)} members. Use fewer or coarser groups; "
                + "or if most are 0, make it a multiple of a table with absent = 0."
        );

    private string WrongSubscripts(NameSyntax reference)
    {
        string name = reference.Name.Text;
        if (Indexes.Count == 0)
            return $"{Prose.Quote(name)} has no groups, so it takes no brackets.";
        string typical = $"{name}[{string.Join(", ", Indexes.Select(index => index.Name))}]";
        if (reference.Subscripts.Count > 0)
            return $"{typical} takes {Prose.Count(Indexes.Count, "subscript")}.";
        return $"{Prose.Quote(name)} has groups, as {typical}. Pick one in brackets, or add them up with sum().";
    }
}
