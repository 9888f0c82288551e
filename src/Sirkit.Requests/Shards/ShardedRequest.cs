using Sirkit.Data.Parts;
using Sirkit.Ensembles;
using Sirkit.Reports.Description;

namespace Sirkit.Requests;

/// <summary>
/// A request whose work is shared between processes. Each does one shard and keeps its part, and a <see cref="MergeRequest"/> then gives
/// the very result of a single run.
/// </summary>
public sealed class ShardedRequest
{
    /// <summary>The most shards that a request may have.</summary>
    public const int MostShards = PartLabel.MostShards;

    private readonly Request _request;
    private readonly RequestKind _kind;
    private readonly int _shards;

    /// <summary>Divides a request's work. If it draws random numbers, it needs a seed.</summary>
    /// <exception cref="InputException">Its kind cannot be shared, or the number of shards is out of range.</exception>
    public ShardedRequest(Request request, int shards)
    {
        ArgumentNullException.ThrowIfNull(request);
        _request = request;
        _kind = RequestKind.Of(request);
        _shards = shards;
        if (!_kind.IsShareable)
            throw new InputException($"Shards cannot share the work of {_kind.Name}. Run it whole.");
        if (shards is < 1 or > MostShards)
            throw new InputException($"There must be from 1 to {Prose.Count(MostShards)} shards.");
    }

    /// <summary>The words after "sirkit", if the request was typed there. The command's merge then writes the outputs that they ask for.</summary>
    public IReadOnlyList<string>? Command { get; init; }

    /// <summary>Refuses to let a part be written over a file, unless that is a part, sound or damaged, or is empty.</summary>
    /// <exception cref="InputException">It is some other file.</exception>
    public static void RequireReplaceable(string path) => Part.RequireReplaceable(path);

    /// <summary>Does one shard, counted from 1, and gives the bytes of its part.</summary>
    /// <exception cref="InputException">The request cannot be run, or has no work to share.</exception>
    /// <exception cref="ComputationException">The work reached no answer that can be trusted.</exception>
    public ReadOnlyMemory<byte> Run(int shard, RequestContext? context = null, CancellationToken cancellationToken = default)
    {
        if (shard < 1 || shard > _shards)
            throw new InputException($"The shard must be from 1 to {Prose.Count(_shards)}.");
        using var part = new PartWriter();
        var job = Share(Sharing.Shard(shard - 1, _shards, part.Put), context, cancellationToken);
        return part.Finish(Label(job, shard, seed: null), job.Inputs.Select(input => input.File));
    }

    /// <summary>Reads the files and checks the request as a shard would, without doing its work. It may lack its seed.</summary>
    /// <exception cref="InputException">The request cannot be run, or has no work to share.</exception>
    public Rehearsal Rehearse(RequestContext? context = null, CancellationToken cancellationToken = default)
    {
        var job = Share(Sharing.Shard(-1, _shards, (_, _) => { }), context, cancellationToken);
        return new(job, seed => Label(job, shard: 1, seed));
    }

    private Job Share(Sharing sharing, RequestContext? context, CancellationToken cancellationToken)
    {
        var job = new Job(context, cancellationToken) { Sharing = sharing };
        Sharing.Aside(() => job.Run(_request));
        if (!sharing.WasUsed)
            sharing.RequireWhole("Add `runs`");
        return job;
    }

    private PartLabel Label(Job job, int shard, long? seed)
    {
        var settings = _kind.Texts(_request).Where(setting => setting.Key != "threads");
        if (seed is not null)
            settings = settings.Append(new("seed", Invariant($"{seed}")));
        string[] work = RequestWords.Of(_kind, settings);
        PartInput[] inputs = [.. job.Inputs.Select(input => new PartInput(input.Path, input.File.Name, input.File.Sha256))];
        return new(PartLabel.CurrentFormat, Provenance.Version, shard, _shards, [.. Command ?? work], work, inputs);
    }
}
