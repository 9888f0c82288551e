using System.ComponentModel;
using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using Sirkit.Requests;

namespace Sirkit.Cli.Shards;

/// <summary>A command as shards on a cluster: its folder, the shards that are still to do, and their submission.</summary>
internal static class ClusterRun
{
    private const int CommandNotFound = 127;
    private const string NoSlurm =
        "Slurm's sbatch and squeue are not found here. Run this on the cluster's login node, or add --print-script.";

    /// <param name="rehearsal">Of the command's request.</param>
    /// <param name="command">The words of the single run.</param>
    /// <param name="shards">How many in all.</param>
    /// <param name="rounds">How many times they run.</param>
    /// <param name="folder">Null for one named after the run.</param>
    /// <param name="cancellationToken">Stops the reading of parts.</param>
    public static SlurmScript Script(
        Rehearsal rehearsal,
        string[] command,
        int shards,
        int rounds,
        string? folder,
        CancellationToken cancellationToken
    )
    {
        if (rehearsal.Inputs.Any(path => path == "-" || path.StartsWith("/dev/", StringComparison.Ordinal)))
            throw new InputException("The tasks cannot read standard input or a pipe. Save it as a file that every node can see.");
        folder ??= NameAfter(rehearsal.Fingerprint);
        long? seed = rehearsal.DrawnSeed is null ? null : KeptSeed(folder) ?? rehearsal.DrawnSeed;
        if (seed is not null)
            command = command.With("--seed", Invariant($"{seed}"));

        Round Survey(int round)
        {
            string own = ShardParts.RoundFolder(folder, round);
            SortedSet<int> missing = [.. Enumerable.Range(1, shards)];
            foreach (string path in Directory.Exists(own) ? Directory.GetFiles(own, "*.part") : [])
            {
                cancellationToken.ThrowIfCancellationRequested();
                if (rehearsal.ShardOfRound(path, round, seed) is { } done)
                    missing.Remove(done);
                else
                    RequireReplaced(path, shards);
            }
            return new(round, own, [.. missing]);
        }
        Round[] surveyed = [.. Enumerable.Range(1, rounds).Select(Survey)];
        string name = NameAfter(Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(Path.GetFullPath(folder)))));
        return new(name, folder, command, shards, surveyed) { Seed = seed, Inputs = rehearsal.Inputs };
    }

    /// <summary>Gives the jobs' numbers.</summary>
    public static string[] Submit(SlurmScript script)
    {
        using var shell = StartShell(script.ToString());
        var complaint = shell.StandardError.ReadToEndAsync();
        string[] jobs = shell.StandardOutput.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        shell.WaitForExit();
        if (shell.ExitCode == 0)
            return jobs;
        if (shell.ExitCode == CommandNotFound)
            throw new InputException(NoSlurm);
        string state = jobs switch
        {
            [] => "Nothing was submitted.",
            [var array] => $"The shards are job {array}, but the merge was not submitted.",
            _ => $"The shards are jobs {string.Join(", ", jobs)}, but the merge was not submitted.",
        };
        throw new InputException($"{state}\n{complaint.Result.Trim()}");
    }

    private static string NameAfter(string hash) => "sirkit-" + hash[..10];

    private static long? KeptSeed(string folder)
    {
        string file = Path.Combine(folder, SlurmScript.SeedFile);
        return File.Exists(file) && long.TryParse(File.ReadAllText(file), null, out long seed) ? seed : null;
    }

    // A damaged part counts for nothing if a task will write over it. Any other would stop the merge.
    private static void RequireReplaced(string path, int shards)
    {
        bool isNumbered = int.TryParse(Path.GetFileNameWithoutExtension(path), null, out int shard);
        if (!isNumbered || shard < 1 || shard > shards)
        {
            throw new InputException(
                $"{path}: This file is damaged or is not a part, and would stop the merge. Remove it, or choose another --parts folder."
            );
        }
        ShardedRequest.RequireReplaceable(path);
    }

    private static Process StartShell(string script)
    {
        try
        {
            return Process.Start(
                new ProcessStartInfo("/bin/sh", ["-c", script]) { RedirectStandardOutput = true, RedirectStandardError = true }
            )!;
        }
        catch (Win32Exception error)
        {
            throw new InputException(NoSlurm, error);
        }
    }
}
