using System.Text.Json;
using System.Text.Json.Nodes;

namespace Sirkit.Requests;

/// <summary>A request as JSON: an object with a key for each setting. Its values are turned into the texts that a command line would give.</summary>
internal static class RequestJson
{
    private const string NotUnicode = "The request has a text that is not valid Unicode.";

    /// <exception cref="InputException">It is not such an object.</exception>
    public static List<KeyValuePair<string, string>> Texts(RequestKind kind, string json)
    {
        using var document = Parse(json);
        if (document.RootElement.ValueKind != JsonValueKind.Object)
            throw new InputException("A request must be a JSON object, with a key for each setting.");
        List<KeyValuePair<string, string>> texts = [];
        try
        {
            foreach (var entry in document.RootElement.EnumerateObject())
                texts.AddRange(Texts(kind.SettingNamed(entry.Name), entry.Value).Select(text => KeyValuePair.Create(entry.Name, text)));
        }
        catch (InvalidOperationException error)
        {
            throw new InputException(NotUnicode, error);
        }
        return texts;
    }

    public static JsonObject Schema(RequestKind kind)
    {
        JsonObject properties = [];
        foreach (var setting in kind.Settings)
        {
            var schema = Schema(setting);
            schema.Insert(0, "description", setting.Description);
            properties.Add(setting.Name, schema);
        }
        var required = kind.Settings.Where(setting => setting.IsRequired).Select(setting => JsonValue.Create(setting.Name));
        return new()
        {
            ["type"] = "object",
            ["properties"] = properties,
            ["required"] = new JsonArray([.. required]),
            ["additionalProperties"] = false,
        };
    }

    private static JsonDocument Parse(string json)
    {
        try
        {
            return JsonDocument.Parse(json);
        }
        catch (ArgumentException error) when (error is not ArgumentNullException)
        {
            throw new InputException(NotUnicode, error);
        }
        catch (JsonException error)
        {
            throw new InputException(
                Invariant($"The request is not JSON: see line {error.LineNumber + 1}, near character {error.BytePositionInLine + 1}."),
                error
            );
        }
    }

    private static JsonObject Schema(Setting setting)
    {
        static JsonObject Named(JsonObject values) => new() { ["type"] = "object", ["additionalProperties"] = values };
        var form = setting.Form;
        if (!setting.IsCollection)
            return form.Schema();
        if (setting.IsDictionary)
            return Named(form.Schema());
        JsonArray forms = [form.Schema(), new JsonObject { ["type"] = "array", ["items"] = form.Schema() }];
        if (form.NamedSchema is { } named)
            forms.Add((JsonNode)Named(named()));
        return new() { ["anyOf"] = forms };
    }

    private static IEnumerable<string> Texts(Setting setting, JsonElement value)
    {
        bool takesNames = setting.IsDictionary || setting.Form.NamedSchema is not null;
        return value.ValueKind switch
        {
            JsonValueKind.Null => [],
            JsonValueKind.Object when takesNames => value.EnumerateObject().SelectMany(entry => NamedTexts(setting, entry)),
            JsonValueKind.Array when setting.IsRepeatable => Items(setting, value),
            JsonValueKind.Array when setting.IsCollection => value.GetArrayLength() == 0
                ? []
                : [Joined(setting, [.. Items(setting, value)])],
            _ => [Text(setting, value)],
        };
    }

    // A sweep lists its values in one text. Any other name is given again for each.
    private static IEnumerable<string> NamedTexts(Setting setting, JsonProperty entry)
    {
        string[] values = entry.Value.ValueKind == JsonValueKind.Array ? [.. Items(setting, entry.Value)] : [Text(setting, entry.Value)];
        if (values.Length == 0)
            throw new InputException($"{setting.Mention} gives no value for {Prose.Quote(entry.Name)}.");
        if (setting.Name == "sweep" && entry.Value.ValueKind == JsonValueKind.Array)
            values = [Joined(setting, values)];
        return values.Select(value => SettingText.Of(entry.Name, value));
    }

    private static string Joined(Setting setting, string[] items) =>
        Array.Find(items, item => item.AsSpan().ContainsAny(',', ':')) is { } several
            ? throw new InputException(
                $"{setting.Mention} takes one number for each item of a list, with a decimal point, not {Prose.Quote(several)}."
            )
            : string.Join(',', items);

    private static IEnumerable<string> Items(Setting setting, JsonElement array) =>
        array.EnumerateArray().Select(item => Text(setting, item));

    private static string Text(Setting setting, JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.String => value.GetString()!,
            JsonValueKind.Number => value.GetRawText(),
            JsonValueKind.True or JsonValueKind.False when setting.Form.Choices.Count > 0 => setting.Form.Text(value.GetBoolean()),
            _ => throw new InputException($"{setting.Mention} cannot be {Prose.Quote(value.GetRawText())}. {setting.Description}"),
        };
}
