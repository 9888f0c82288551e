using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Schema;
using System.Text.Json.Serialization.Metadata;

namespace Sirkit.Reports.Json;

/// <summary>The JSON Schema of a result, from the same keys that <see cref="JsonTree"/> writes.</summary>
internal sealed class ResultSchema : IJsonTypeInfoResolver
{
    private readonly DefaultJsonTypeInfoResolver _usual = new();
    private readonly NullabilityInfoContext _nullability = new();

    /// <summary>Its references start from its own root.</summary>
    public static JsonObject Of(Type shape)
    {
        var options = new JsonSerializerOptions { TypeInfoResolver = new ResultSchema() };
        var exporter = new JsonSchemaExporterOptions { TransformSchemaNode = AllowUnknownNumbers };
        var schema = options.GetJsonSchemaAsNode(typeof(ReportJson<>).MakeGenericType(shape), exporter).AsObject();
        schema["type"] = "object";
        return schema;
    }

    public JsonTypeInfo? GetTypeInfo(Type type, JsonSerializerOptions options)
    {
        if (type.Assembly != typeof(ResultSchema).Assembly || type.IsArray)
            return _usual.GetTypeInfo(type, options);
        var contract = JsonTypeInfo.CreateJsonTypeInfo(type, options);
        AddKeys(contract, type, isAlwaysThere: true);
        return contract;
    }

    private static JsonNode AllowUnknownNumbers(JsonSchemaExporterContext context, JsonNode schema)
    {
        if (context.TypeInfo.Type == typeof(double))
            schema["type"] = new JsonArray("number", "null");
        return schema;
    }

    private void AddKeys(JsonTypeInfo contract, Type shape, bool isAlwaysThere)
    {
        if (shape.IsAssignableTo(typeof(StoredJson)))
            shape = shape.GenericTypeArguments[0];
        foreach (var key in JsonKey.Of(shape))
        {
            var type = key.Property.PropertyType;
            bool isNullable = _nullability.Create(key.Property).ReadState == NullabilityState.Nullable;
            if (key.IsInline)
            {
                AddKeys(contract, type, isAlwaysThere && !isNullable);
                continue;
            }
            var property = contract.CreateJsonPropertyInfo(type, key.Name);
            property.Get = key.Property.GetValue;
            property.Set = key.Property.SetValue;
            property.IsRequired = isAlwaysThere && !key.OmitsNull;
            if (!type.IsValueType)
            {
                property.IsGetNullable = isNullable && !key.OmitsNull;
                property.IsSetNullable = property.IsGetNullable;
            }
            contract.Properties.Add(property);
        }
    }
}
