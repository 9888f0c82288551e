using System.Text.Json.Nodes;
using Sirkit.Ensembles;

namespace Sirkit.Reports.Json;

/// <summary>JSON that is kept in place of the result behind it, as in a sweep or a shard's part.</summary>
internal abstract class StoredJson(Func<JsonObject> copy)
{
    public JsonObject Copy() => copy();
}

/// <summary>Stored JSON with the keys of <typeparamref name="TShape"/>.</summary>
internal sealed class StoredJson<TShape> : StoredJson
    where TShape : class
{
    /// <summary>Writes the shape out only when it is asked for.</summary>
    public StoredJson(TShape shape)
        : base(() => JsonTree.ObjectOf(shape)) { }

    /// <summary>Keeps nothing but the text.</summary>
    public StoredJson(string text)
        : base(() => JsonNode.Parse(text)!.AsObject()) { }

    private StoredJson(JsonObject tree)
        : base(() => tree.DeepClone().AsObject()) { }

    /// <summary>Writes the shape out now, and lets go of the result behind it.</summary>
    public StoredJson<TShape> Detached() => new(Copy());
}

internal static class StoredJsonArchive
{
    public static StoredJson<TShape> Json<TShape>(this Archive archive, StoredJson<TShape>? json)
        where TShape : class => new(archive.Text(json?.Copy().ToJsonString()));
}
