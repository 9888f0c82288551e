using System.Text.Encodings.Web;
using System.Text.Json.Nodes;
using Sirkit.Requests;

namespace Sirkit.Cli.Shards;

/// <summary>What a command says when it has shared its work out, and so has no result of its own yet.</summary>
internal sealed class Notice(string headline, string[] findings, JsonObject facts, long? seed = null)
{
    public static Notice Done(int shard, int shards, string part, int rounds) =>
        new(
            Invariant($"Shard {shard}/{shards}: done"),
            ["When all are done, give their parts to sirkit merge.", .. rounds == 1 ? [] : new[] { RoundsAdvice(rounds) }],
            new()
            {
                ["shard"] = shard,
                ["shards"] = shards,
                ["part"] = part,
            }
        );

    /// <param name="script">What was submitted.</param>
    /// <param name="jobs">The arrays, if there are any, and the merge.</param>
    public static Notice Submitted(SlurmScript script, string[] jobs)
    {
        string In(string file) => Path.Combine(script.Folder, file);
        var arrays = script.ToSubmit.Zip(jobs).ToDictionary();
        string shards = script.Shards == 1 ? "1 shard" : Invariant($"{script.Shards:N0} shards");
        string Submission(Round round)
        {
            string ofRound = script.Rounds.Count == 1 ? "" : Invariant($" of round {round.Number}");
            return Invariant($"{round.Missing.Count:N0} of {shards}{ofRound} submitted as job {arrays[round]}");
        }
        JsonObject RoundJson(Round round) =>
            new()
            {
                ["round"] = round.Number,
                ["submitted"] = MissingJson(round),
                ["array_job"] = arrays.GetValueOrDefault(round),
            };

        string headline =
            arrays.Count > 0 ? $"Slurm: {string.Join("; ", script.ToSubmit.Select(Submission))}" : "Slurm: every shard is done already";
        string logs = script.Rounds.Count == 1 ? "the same folder" : "its round's folder there";
        string[] findings =
        [
            $"The merge is job {jobs[^1]}. It prints to {In(SlurmScript.ResultFile)}, with its warnings and errors in {In(SlurmScript.MergeLog)}.",
            $"If a task fails, its log is in {logs}, and this command run again redoes only what is missing.",
        ];
        var facts = new JsonObject
        {
            ["shards"] = script.Shards,
            ["submitted"] = MissingJson(script.Rounds[0]),
            ["array_job"] = arrays.GetValueOrDefault(script.Rounds[0]),
            ["rounds"] = new JsonArray([.. script.Rounds.Select(RoundJson)]),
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

    private static string RoundsAdvice(int rounds) =>
        Invariant(
            $"Shards can share {rounds} rounds of this work, if each later one is given the earlier ones' parts with --after. The merge does what is left."
        );

    private static JsonArray MissingJson(Round round) => new([.. round.Missing.Select(shard => JsonValue.Create(shard))]);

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
