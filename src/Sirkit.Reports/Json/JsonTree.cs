using System.Collections;
using System.Globalization;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace Sirkit.Reports.Json;

/// <summary>Turns the shapes of results into JSON. The serialiser could, but takes longer to start than a small command takes to run.</summary>
internal static class JsonTree
{
    private static JsonTypeInfo<NumberList> NumberListType =>
        field ??= JsonMetadataServices.CreateValueInfo<NumberList>(
            new JsonSerializerOptions { TypeInfoResolver = JsonTypeInfoResolver.Combine() },
            new NumberListConverter()
        );

    public static JsonObject ObjectOf(object shape)
    {
        JsonObject json = [];
        AddKeys(json, shape);
        return json;
    }

    /// <summary>An object with a key for each item.</summary>
    public static Dictionary<string, TValue> Named<T, TValue>(IEnumerable<T> items, Func<T, string> name, Func<T, TValue> value) =>
        items.ToDictionary(name, value);

    // What is unknown or infinite is null. Adding 0.0 turns -0 into 0.
    private static JsonNode? Of(object? value) =>
        value switch
        {
            null => null,
            string text => JsonValue.Create(text),
            bool flag => JsonValue.Create(flag),
            int count => JsonValue.Create(count),
            long count => JsonValue.Create(count),
            double number => double.IsFinite(number) ? JsonValue.Create(number + 0.0) : null,
            double[] numbers => JsonValue.Create(new NumberList(numbers), NumberListType),
            IDictionary named => ObjectOfEntries(named),
            IEnumerable items => new JsonArray([.. items.Cast<object?>().Select(Of)]),
            _ => ObjectOf(value),
        };

    private static JsonObject ObjectOfEntries(IDictionary named)
    {
        JsonObject json = [];
        foreach (DictionaryEntry entry in named)
            json.Add((string)entry.Key, Of(entry.Value));
        return json;
    }

    private static void AddKeys(JsonObject json, object shape)
    {
        if (shape is StoredJson stored)
        {
            MoveKeys(stored.Copy(), json);
            return;
        }
        foreach (var key in JsonKey.Of(shape.GetType()))
        {
            object? value = key.Property.GetValue(shape, BindingFlags.DoNotWrapExceptions, binder: null, index: null, culture: null);
            if (value is null && (key.IsInline || key.OmitsNull))
                continue;
            if (key.IsInDigits && value is double number and < long.MaxValue && double.IsInteger(number))
                value = (long)number;
            if (key.IsInline)
                AddKeys(json, value!);
            else
                json.Add(key.Name, Of(value));
        }
    }

    // A node can have only one parent.
    private static void MoveKeys(JsonObject from, JsonObject to)
    {
        var entries = from.ToList();
        from.Clear();
        foreach (var (name, node) in entries)
            to.Add(name, node);
    }

    // It is written straight from the array, since a node for each of a million numbers would be slow and large.
    private sealed record NumberList(double[] Values);

    private sealed class NumberListConverter : JsonConverter<NumberList>
    {
        public override NumberList Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            throw new NotSupportedException("Results are only written.");

        public override void Write(Utf8JsonWriter writer, NumberList value, JsonSerializerOptions options) =>
            writer.WriteRawValue($"[{string.Join(", ", value.Values.Select(Text))}]", skipInputValidation: true);

        private static string Text(double number) =>
            double.IsFinite(number) ? (number + 0.0).ToString("R", CultureInfo.InvariantCulture) : "null";
    }
}
