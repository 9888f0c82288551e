using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Sirkit.Reports.Description;
using Sirkit.Reports.Json;

namespace Sirkit.Requests;

/// <summary>Gathers the schemas of requests and their results into one document.</summary>
internal static class SchemaDocument
{
    public static string Of(IEnumerable<RequestKind> kinds)
    {
        JsonObject definitions = [];
        foreach (var kind in kinds.Distinct())
        {
            string name = kind.Name.Replace(' ', '_');
            definitions.Add($"{name}_request", Titled(RequestJson.Schema(kind), kind.Name, kind.Description));
            definitions.Add(
                $"{name}_result",
                Titled(Result(kind, $"#/$defs/{name}_result"), kind.Name, "Its result. Later versions may add keys.")
            );
        }
        var document = new JsonObject
        {
            ["$schema"] = "https://json-schema.org/draft/2020-12/schema",
            ["title"] = $"The requests and results of Sirkit {Provenance.Version}",
            ["$defs"] = definitions,
        };
        return document.ToJsonString(
                new()
                {
                    WriteIndented = true,
                    NewLine = "\n",
                    Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                }
            ) + "\n";
    }

    private static JsonObject Titled(JsonObject schema, string title, string description)
    {
        schema.Insert(0, "title", title);
        schema.Insert(1, "description", description);
        return schema;
    }

    private static JsonObject Result(RequestKind kind, string place)
    {
        if (kind.ResultJson is null)
            return new() { ["type"] = "object", ["$comment"] = "It is the result of the request that the shards shared." };
        var schema = ResultSchema.Of(kind.ResultJson);
        Rebase(schema, place);
        return schema;
    }

    // Makes the references within a schema start from its place in the document.
    private static void Rebase(JsonNode? node, string place)
    {
        if (node is not JsonObject schema)
            return;
        if (schema["$ref"]?.GetValueKind() == JsonValueKind.String)
            schema["$ref"] = place + schema["$ref"]!.GetValue<string>()[1..];
        foreach (var (_, child) in schema)
            Rebase(child, place);
    }
}
