using System.Security.Cryptography;
using System.Text;
using Sirkit.Data.Parts;

namespace Sirkit.Requests;

/// <summary>What a scheduler needs to know of a request before it submits the shards.</summary>
public sealed class Rehearsal
{
    private readonly Func<long?, PartLabel> _label;

    internal Rehearsal(Job job, Func<long?, PartLabel> label)
    {
        _label = label;
        DrawnSeed = job.DrawnSeed;
        Inputs = [.. job.Files.Select(input => input.Path).Distinct()];
        var unseeded = label(null);
        string[] identity =
        [
            .. unseeded.Work,
            unseeded.Sirkit,
            Invariant($"{unseeded.Shards}"),
            .. unseeded.Inputs.Select(input => input.Sha256),
        ];
        Fingerprint = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\0', identity))));
    }

    /// <summary>A seed to give every shard, if the request needs one and has none.</summary>
    public long? DrawnSeed { get; }

    /// <summary>The paths of the files that it reads.</summary>
    public IReadOnlyList<string> Inputs { get; }

    /// <summary>A hash of the settings, the files, the number of shards and Sirkit's version.</summary>
    public string Fingerprint { get; }

    /// <summary>The number of the shard whose part a file is; null if the file is damaged or is no part.</summary>
    /// <param name="path">The file.</param>
    /// <param name="addedSeed">The seed that the shards are given, if the request has none.</param>
    /// <exception cref="InputException">It is a sound part of another run, or of a later round than the first.</exception>
    public int? ShardOf(string path, long? addedSeed = null) => ShardOfRound(path, round: 1, addedSeed);

    /// <summary>As <see cref="ShardOf"/>, for a part of any round.</summary>
    /// <param name="path">The file.</param>
    /// <param name="round">The one that it should be of, from 1.</param>
    /// <param name="addedSeed">The seed that the shards are given, if the request has none.</param>
    /// <exception cref="InputException">It is a sound part of another run or round.</exception>
    public int? ShardOfRound(string path, int round, long? addedSeed = null)
    {
        if (LabelOf(path) is not { } found)
            return null;
        if (found.Difference(_label(addedSeed)) is { } difference)
        {
            throw new InputException(
                $"{path}: This part is from another run: {difference}. Choose another `parts` folder, or empty this one."
            );
        }
        if (found.Round != round)
        {
            throw new InputException(
                Invariant($"{path}: This part is of round {found.Round}, but lies with those of round {round}. Move or remove it.")
            );
        }
        return found.Shard;
    }

    private static PartLabel? LabelOf(string path)
    {
        try
        {
            using var part = Part.Open(path);
            return part.Label;
        }
        catch (InputException)
        {
            return null;
        }
    }
}
