using System.Text.Encodings.Web;
using System.Text.Json.Nodes;
using Sirkit.Requests;

namespace Sirkit.Cli.Shards;

/// <summary>What a command says when it has shared its work out, and so has no result of its own yet.</summary>
internal sealed class Notice(string headline, string[] findings, JsonObject facts, long? seed = null)
{
    public static Notice Done(int shard, int shards, string part) =>
        new(
            Invariant($"Shard {shard}/{shards}: done"),
            ["When all are done, give their parts to sirkit merge."],
            new()
            {
                ["shard"] = shard,
                ["shards"] = shards,
                ["part"] = part,
            }
        );

    /// <param name="script">What was submitted.</param>
    /// <param name="jobs">The array, if there is one, and the merge.</param>
    public static Notice Submitted(SlurmScript script, string[] jobs)
    {
        string In(string file) => Path.Combine(script.Folder, file);
        bool hasArray = script.Missing.Count > 0;
        string shards = script.Shards == 1 ? "1 shard" : Invariant($"{script.Shards:N0} shards");
        string headline = hasArray
            ? Invariant($"Slurm: {script.Missing.Count:N0} of {shards} submitted as job {jobs[0]}")
            : "Slurm: every shard is done already";
        string[] findings =
        [
            $"The merge is job {jobs[^1]}. It prints to {In(SlurmScript.ResultFile)}, with its warnings and errors in {In(SlurmScript.MergeLog)}.",
            "If a task fails, its log is in the same folder, and this command run again redoes only what is missing.",
        ];
        var facts = new JsonObject
        {
            ["shards"] = script.Shards,
            ["submitted"] = new JsonArray([.. script.Missing.Select(shard => JsonValue.Create(shard))]),
            ["array_job"] = hasArray ? jobs[0] : null,
            ["merge_job"] = jobs[^1],
            ["parts"] = script.Folder,
        };
        return new(headline, findings, facts, script.Seed);
    }

    public void Write(TextWriter output, bool asJson)
    {
        if (asJson)
        {
            output.Write(Json() + "\n");
            return;
        }
        foreach (string line in (string[])[headline, "", .. findings])
            output.WriteLine(Messages.Printable(line));
        if (seed is not null)
            output.WriteLine(Invariant($"Seed: {seed}"));
    }

    // It ends as a report's does.
    private string Json()
    {
        if (seed is not null)
            facts["seed"] = seed;
        facts["findings"] = new JsonArray([.. findings.Select(finding => JsonValue.Create(finding))]);
        facts["warnings"] = new JsonArray();
        return facts.ToJsonString(
            new()
            {
                WriteIndented = true,
                NewLine = "\n",
                Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
            }
        );
    }
}
