using System.Globalization;

namespace Sirkit.Compartments.Language;

/// <summary>Finds a member's value in a nested list, by position, or in a table, by label.</summary>
internal sealed class GroupValues(CheckedModel model, Func<TableRequest, ModelTable>? readTable)
{
    private readonly Dictionary<Place, (ModelTable Table, double? Absent, Place Place)> _tables = [];

    public static Syntax FromList(Symbol symbol, long member)
    {
        var value = symbol.Syntax.Value;
        if (value is not ListSyntax)
            return value;
        foreach (var (index, place) in symbol.Shape.Indexes.Zip(symbol.Shape.Places(member)))
        {
            string Needed() => $"A list of {index.Labels.Count} is needed here, one for each label of {index.Name}";
            if (value is not ListSyntax list)
                throw new ModelError(value.Place, $"{Needed()}.");
            if (list.Items.Count != index.Labels.Count)
                throw new ModelError(value.Place, $"{Needed()}; this has {list.Items.Count}.");
            value = list.Items[place];
        }
        return value;
    }

    /// <summary>Null unless the symbol is given by a table.</summary>
    public double? FromTable(Symbol symbol, long member)
    {
        if (TableOf(symbol) is not var (table, absent, place))
            return null;
        string[] labels = symbol.Shape.Labels(member);
        return table.Find(labels)
            ?? absent
            ?? throw new ModelError(
                place,
                $"The table has no value for {Prose.List(labels.Select(Prose.Quote))}. Its labels must be those of the index; "
                    + "if what it does not list is 0, add absent = 0."
            );
    }

    /// <summary>The places of the cells that a symbol's table lists, if all the others are 0; otherwise null.</summary>
    public List<int[]>? Listed(Symbol symbol)
    {
        if (TableOf(symbol) is not (var table, 0, _))
            return null;
        IEnumerable<int[]> PlacesOf(IReadOnlyList<string> labels)
        {
            IEnumerable<int[]> cells =
            [
                [],
            ];
            foreach (var (label, index) in labels.Zip(symbol.Shape.Indexes))
                cells = cells.SelectMany(_ => index.FindAlike(label), (before, place) => (int[])[.. before, place]);
            return cells;
        }
        return [.. table.Labels.Where(labels => labels.Count == symbol.Shape.Indexes.Count).SelectMany(PlacesOf)];
    }

    public static bool IsTable(Symbol symbol) =>
        symbol.Syntax.Value is CallSyntax { Function.Text: "table" } && symbol.Shape.Indexes.Count > 0;

    private (ModelTable Table, double? Absent, Place Place)? TableOf(Symbol symbol)
    {
        if (!IsTable(symbol))
            return null;
        var call = (CallSyntax)symbol.Syntax.Value;
        if (_tables.TryGetValue(call.Place, out var known))
            return known;
        var request = Request(symbol, call);
        var place = call.Arguments[0].Value.Place;
        return _tables[call.Place] = (Read(symbol, request, place), request.Absent, place);
    }

    private static TableRequest Request(Symbol symbol, CallSyntax call)
    {
        if (call.Arguments is not [{ Name: null, Value: LiteralSyntax { Token: { Kind: TokenKind.Text } file } }, ..])
            throw new ModelError(call.Place, "table() takes a file's name in quotes.");
        var indexes = symbol.Shape.Indexes.Zip(symbol.Syntax.Ranges, (index, range) =>
            new TableIndex(index.Name, range.Variable.Text, index.Labels)
        );
        var request = new TableRequest(file.Text, symbol.Name, [.. indexes]);
        HashSet<string> given = [];
        foreach (var (value, name, _) in call.Arguments.Skip(1))
        {
            if (name is { } repeated && !given.Add(repeated.Text))
                throw new ModelError(repeated.Place, $"{repeated.Text} is given twice.");
            request = name?.Text switch
            {
                "column" => request with { Column = Word(value) },
                "sheet" => request with { Sheet = Word(value) },
                "decimal" => request with { Decimal = Word(value) },
                "encoding" => request with { Encoding = Word(value) },
                "absent" => request with { Absent = Number(value) },
                _ => throw new ModelError(
                    name?.Place ?? value.Place,
                    "After the file's name, table() takes column =, absent =, sheet =, decimal = and encoding =."
                ),
            };
        }
        return request;
    }

    public static string Word(Syntax value) =>
        value switch
        {
            LiteralSyntax literal => literal.Token.Text,
            NameSyntax { Subscripts: [] } name => name.Name.Text,
            _ => throw new ModelError(value.Place, "Write this as one word, or in quotes."),
        };

    private static double Number(Syntax value) =>
        value switch
        {
            LiteralSyntax { Token.Kind: TokenKind.Number } literal => double.Parse(literal.Token.Text, CultureInfo.InvariantCulture),
            NegationSyntax negation => -Number(negation.Operand),
            _ => throw new ModelError(value.Place, "absent takes a number, as in absent = 0."),
        };

    private ModelTable Read(Symbol symbol, TableRequest request, Place place)
    {
        try
        {
            var table = readTable?.Invoke(request) ?? throw new InputException("This model was not given a way to read tables.");
            WarnOfOtherLabels(symbol, request, table);
            return table;
        }
        catch (InputException error)
        {
            throw new ModelError(place, error.Message);
        }
    }

    // Where absent values are allowed, a misspelt label would otherwise pass for one.
    private void WarnOfOtherLabels(Symbol symbol, TableRequest request, ModelTable table)
    {
        IEnumerable<string> Strangers(IReadOnlyList<string> labels) =>
            labels.Zip(request.Indexes).Where(each => each.Second.CountAmong([each.First]) == 0).Select(each => each.First);
        int unused = table.Labels.Count(labels => Strangers(labels).Any());
        if (unused == 0)
            return;
        var mentions = table.Labels.SelectMany(Strangers, (labels, stranger) => (Label: stranger, Where: table.WhereIs(labels)));
        string strangers = Prose.List(
            mentions.DistinctBy(each => each.Label).Select(each => Prose.Quote(each.Label) + each.Where),
            most: 4
        );
        if (unused == table.Count)
            throw new InputException($"None of the table's labels, such as {strangers}, is one of the index. Spell them alike.");
        model.Warnings.Add(
            $"{request.File} has {Prose.Count(table.Count)} values, and {symbol.Name} uses {Prose.Count(table.Count - unused)} of them; "
                + $"the other labels are not in its index: {strangers}."
        );
    }
}
