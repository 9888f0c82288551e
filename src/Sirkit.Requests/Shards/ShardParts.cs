using Sirkit.Data;
using Sirkit.Data.Parts;
using Sirkit.Ensembles;
using Sirkit.Reports.Description;

namespace Sirkit.Requests;

/// <summary>All the parts of one run, checked, for a program that must look at them before it merges them.</summary>
public sealed class ShardParts : IDisposable
{
    private readonly PartSet _parts;
    private readonly Dictionary<string, InputFile> _inputs;

    private ShardParts(string[] paths, PartSet parts, CancellationToken cancellationToken)
    {
        Paths = paths.AsReadOnly();
        _parts = parts;
        _inputs = parts.Inputs(cancellationToken);
    }

    /// <summary>The parts' files.</summary>
    public IReadOnlyList<string> Paths { get; }

    /// <summary>The words of the first shard's command line.</summary>
    public IReadOnlyList<string> Command => _parts.Label.Command.AsReadOnly();

    /// <summary>Opens files on the disk, and the .part files of folders and of their folders round-2, round-3 and so on, in any order.</summary>
    /// <exception cref="InputException">A part is missing, repeated, damaged or from another run.</exception>
    public static ShardParts Open(IEnumerable<string> paths, CancellationToken cancellationToken = default)
    {
        string[] files = PartFiles.WithLaterRounds([.. paths]);
        if (files.Length == 0)
            throw new InputException("There are no parts to merge.");
        var parts = PartSet.Open(files, cancellationToken);
        try
        {
            return new(files, parts, cancellationToken);
        }
        catch
        {
            parts.Dispose();
            throw;
        }
    }

    /// <summary>Where a round's parts go, counted from 1, for <see cref="Open"/> to find those of every round from the first's folder.</summary>
    public static string RoundFolder(string folder, int round) => PartFiles.RoundFolder(folder, round);

    /// <summary>Whether a file is the same as one that the shards read, which an output should not replace.</summary>
    public bool IsInput(string path)
    {
        var file = new FileInfo(path);
        return file.Exists
            && _inputs.Values.Any(input => input.Bytes.Length == file.Length && input.Bytes.SequenceEqual(File.ReadAllBytes(path)));
    }

    /// <summary>The result of the request that the shards shared. It needs no other file.</summary>
    /// <exception cref="InputException">The parts do not hold all of the request's work.</exception>
    public Result Merge(int? threads = null, RequestContext? context = null, CancellationToken cancellationToken = default) =>
        Merge(threads, new Job(context, cancellationToken));

    /// <summary>Closes the files.</summary>
    public void Dispose() => _parts.Dispose();

    internal Result Merge(int? threads, Job job)
    {
        var (kind, settings) = RequestWords.Read(_parts.Label.Work);
        if (threads is not null && kind.SettingNames.Contains("threads"))
            settings.Add(new("threads", Invariant($"{threads}")));
        var sharing = Sharing.Merge(_parts.Get, isFromOtherVersion: _parts.Label.Sirkit != Provenance.Version);
        return job.Merging(sharing, _inputs).Run(kind.FromText(settings));
    }
}
