namespace Sirkit.Compartments.Language;

/// <summary>Finds a member's value in a nested list, by position, or in a table, by label.</summary>
internal sealed class GroupValues(CheckedModel model, Func<string, int, ModelTable>? readTable)
{
    private readonly Dictionary<Symbol, ModelTable> _tables = [];

    public static Syntax FromList(Symbol symbol, int member)
    {
        var value = symbol.Syntax.Value;
        if (value is not ListSyntax)
            return value;
        foreach (var (index, place) in symbol.Shape.Indexes.Zip(symbol.Shape.Places(member)))
        {
            value =
                value is ListSyntax list && list.Items.Count == index.Labels.Count
                    ? list.Items[place]
                    : throw new ModelError(
                        value.Place,
                        $"A list of {index.Labels.Count} is needed here, one for each label of {index.Name}{(value is ListSyntax wrong ? $"; this has {wrong.Items.Count}" : "")}."
                    );
        }
        return value;
    }

    /// <summary>Null unless the symbol is given by a table.</summary>
    public double? FromTable(Symbol symbol, int member)
    {
        if (symbol.Syntax.Value is not CallSyntax { Function.Text: "table" } call || symbol.Shape.Indexes.Count == 0)
            return null;
        if (call.Arguments is not [{ Value: LiteralSyntax { Token: { Kind: TokenKind.Text } file } }])
            throw new ModelError(call.Place, "table() takes a file's name in quotes.");
        if (!_tables.TryGetValue(symbol, out var table))
        {
            _tables[symbol] = table = Read(file, symbol.Shape.Indexes.Count);
            if (table.Count > symbol.Shape.Size)
            {
                model.Warnings.Add(
                    $"{file.Text} has {Prose.Count(table.Count)} values, and {symbol.Name} uses {Prose.Count(symbol.Shape.Size)} of them; the other labels are not in its index."
                );
            }
        }
        string[] labels = symbol.Shape.Labels(member);
        return table.Find(labels)
            ?? throw new ModelError(
                file.Place,
                $"The table has no value for {Prose.List(labels.Select(Prose.Quote))}. Its labels must be those of the index."
            );
    }

    private ModelTable Read(Token file, int indexes)
    {
        try
        {
            return readTable?.Invoke(file.Text, indexes) ?? throw new InputException("This model was not given a way to read tables.");
        }
        catch (InputException error)
        {
            throw new ModelError(file.Place, error.Message);
        }
    }
}
