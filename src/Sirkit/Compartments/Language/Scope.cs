using System.Collections.Immutable;

namespace Sirkit.Compartments.Language;

/// <summary>The index variables in force, each at one label.</summary>
internal sealed class Scope(ImmutableStack<(string Name, GroupIndex Index, int Place)> variables)
{
    public static Scope Empty { get; } = new([]);

    /// <summary>Those that the variables stand at, the outermost first.</summary>
    public IEnumerable<string> Labels => variables.Reverse().Select(variable => variable.Index.Labels[variable.Place]);

    public Scope With(IReadOnlyList<string> names, Shape shape, long member)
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
        if (index.First is not null && subscript.Kind == TokenKind.Number)
            hint = $" It runs from {index.Labels[0]} to {index.Labels[^1]}.";
        else if (hint.Length == 0 && subscript.Kind == TokenKind.Name)
            hint = $" To run over it, write sum({subscript.Text} in {index.Name}, ...).";
        throw new ModelError(
            subscript.Place,
            $"{Prose.Quote(subscript.Text)} is neither a label of {index.Name} nor a variable here.{hint}"
        );
    }
}
