using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Sirkit.Estimation;

namespace Sirkit.Reports.Description;

/// <summary>The shapes that every command's JSON shares.</summary>
internal static class JsonShapes
{
    private static JsonTypeInfo<NumberList> NumberListType =>
        field ??= JsonMetadataServices.CreateValueInfo<NumberList>(
            new JsonSerializerOptions { TypeInfoResolver = JsonTypeInfoResolver.Combine() },
            new NumberListConverter()
        );

    /// <summary>What is unknown or infinite is null.</summary>
    public static JsonNode? Number(double? value) => value is { } number && double.IsFinite(number) ? JsonValue.Create(number + 0.0) : null;

    /// <summary>A list that is written straight from the array, since a node for each of a million numbers would be slow and large.</summary>
    public static JsonNode Numbers(double[] values) => JsonValue.Create(new NumberList(values), NumberListType)!;

    public static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> node) => new([.. items.Select(node)]);

    public static JsonObject Named<T>(IEnumerable<T> items, Func<T, string> name, Func<T, JsonNode?> node)
    {
        JsonObject named = [];
        foreach (var item in items)
            named.Add(name(item), node(item));
        return named;
    }

    public static JsonObject Parameters(IEnumerable<ProfiledEstimate> estimates) =>
        Named(estimates, each => each.Name, each => Estimate(each.Estimate));

    public static JsonObject Estimate(Estimate estimate) =>
        new()
        {
            ["estimate"] = Number(estimate.Value),
            ["se"] = Number(estimate.StandardError),
            ["lower"] = Number(estimate.Lower),
            ["upper"] = Number(estimate.Upper),
        };

    public static JsonObject Test(HypothesisTest test) =>
        new()
        {
            ["statistic"] = Number(test.Statistic),
            ["df"] = test.DegreesOfFreedom,
            ["p_value"] = Number(test.PValue),
        };

    private sealed record NumberList(double[] Values);

    private sealed class NumberListConverter : JsonConverter<NumberList>
    {
        public override NumberList Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            throw new NotSupportedException("Results are only written.");

        public override void Write(Utf8JsonWriter writer, NumberList value, JsonSerializerOptions options) =>
            writer.WriteRawValue(
                $"[{string.Join(", ", value.Values.Select(number => double.IsFinite(number) ? (number + 0.0).ToString("R", CultureInfo.InvariantCulture) : "null"))}]",
                skipInputValidation: true
            );
    }
}
