namespace Sirkit.Requests;

/// <summary>Gives a request's own result from the parts of its shards, which are read from the disk.</summary>
public sealed record MergeRequest : Request
{
    /// <summary>What each <c>Shard</c> wrote, in any order, or a folder of .part files.</summary>
    [Setting(
        "What each `shard` wrote, in any order, or a folder of .part files.",
        IsPositional = true,
        IsRequired = true,
        Placeholder = "PART"
    )]
    public required IReadOnlyList<string> Parts
    {
        get => field ?? [];
        init => field = SettingValues.Copy(value);
    }

    /// <summary>The most threads to use. It never changes a result.</summary>
    [ThreadsSetting]
    public int? Threads { get; init; }

    internal override Result Execute(Job job)
    {
        if (!job.ReadsTheDisk)
            throw new InputException("Parts are read from the disk, so they cannot be merged where files come from elsewhere.");
        using var parts = ShardParts.Open(Parts, job.CancellationToken);
        return parts.Merge(Threads, job);
    }
}
