using System.Globalization;
using System.Text.Json.Nodes;
using Sirkit.Households;

namespace Sirkit.Requests;

/// <summary>How values of one type are read from text, written as text, and described in a schema.</summary>
internal sealed class ValueForm(string placeholder, Func<string, object?> read, Func<JsonObject> schema)
{
    public string Placeholder => placeholder;

    /// <summary>The names that it takes, if it is one of a few.</summary>
    public IReadOnlyList<string> Choices { get; private init; } = [];

    /// <summary>For a value of the form NAME=VALUE, the schema of what follows the name.</summary>
    public Func<JsonObject>? NamedSchema { get; private init; }

    private Func<object?, string> Write { get; init; } = value => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";

    public static ValueForm Of(Type type, SettingAttribute about)
    {
        if (type == typeof(bool?))
            return Answer(about.MayBeUnknown);
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (type == typeof(string))
            return new("NAME", text => text, () => Typed("string"));
        if (type == typeof(bool))
            return Choice(["true", "false"], [true, false], () => Typed("boolean"));
        if (type == typeof(double))
            return new("X", text => SettingText.Number(text, about.Least, about.Most), () => Ranged("number", about));
        if (type == typeof(long))
            return new("N", text => Whole(text, about), () => Ranged("integer", about));
        if (type == typeof(int))
            return new("N", text => (int)Whole(text, about), () => Ranged("integer", about));
        return type.IsEnum ? Enumeration(type, about) : OwnType(type, about);
    }

    /// <exception cref="InputException">The text is not of this form.</exception>
    public object? Read(string text) => read(text);

    public string Text(object? value) => Write(value);

    public JsonObject Schema() => schema();

    private static ValueForm OwnType(Type type, SettingAttribute about)
    {
        if (type == typeof(ModelValue))
            return new("T", text => new ModelValue(text), () => Typed("number", "string"));
        if (type == typeof(Portion))
            return new("N|X%", Portion.Read, () => Typed("integer", "string"));
        if (type == typeof(SweptValues))
            return new("NAME=VALUES", SweptValues.Read, () => Typed("string")) { NamedSchema = OneOrMany };
        if (type == typeof(CountingPeriod))
            return new("[COLUMN=]X", CountingPeriod.Read, () => Typed("number", "string")) { NamedSchema = () => Typed("number") };
        if (type == typeof(HouseholdModel))
            return Choice([.. HouseholdModel.All.Select(model => model.Name)], [.. HouseholdModel.All]);
        if (type == typeof(KeyValuePair<string, string>))
            return Condition(about.Placeholder!);
        throw new NotSupportedException($"A setting cannot be a {type.Name}.");
    }

    private static long Whole(string text, SettingAttribute about) => SettingText.Whole(text, (long)about.Least, (long)about.Most);

    private static ValueForm Enumeration(Type type, SettingAttribute about)
    {
        Enum[] values = [.. Enum.GetValues(type).Cast<Enum>().Where(about.Offers)];
        return Choice([.. values.Select(value => Prose.Hyphenated(value))], values);
    }

    private static ValueForm Answer(bool allowsUnknown)
    {
        string[] names = allowsUnknown ? ["yes", "no", "unknown"] : ["yes", "no"];
        return Choice(names, [true, false, null], () =>
            new() { ["enum"] = new JsonArray([true, false, .. names.Select(name => JsonValue.Create(name))]) }
        );
    }

    private static ValueForm Choice(string[] names, object?[] values, Func<JsonObject>? schema = null)
    {
        object? Read(string text)
        {
            int index = Array.FindIndex(names, name => name.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase));
            return index >= 0
                ? values[index]
                : throw SettingText.Must(Prose.List(names, "or", most: 20), text, Prose.Suggest(text, names, quoted: false));
        }
        JsonObject Listed() => new() { ["enum"] = new JsonArray([.. names.Select(name => JsonValue.Create(name))]) };
        return new("NAME", Read, schema ?? Listed)
        {
            Choices = names,
            Write = value => names.ElementAtOrDefault(Array.IndexOf(values, value)) ?? Unlisted(value),
        };
    }

    private static ValueForm Condition(string form)
    {
        object Read(string text)
        {
            var (column, value) = SettingText.Pair(text, form);
            return KeyValuePair.Create(column, value);
        }
        return new(form, Read, () => Typed("string"))
        {
            NamedSchema = OneOrMany,
            Write = value => value is KeyValuePair<string, string> pair ? SettingText.Of(pair.Key, pair.Value) : "",
        };
    }

    private static string Unlisted(object? choice) => choice is Enum member ? Prose.Hyphenated(member) : $"{choice}";

    private static JsonObject OneOrMany()
    {
        var schema = Typed("array", "number", "string");
        schema["items"] = Typed("number", "string");
        return schema;
    }

    private static JsonObject Typed(params string[] types) =>
        new() { ["type"] = types is [var only] ? only : new JsonArray([.. types.Select(type => JsonValue.Create(type))]) };

    private static JsonObject Ranged(string type, SettingAttribute about)
    {
        var schema = Typed(type);
        schema["minimum"] = about.Least;
        if (about.Most < double.MaxValue)
            schema["maximum"] = about.Most;
        return schema;
    }
}
