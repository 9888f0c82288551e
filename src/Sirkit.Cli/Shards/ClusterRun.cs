using System.ComponentModel;
using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using Sirkit.Data.Parts;
using Sirkit.Reports;
using Sirkit.Reports.Shards;

namespace Sirkit.Cli.Shards;

/// <summary>A command as shards on a cluster: its folder, the shards that are still to do, and their submission.</summary>
internal sealed class ClusterRun
{
    private readonly SlurmScript _script;

    /// <param name="call">The command line, which has been rehearsed.</param>
    /// <param name="label">Gives the label that the parts of a command line will have.</param>
    /// <param name="folder">Null for one named after the run.</param>
    /// <param name="options">For sbatch.</param>
    /// <param name="mostTasks">How many may run at once; null for any number.</param>
    public ClusterRun(Invocation call, Func<string[], PartLabel> label, string? folder, string[] options, long? mostTasks)
    {
        if (call.Inputs.Exists(input => input.Path == "-" || input.Path.StartsWith("/dev/", StringComparison.Ordinal)))
            throw new InputException("The tasks cannot read standard input or a pipe. Save it as a file that every node can see.");
        var typed = label(call.Words);
        folder ??= NameOf([.. typed.Work, typed.Sirkit, Invariant($"{typed.Shards}"), .. typed.Inputs.Select(input => input.Sha256)]);
        string seedFile = Path.Combine(folder, SlurmScript.SeedFile);
        long? seed =
            call.DrawnSeed is not null && File.Exists(seedFile) && long.TryParse(File.ReadAllText(seedFile), null, out long kept)
                ? kept
                : call.DrawnSeed;
        var wanted = seed is null ? typed : label(call.Words.With("--seed", Invariant($"{seed}")));
        var done = Directory.Exists(folder)
            ? Directory.GetFiles(folder, "*.part").Select(path => ShardDone(path, wanted, call.CancellationToken)).ToList()
            : [];
        _script = new(
            NameOf([Path.GetFullPath(folder)]),
            folder,
            wanted.Command,
            wanted.Shards,
            [.. Enumerable.Range(1, wanted.Shards).Except(done)],
            options
        )
        {
            Seed = seed,
            Inputs = [.. call.Files.Select(input => input.Path).Distinct()],
            MostTasks = mostTasks,
        };
    }

    public string Script => _script.ToString();

    public Report Submit()
    {
        string In(string file) => Path.Combine(_script.Folder, file);
        var places = (_script.Folder, In(SlurmScript.ResultFile), In(SlurmScript.MergeLog));
        return ShardReport.Submitted(_script.Missing, _script.Shards, RunScript(), places, _script.Seed);
    }

    private static string NameOf(string[] words) =>
        "sirkit-" + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\0', words))))[..10];

    // A damaged part that a task would replace counts for nothing, but a sound one from another run is someone's work, and is not written over.
    private static int ShardDone(string path, PartLabel wanted, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        PartLabel found;
        try
        {
            using var part = Part.Open(path);
            found = part.Label;
        }
        catch (InputException)
            when (int.TryParse(Path.GetFileNameWithoutExtension(path), null, out int shard) && shard >= 1 && shard <= wanted.Shards)
        {
            Part.RequireReplaceable(path);
            return 0;
        }
        return found.Difference(wanted) is { } difference
            ? throw new InputException(
                $"{path}: This part is from another run: {difference}. Choose another --parts folder, or empty this one."
            )
            : found.Shard;
    }

    private string[] RunScript()
    {
        string script = Script;
        try
        {
            using var shell = Process.Start(
                new ProcessStartInfo("/bin/sh", ["-c", script]) { RedirectStandardOutput = true, RedirectStandardError = true }
            )!;
            var complaint = shell.StandardError.ReadToEndAsync();
            string[] jobs = shell.StandardOutput.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries);
            shell.WaitForExit();
            return shell.ExitCode == 0 ? jobs
                : shell.ExitCode == 127 ? throw new Win32Exception()
                : throw new InputException(
                    $"{(jobs.Length > 0 ? $"The shards are job {jobs[0]}, but the merge was not submitted." : "Nothing was submitted.")}\n{complaint.Result.Trim()}"
                );
        }
        catch (Win32Exception error)
        {
            throw new InputException(
                "Slurm's sbatch and squeue are not found here. Run this on the cluster's login node, or add --print-script.",
                error
            );
        }
    }
}
