using System.Collections.Immutable;

namespace Sirkit.Compartments.Language;

/// <summary>A way of dividing people into groups, with its labels.</summary>
internal sealed record GroupIndex(string Name, IReadOnlyList<string> Labels)
{
    private readonly Dictionary<string, int> _places = Labels.Index().ToDictionary(label => label.Item, label => label.Index);

    public int? Find(string label) => _places.TryGetValue(label, out int place) ? place : null;
}

/// <summary>The indexes that something has, and so its members, numbered with the last index changing fastest.</summary>
internal sealed class Shape
{
    public const int MostMembers = 1_000_000;

    public Shape(IReadOnlyList<GroupIndex> indexes, Place place)
    {
        double size = indexes.Aggregate(1.0, (product, index) => product * index.Labels.Count);
        Indexes = indexes;
        Size =
            size <= MostMembers
                ? (int)size
                : throw new ModelError(place, $"This has more than {Prose.Count(MostMembers)} members. Use fewer or coarser groups.");
    }

    public IReadOnlyList<GroupIndex> Indexes { get; }

    public int Size { get; }

    public int[] Places(int member)
    {
        var places = new int[Indexes.Count];
        for (int axis = places.Length - 1; axis >= 0; axis--)
            (member, places[axis]) = Math.DivRem(member, Indexes[axis].Labels.Count);
        return places;
    }

    public string[] Labels(int member) => [.. Places(member).Select((place, axis) => Indexes[axis].Labels[place])];

    /// <summary>S[child], or S[child,north].</summary>
    public string Name(string family, int member) => Indexes.Count == 0 ? family : $"{family}[{string.Join(',', Labels(member))}]";

    /// <summary>The member that a name's subscripts pick out.</summary>
    public int Member(NameSyntax reference, Scope scope)
    {
        if (reference.Subscripts.Count != Indexes.Count)
            throw new ModelError(reference.Place, WrongSubscripts(reference));
        int member = 0;
        for (int axis = 0; axis < Indexes.Count; axis++)
            member = member * Indexes[axis].Labels.Count + scope.PlaceIn(Indexes[axis], reference.Subscripts[axis]);
        return member;
    }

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

/// <summary>The index variables in force, each at one label.</summary>
internal sealed class Scope(ImmutableStack<(string Name, GroupIndex Index, int Place)> variables)
{
    public static Scope Empty { get; } = new([]);

    /// <summary>Those that the variables stand at, the outermost first.</summary>
    public IEnumerable<string> Labels => variables.Reverse().Select(variable => variable.Index.Labels[variable.Place]);

    public Scope With(IReadOnlyList<string> names, Shape shape, int member)
    {
        var inner = variables;
        int[] places = shape.Places(member);
        for (int axis = 0; axis < places.Length; axis++)
            inner = inner.Push((names[axis], shape.Indexes[axis], places[axis]));
        return new Scope(inner);
    }

    public (GroupIndex Index, int Place)? Find(Token token)
    {
        foreach (var (name, index, place) in variables)
        {
            if (token.Is(name))
                return (index, place);
        }
        return null;
    }

    /// <summary>The label that a subscript stands for: a variable's, or else itself.</summary>
    public int PlaceIn(GroupIndex index, Token subscript)
    {
        if (Find(subscript) is { } variable)
        {
            if (!ReferenceEquals(variable.Index, index))
            {
                throw new ModelError(
                    subscript.Place,
                    $"{Prose.Quote(subscript.Text)} runs over {variable.Index.Name}, but {index.Name} is needed here."
                );
            }
            return variable.Place;
        }
        if (index.Find(subscript.Text) is { } place)
            return place;

        string hint = Prose.Suggest(subscript.Text, index.Labels);
        if (hint.Length == 0)
            hint = $" To run over it, write sum({subscript.Text} in {index.Name}, ...).";
        throw new ModelError(
            subscript.Place,
            $"{Prose.Quote(subscript.Text)} is neither a label of {index.Name} nor a variable here.{hint}"
        );
    }
}
