namespace Sirkit.Compartments.Language;

/// <summary>What a model's labels(...) asks for.</summary>
/// <param name="File">As the model names it.</param>
/// <param name="Index">The name of what it defines.</param>
internal sealed record LabelsRequest(string File, string Index)
{
    public string? Column { get; init; }

    public string? Sheet { get; init; }

    public string? Decimal { get; init; }

    public string? Encoding { get; init; }
}

/// <summary>The different labels in a file's column, in order, and the first line of each.</summary>
internal sealed record LabelList(string File, IReadOnlyList<string> Labels, int[] Lines)
{
    /// <summary>Of each, if the file has coordinates. One that is unknown is NaN.</summary>
    public Location[]? Locations { get; init; }

    /// <summary>Whether those are longitudes and latitudes.</summary>
    public bool IsInDegrees { get; init; }
}

/// <summary>Gives an index its labels.</summary>
internal static class IndexBinder
{
    private const string Usage = "labels(\"places.csv\", code)";

    public static GroupIndex Bind(IndexSyntax index, ModelFiles files)
    {
        if (index.Range is var (first, last))
            return OfRange(index.Name, first, last);
        if (index.File is { } call)
            return FromFile(index.Name, call, files);
        if (index.Labels.GroupBy(label => label.Text).FirstOrDefault(same => same.Count() > 1) is { } repeated)
            throw new ModelError(repeated.Last().Place, $"The label {Prose.Quote(repeated.Key)} is repeated.");
        return new GroupIndex(index.Name.Text, [.. index.Labels.Select(label => label.Text)]);
    }

    private static GroupIndex OfRange(Token name, int first, int last)
    {
        if (last < first || last - first >= Shape.MostMembers)
            throw new ModelError(name.Place, $"A range must rise, and may have up to {Prose.Count(Shape.MostMembers)} labels.");
        var numbers = Enumerable.Range(first, last - first + 1);
        return new GroupIndex(name.Text, [.. numbers.Select(number => Invariant($"{number}"))]) { First = first };
    }

    private static GroupIndex FromFile(Token name, CallSyntax call, ModelFiles files)
    {
        var request = Request(name, call);
        try
        {
            var list = files.ReadLabels?.Invoke(request)
                ?? throw new InputException("labels() reads a file. Read the model with ModelFile.Read.");
            return new GroupIndex(name.Text, list.Labels) { File = list };
        }
        catch (InputException error)
        {
            throw new ModelError(call.Arguments[0].Value.Place, error.Message);
        }
    }

    private static LabelsRequest Request(Token index, CallSyntax call)
    {
        if (call.Arguments is not [{ Name: null, Value: LiteralSyntax { Token: { Kind: TokenKind.Text } file } }, ..])
            throw new ModelError(call.Place, $"labels() takes a file's name in quotes, and a column, as in {Usage}.");
        var request = new LabelsRequest(file.Text, index.Text);
        HashSet<string> given = [];
        foreach (var (value, name, _) in call.Arguments.Skip(1))
        {
            string argument = name?.Text ?? "column";
            if (!given.Add(argument))
                throw new ModelError(value.Place, $"{argument} is given twice.");
            request = argument switch
            {
                "column" => request with { Column = GroupValues.Word(value) },
                "sheet" => request with { Sheet = GroupValues.Word(value) },
                "decimal" => request with { Decimal = GroupValues.Word(value) },
                "encoding" => request with { Encoding = GroupValues.Word(value) },
                _ => throw new ModelError(
                    name!.Place,
                    "After the file's name and the column, labels() takes sheet =, decimal = and encoding =."
                ),
            };
        }
        return request;
    }
}
