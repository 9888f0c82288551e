namespace Sirkit.Compartments.Language;

/// <summary>What index variables mean outside brackets.</summary>
internal static class Labels
{
    /// <summary>Whether a comparison such as a == b or a != child holds; null if it is no comparison of labels.</summary>
    public static bool? Compare(BinarySyntax binary, Scope scope)
    {
        if (binary.Operator.Text is not ("==" or "!=") || Plain(binary.Left) is not { } left || Plain(binary.Right) is not { } right)
            return null;
        if ((scope.Find(left) ?? scope.Find(right)) is not { } variable)
            return null;

        // A range's labels are compared with other names as numbers, but one that is written out must be among them.
        bool areNames = left.Kind == TokenKind.Name && right.Kind == TokenKind.Name;
        bool shareIndex = ReferenceEquals(scope.Find(left)?.Index, scope.Find(right)?.Index);
        if (variable.Index.First is not null && areNames && !shareIndex)
            return null;

        bool isSame = scope.PlaceIn(variable.Index, left) == scope.PlaceIn(variable.Index, right);
        return binary.Operator.Text == "==" ? isSame : !isSame;
    }

    /// <summary>For a name that the model defines, which wins over a range's variable of the same name.</summary>
    public static void WarnIfHidden(CheckedModel model, NameSyntax name, Scope scope)
    {
        if (name.Subscripts.Count > 0 || scope.Find(name.Name) is not ({ First: not null } index, _))
            return;
        string word = name.Name.Text;
        model.WarnOnce(
            Invariant(
                $"On line {name.Place.Line}, {word} runs over {index.Name}, but outside brackets it is what the model defines as {word}. Rename one of them."
            )
        );
    }

    private static Token? Plain(Syntax side) =>
        side switch
        {
            LiteralSyntax literal => literal.Token,
            NameSyntax { Subscripts: [] } name => name.Name,
            _ => null,
        };
}
