namespace Sirkit.Compartments.Language;

/// <summary>Writes "diffuse I over x @ d" as the flows that it stands for: I[x] -> I[x + 1] @ d * I[x], and the same to I[x - 1].</summary>
internal static class Diffusion
{
    public static string FamilyOf(string compartment) => $"diffusion of {compartment}";

    public static IEnumerable<FlowSyntax> Flows(DiffusionSyntax syntax, NameSyntax written, Symbol compartment, SymbolTable symbols)
    {
        if (syntax.Over.GroupBy(name => name.Text).FirstOrDefault(same => same.Count() > 1) is { } repeated)
            throw new ModelError(repeated.Last().Place, $"{Prose.Quote(repeated.Key)} is given twice.");
        var source = WithSubscripts(written, compartment);
        var rate = new BinarySyntax(new Token(TokenKind.Symbol, "*", syntax.Place), syntax.Rate, source);
        foreach (var name in syntax.Over)
        {
            int axis = AxisOf(name, compartment, symbols);
            foreach (int step in (int[])[1, -1])
            {
                var neighbour = source.Subscripts.Select((each, at) => at == axis ? each with { Offset = each.Offset + step } : each);
                var target = source with { Subscripts = [.. neighbour] };
                yield return new FlowSyntax(
                    syntax.Place,
                    FlowKind.Rate,
                    [new(source)],
                    [new(target)],
                    rate,
                    $"{syntax.Text} * {compartment.Name}"
                );
            }
        }
    }

    // Without subscripts, each index is its own variable.
    private static NameSyntax WithSubscripts(NameSyntax written, Symbol compartment)
    {
        if (written.Subscripts.Count > 0)
            return written;
        var indexes = compartment.Shape.Indexes;
        if (indexes.Distinct().Count() < indexes.Count || indexes.Any(index => index.Find(index.Name) is not null))
            throw new ModelError(written.Place, $"Give {compartment.Name} a variable for each index here, as in {compartment.Name}[a, b].");
        return written with { Subscripts = [.. indexes.Select(index => new Subscript(written.Name with { Text = index.Name }))] };
    }

    private static int AxisOf(Token name, Symbol compartment, SymbolTable symbols)
    {
        var index = symbols.Index(name);
        int[] axes = [.. compartment.Shape.Indexes.Index().Where(each => ReferenceEquals(each.Item, index)).Select(each => each.Index)];
        return axes is [var only]
            ? only
            : throw new ModelError(name.Place, $"{compartment.Name} must have the index {index.Name} just once to diffuse over it.");
    }
}
