using System.Text.Json;
using System.Text.Json.Serialization;

namespace Sirkit.Data.Parts;

/// <param name="Path">As the command asked for it.</param>
/// <param name="Name">As messages call it.</param>
/// <param name="Sha256">Of its bytes.</param>
internal sealed record PartInput(string Path, string Name, string Sha256);

/// <summary>What a part says of itself, in its entry part.json.</summary>
/// <param name="Format">The version of the format.</param>
/// <param name="Sirkit">The version that wrote it.</param>
/// <param name="Shard">From 1.</param>
/// <param name="Shards">How many there are.</param>
/// <param name="Command">The words of the single run.</param>
/// <param name="Work">Those of them that bear on the numbers.</param>
/// <param name="Inputs">What it read.</param>
/// <param name="Round">From 1. Format 1 has no other.</param>
internal sealed partial record PartLabel(
    int Format,
    string Sirkit,
    int Shard,
    int Shards,
    string[] Command,
    string[] Work,
    PartInput[] Inputs,
    int Round = 1
)
{
    public const int CurrentFormat = Ensembles.Archive.CurrentFormat;
    public const int MostShards = 1000;

    public const string Entry = "part.json";

    /// <exception cref="JsonException">It is not a label.</exception>
    public static PartLabel Read(JsonElement json) => json.Deserialize(Context.Default.PartLabel) ?? throw new JsonException();

    public void Write(Stream stream) => JsonSerializer.Serialize(stream, this, Context.Default.PartLabel);

    /// <summary>Why it does not belong with another; null if it does.</summary>
    public string? Difference(PartLabel other)
    {
        if (!Work.SequenceEqual(other.Work))
            return $"its command is '{string.Join(' ', Work)}', not '{string.Join(' ', other.Work)}'";
        if (Shards != other.Shards)
            return $"it is one of {Prose.Count(Shards, "shard")}, not of {Prose.Count(other.Shards)}";
        if (Sirkit != other.Sirkit)
            return $"it was made by Sirkit {Sirkit}, not {other.Sirkit}";
        var changed = Inputs.Except(other.Inputs).Concat(other.Inputs.Except(Inputs)).FirstOrDefault();
        return changed is null ? null : $"it was made from another version of {changed.Name}";
    }

    [JsonSerializable(typeof(PartLabel))]
    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
        WriteIndented = true,
        NewLine = "\n",
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true
    )]
    private sealed partial class Context : JsonSerializerContext;
}
