using Sirkit.Reports.Description;

namespace Sirkit.Reports.Shards;

/// <summary>What a command says when it has no result of its own yet.</summary>
internal static class ShardReport
{
    public static Report Done(int shard, int shards, string part) =>
        new(Invariant($"Shard {shard}/{shards}"), "done")
        {
            Findings = ["When all are done, give their parts to sirkit merge."],
            Json = () =>
                new()
                {
                    ["shard"] = shard,
                    ["shards"] = shards,
                    ["part"] = part,
                },
        };

    /// <param name="submitted">The shards that were still to do.</param>
    /// <param name="shards">How many in all.</param>
    /// <param name="jobs">The array, if there is one, and the merge.</param>
    /// <param name="places">The folder of parts, and the files that the merge prints to.</param>
    /// <param name="seed">One that was drawn.</param>
    public static Report Submitted(
        IReadOnlyList<int> submitted,
        int shards,
        string[] jobs,
        (string Folder, string Result, string Log) places,
        long? seed
    ) =>
        new(
            "Slurm",
            submitted.Count == 0
                ? "every shard is done already"
                : $"{Prose.Count(submitted.Count)} of {Prose.Count(shards, "shard")} submitted as job {jobs[0]}"
        )
        {
            Findings =
            [
                $"The merge is job {jobs[^1]}. It prints to {places.Result}, with its warnings and errors in {places.Log}.",
                "If a task fails, its log is in the same folder, and this command run again redoes only what is missing.",
            ],
            Seed = seed,
            Json = () =>
                new()
                {
                    ["shards"] = shards,
                    ["submitted"] = JsonShapes.List(submitted, shard => shard),
                    ["array_job"] = submitted.Count == 0 ? null : jobs[0],
                    ["merge_job"] = jobs[^1],
                    ["parts"] = places.Folder,
                },
        };
}
