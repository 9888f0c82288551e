using static Sirkit.Cli.CommandWords;

namespace Sirkit.Cli.Shards;

/// <summary>The shell script that submits a job array for each round of shards, and a merge to follow them. It prints the jobs' numbers.</summary>
/// <param name="Name">Of all the jobs.</param>
/// <param name="Folder">For the parts and logs.</param>
/// <param name="Command">The words of the single run.</param>
/// <param name="Shards">How many in all.</param>
/// <param name="Rounds">All of them, in order.</param>
internal sealed record SlurmScript(string Name, string Folder, string[] Command, int Shards, IReadOnlyList<Round> Rounds)
{
    public const string ResultFile = "result.txt";
    public const string MergeLog = "merge.log";
    public const string SeedFile = "seed";

    /// <summary>The user's, for sbatch.</summary>
    public string[] Options { get; init; } = [];

    /// <summary>One that was drawn, to be kept for a second try.</summary>
    public long? Seed { get; init; }

    /// <summary>The files that the command reads.</summary>
    public IReadOnlyList<string> Inputs { get; init; } = [];

    /// <summary>The most tasks that may run at once; null for no limit.</summary>
    public int? MostTasks { get; init; }

    /// <summary>The rounds that get a job array.</summary>
    public Round[] ToSubmit => [.. Rounds.Where(round => !round.IsDone)];

    private static string[] Program =>
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
            ? [Environment.ProcessPath!, typeof(SlurmScript).Assembly.Location]
            : [Environment.ProcessPath!];

    private FrozenInputs Frozen => new(Path.Combine(Folder, "inputs"));

    public override string ToString()
    {
        string wholeFolder = Path.GetFullPath(Folder);
        bool hasBackslash = wholeFolder.Replace(Path.DirectorySeparatorChar, '/').Contains('\\', StringComparison.Ordinal);
        if (Command.Concat(Options).Append(wholeFolder).Any(word => word.Any(char.IsControl)) || hasBackslash)
        {
            throw new InputException(
                "--cluster cannot pass on a line break or other control character, nor a backslash in the path of --parts. Take it out."
            );
        }

        string[] lines =
        [
            "#!/bin/sh",
            "set -e",
            $"cd {Quoted(Environment.CurrentDirectory)}",
            .. QueueCheck(),
            $"mkdir -p {Quoted(Rounds.Select(round => round.Folder))}",
            .. Seed is { } seed ? [Invariant($"echo {seed} > {Quoted(Path.Combine(Folder, SeedFile))}")] : Array.Empty<string>(),
            .. ToSubmit.Length == 0 ? [] : Freezing().Concat(ToSubmit.SelectMany(Tasks)),
            .. Merge(),
        ];
        return string.Join('\n', lines) + "\n";
    }

    // It looks in hidden partitions too, on the cluster that the jobs go to, and past any filter in the user's environment.
    private string[] QueueCheck()
    {
        string clusters = SbatchOptions.Clusters(Options) is { } named ? Quoted(named) : "\"${SBATCH_CLUSTERS:-}\"";
        return
        [
            $"clusters={clusters}",
            "unset SQUEUE_ACCOUNT SQUEUE_LICENSES SQUEUE_NAMES SQUEUE_PARTITION SQUEUE_QOS SQUEUE_STATES SQUEUE_USERS",
            $"queued=$(squeue --noheader --all --me ${{clusters:+\"--clusters=$clusters\"}} --name={Name} --format=job:%A)",
            "case $queued in *job:*)",
            $"    echo \"This run is still in the queue. Wait for it, or end it with: scancel --me ${{clusters:+--clusters=$clusters }}--name={Name}\" >&2",
            "    exit 1",
            "esac",
        ];
    }

    private IEnumerable<string> Freezing() =>
        Inputs.Select(path => $"cp -f -- {Quoted(path, Frozen.CopyOf(path))}").Prepend($"mkdir -p {Quoted(Frozen.Folder)}");

    private string[] Tasks(Round round)
    {
        int end = Array.IndexOf(Command, "--") is >= 0 and var place ? place : Command.Length;
        var after = Rounds.Take(round.Number - 1).SelectMany(earlier => new[] { "--after", earlier.Folder });
        string start = Quoted([.. Program, .. Command[..end], "--frozen-inputs", Frozen.Folder, .. after]);
        string shard = Invariant($"--shard \"$SLURM_ARRAY_TASK_ID/{Shards}\" --part {Quoted(round.Folder)}/\"$SLURM_ARRAY_TASK_ID\".part");
        string task = $"{start} {shard} {Quoted(Command[end..])}".TrimEnd();

        string cap = MostTasks is { } most ? Invariant($"%{most}") : "";
        string own = $"--array={Ranges(round.Missing)}{cap} --output={Log(round.Folder, "%a.log")}";
        return Following(ToSubmit.LastOrDefault(earlier => earlier.Number < round.Number), Variable(round), own, task);
    }

    private string[] Merge()
    {
        string command = Quoted([.. Program, "merge", Folder, .. Command.Only(Outputs)]);
        string logs = $"--output={Log(Folder, ResultFile)} --error={Log(Folder, MergeLog)}";
        return Following(ToSubmit.LastOrDefault(), "merge", logs, command);
    }

    // Given several clusters, sbatch picks one and prints "number;cluster". The next job must follow the array there.
    private string[] Following(Round? before, string variable, string own, string command)
    {
        if (before is null)
            return Submission(variable, own, command);
        string array = Variable(before);
        string dependency = $"--dependency=afterany:\"${{{array}%%;*}}\" ${{cluster:+\"--clusters=$cluster\"}}";
        return
        [
            $"case ${array} in *\\;*) cluster=${{{array}#*;}} ;; *) cluster= ;; esac",
            .. Submission(variable, $"{dependency} {own}", command),
        ];
    }

    private static string Variable(Round round) => round.Number == 1 ? "shards" : Invariant($"round{round.Number}");

    // Slurm expands % in a log's whole path, the working folder included.
    private static string Log(string folder, string file) =>
        Quoted(Path.Combine(Path.GetFullPath(folder).Replace("%", "%%", StringComparison.Ordinal), file));

    private static string Ranges(IReadOnlyList<int> shards) =>
        string.Join(
            ',',
            shards
                .Index()
                .GroupBy(each => each.Item - each.Index, each => each.Item)
                .Select(run => run.Count() == 1 ? Invariant($"{run.First()}") : Invariant($"{run.First()}-{run.Last()}"))
        );

    // Each job keeps to the processors that it was given, even where the cluster does not confine it.
    private string[] Submission(string variable, string own, string command) =>
        [
            $"{variable}() {{",
            $"    sbatch {Quoted([.. Options, "--parsable", $"--job-name={Name}"])} {own} <<'END'",
            "#!/bin/sh",
            "export DOTNET_PROCESSOR_COUNT=\"${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}\"",
            $"exec {command}",
            "END",
            "}",
            $"{variable}=$({variable})",
            $"echo \"${{{variable}%%;*}}\"",
        ];
}
