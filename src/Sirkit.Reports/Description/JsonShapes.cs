using System.Text.Json.Nodes;
using Sirkit.Estimation;

namespace Sirkit.Reports.Description;

/// <summary>The shapes that every command's JSON shares.</summary>
internal static class JsonShapes
{
    /// <summary>What is unknown or infinite is null.</summary>
    public static JsonNode? Number(double? value) => value is { } number && double.IsFinite(number) ? JsonValue.Create(number + 0.0) : null;

    public static JsonArray Numbers(IEnumerable<double> values) => List(values, value => Number(value));

    public static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> node) => new([.. items.Select(node)]);

    public static JsonObject Named<T>(IEnumerable<T> items, Func<T, string> name, Func<T, JsonNode?> node)
    {
        JsonObject named = [];
        foreach (var item in items)
            named.Add(name(item), node(item));
        return named;
    }

    public static JsonObject Parameters(IEnumerable<ProfiledEstimate> estimates) => Named(estimates, each => each.Name, each => new JsonObject
    {
        ["estimate"] = Number(each.Estimate.Value),
        ["se"] = Number(each.Estimate.StandardError),
        ["lower"] = Number(each.Estimate.Lower),
        ["upper"] = Number(each.Estimate.Upper),
    });

    public static JsonObject Test(HypothesisTest test) => new()
    {
        ["statistic"] = Number(test.Statistic),
        ["df"] = test.DegreesOfFreedom,
        ["p_value"] = Number(test.PValue),
    };
}
