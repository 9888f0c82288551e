using static Sirkit.Cli.CommandWords;

namespace Sirkit.Cli.Shards;

/// <summary>The shell script that submits a job array of shards, and a merge to follow it. It prints the jobs' numbers.</summary>
/// <param name="Name">Of both jobs.</param>
/// <param name="Folder">For the parts and logs.</param>
/// <param name="Command">The words of the single run.</param>
/// <param name="Shards">How many in all.</param>
/// <param name="Missing">Those to submit, rising.</param>
internal sealed record SlurmScript(string Name, string Folder, string[] Command, int Shards, IReadOnlyList<int> Missing)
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
            $"mkdir -p {Quoted(Folder)}",
            .. Seed is { } seed ? [Invariant($"echo {seed} > {Quoted(Path.Combine(Folder, SeedFile))}")] : Array.Empty<string>(),
            .. Missing.Count == 0 ? [] : Freezing().Concat(Tasks()),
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

    private string[] Tasks()
    {
        int end = Array.IndexOf(Command, "--") is >= 0 and var place ? place : Command.Length;
        string shard = Invariant($"--shard \"$SLURM_ARRAY_TASK_ID/{Shards}\" --part {Quoted(Folder)}/\"$SLURM_ARRAY_TASK_ID\".part");
        string task =
            $"{Quoted([.. Program, .. Command[..end], "--frozen-inputs", Frozen.Folder])} {shard} {Quoted(Command[end..])}".TrimEnd();
        string cap = MostTasks is { } most ? Invariant($"%{most}") : "";
        return Submission("shards", $"--array={Ranges()}{cap} --output={Log("%a.log")}", task);
    }

    // Given several clusters, sbatch picks one and prints "number;cluster". The merge must follow the array there.
    private string[] Merge()
    {
        string command = Quoted([.. Program, "merge", Folder, .. Command.Only(Outputs)]);
        string logs = $"--output={Log(ResultFile)} --error={Log(MergeLog)}";
        if (Missing.Count == 0)
            return Submission("merge", logs, command);
        return
        [
            "case $shards in *\\;*) cluster=${shards#*;} ;; *) cluster= ;; esac",
            .. Submission("merge", $"--dependency=afterany:\"${{shards%%;*}}\" ${{cluster:+\"--clusters=$cluster\"}} {logs}", command),
        ];
    }

    // Slurm expands % in a log's whole path, the working folder included.
    private string Log(string file) => Quoted(Path.Combine(Path.GetFullPath(Folder).Replace("%", "%%", StringComparison.Ordinal), file));

    private string Ranges() =>
        string.Join(
            ',',
            Missing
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
