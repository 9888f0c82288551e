using System.Text.RegularExpressions;
using static Sirkit.Cli.CommandWords;

namespace Sirkit.Cli.Shards;

/// <summary>The shell script that submits a job array of shards, and a merge to follow it. It prints the jobs' numbers.</summary>
/// <param name="Name">Of both jobs.</param>
/// <param name="Folder">For the parts and logs.</param>
/// <param name="Command">The words of the single run.</param>
/// <param name="Shards">How many in all.</param>
/// <param name="Missing">Those to submit, rising.</param>
/// <param name="Options">The user's, for sbatch.</param>
internal sealed partial record SlurmScript(
    string Name,
    string Folder,
    string[] Command,
    int Shards,
    IReadOnlyList<int> Missing,
    string[] Options
)
{
    public const string ResultFile = "result.txt",
        MergeLog = "merge.log",
        SeedFile = "seed";

    private static readonly string[] OwnOptions =
    [
        "--array",
        "-a",
        "--wrap",
        "--job-name",
        "-J",
        "--output",
        "-o",
        "--error",
        "-e",
        "--chdir",
        "-D",
    ];

    /// <summary>One that was drawn, to be kept for a second try.</summary>
    public long? Seed { get; init; }

    private static string[] Program =>
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
            ? [Environment.ProcessPath!, typeof(SlurmScript).Assembly.Location]
            : [Environment.ProcessPath!];

    /// <summary>Splits at spaces outside quotes.</summary>
    public static IEnumerable<string> UserOptions(string text)
    {
        string[] words =
        [
            .. Words().Matches(text).Select(word => string.Concat(word.Groups["text"].Captures.Select(capture => capture.Value))),
        ];
        if (words is not [['-', ..], ..])
            throw Cli.Options.OptionFactory.Must("options, as in '--time=30 --mem=4G'", text);
        return
            words.Select(word => word is ['-', not '-', ..] ? word[..2] : word.Split('=')[0]).Intersect(OwnOptions).FirstOrDefault()
                is { } own
            ? throw new InputException($"cannot take {own}, which Sirkit sets itself.")
            : words;
    }

    public override string ToString()
    {
        if (Command.Concat(Options).Append(Folder).Any(word => word.Any(char.IsControl)) || Folder.Contains('\\', StringComparison.Ordinal))
        {
            throw new InputException(
                "--cluster cannot pass on a line break or other control character, nor a backslash in --parts. Take it out."
            );
        }

        int end = Array.IndexOf(Command, "--") is >= 0 and var place ? place : Command.Length;
        string shard = Invariant($"--shard \"$SLURM_ARRAY_TASK_ID/{Shards}\" --part {Quoted(Folder)}/\"$SLURM_ARRAY_TASK_ID\".part"),
            task = $"{Quoted([.. Program, .. Command[..end]])} {shard} {Quoted(Command[end..])}".TrimEnd(),
            merge = Quoted([.. Program, "merge", Folder, .. Command.Only(Outputs)]),
            logs = $"--output={Log(ResultFile)} --error={Log(MergeLog)}";
        string[] lines =
        [
            "#!/bin/sh",
            "set -e",
            $"cd {Quoted(Environment.CurrentDirectory)}",
            $"queued=$(squeue --noheader --me --name={Name} --format=%A)",
            "if [ -n \"$queued\" ]; then",
            $"    echo 'This run is still in the queue. Wait for it, or end it with: scancel --me --name={Name}' >&2",
            "    exit 1",
            "fi",
            $"mkdir -p {Quoted(Folder)}",
            .. Seed is { } seed ? [Invariant($"echo {seed} > {Quoted(Path.Combine(Folder, SeedFile))}")] : Array.Empty<string>(),
            .. Missing.Count == 0 ? [] : Submission("shards", $"--array={Ranges()} --output={Log("%a.log")}", task),
            .. Submission("merge", Missing.Count == 0 ? logs : $"--dependency=afterany:\"${{shards%%;*}}\" {logs}", merge),
        ];
        return string.Join('\n', lines) + "\n";
    }

    [GeneratedRegex("""(?:"(?<text>[^"]*)"|'(?<text>[^']*)'|(?<text>\S))+""")]
    private static partial Regex Words();

    private string Log(string file) => Quoted(Path.Combine(Folder.Replace("%", "%%", StringComparison.Ordinal), file));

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
