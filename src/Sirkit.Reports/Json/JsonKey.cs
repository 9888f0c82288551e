using System.Collections.Concurrent;
using System.Reflection;
using System.Text.Json;

namespace Sirkit.Reports.Json;

/// <summary>The keys of the property's value stand in its owner's object. If it is null they are left out.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class InlineAttribute : Attribute;

/// <summary>The key is left out where its value is null.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class OmitNullAttribute : Attribute;

/// <summary>A number that is whole is written as a count is, never with an exponent.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class InDigitsAttribute : Attribute;

/// <summary>A key of a result's JSON: a property of one of the classes whose names end in Json. Results and their schema both come from these.</summary>
internal sealed class JsonKey(PropertyInfo property)
{
    private static readonly ConcurrentDictionary<Type, JsonKey[]> Known = [];

    public PropertyInfo Property => property;

    public string Name { get; } = JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name);

    public bool IsInline { get; } = property.IsDefined(typeof(InlineAttribute));

    public bool OmitsNull { get; } = property.IsDefined(typeof(OmitNullAttribute));

    public bool IsInDigits { get; } = property.IsDefined(typeof(InDigitsAttribute));

    /// <summary>In the order in which they are declared.</summary>
    public static JsonKey[] Of(Type shape) => Known.GetOrAdd(shape, Read);

    private static JsonKey[] Read(Type shape) =>
        [
            .. shape
                .GetProperties(BindingFlags.Public | BindingFlags.Instance)
                .OrderBy(property => property.MetadataToken)
                .Select(property => new JsonKey(property)),
        ];
}
