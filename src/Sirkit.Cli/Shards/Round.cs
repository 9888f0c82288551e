namespace Sirkit.Cli.Shards;

/// <summary>One round of a run on a cluster.</summary>
/// <param name="Number">From 1.</param>
/// <param name="Folder">For its parts and logs.</param>
/// <param name="Missing">The shards to submit, rising.</param>
internal sealed record Round(int Number, string Folder, IReadOnlyList<int> Missing)
{
    public bool IsDone => Missing.Count == 0;
}
