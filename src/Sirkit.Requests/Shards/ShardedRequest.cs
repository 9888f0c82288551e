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

    /// <summary>
    /// How many rounds are worth running, since some work, such as a fit's profiles, builds on other work. Any number from 1 gives the same
    /// result: the merge does what is left.
    /// </summary>
    public int Rounds => _request.Rounds;

    /// <summary>The parts of all the earlier rounds: files on the disk, or folders of .part files. Empty for the first round.</summary>
    public IReadOnlyList<string> After
    {
        get => field ?? [];
        init => field = SettingValues.Copy(value);
    }

    /// <summary>Refuses to let a part be written over a file, unless that is a part, sound or damaged, or is empty.</summary>
    /// <exception cref="InputException">It is some other file.</exception>
    public static void RequireReplaceable(string path) => Part.RequireReplaceable(path);

    /// <summary>Does one shard, counted from 1, and gives the bytes of its part.</summary>
    /// <exception cref="InputException">The request cannot be run, has no work to share, or lacks a part of an earlier round.</exception>
    /// <exception cref="ComputationException">The work reached no answer that can be trusted.</exception>
    public ReadOnlyMemory<byte> Run(int shard, RequestContext? context = null, CancellationToken cancellationToken = default)
    {
        if (shard < 1 || shard > _shards)
            throw new InputException($"The shard must be from 1 to {Prose.Count(_shards)}.");
        using var part = new PartWriter();
        using var earlier = After is [_, ..] ? new EarlierRounds(After, cancellationToken) : null;
        int round = 1 + (earlier?.Count ?? 0);

        Job? job = null;
        PartLabel OwnLabel() => Label(job!, round, shard, seed: null);
        GetResults? get = earlier is null ? null : (name, read) => earlier.Get(OwnLabel(), name, read);
        job = new Job(context, cancellationToken) { Sharing = Sharing.Shard(shard - 1, _shards, part.Put, get) };
        Share(job);
        return part.Finish(OwnLabel(), job.Inputs.Select(input => input.File));
    }

    /// <summary>Reads the files and checks the request as a shard would, without doing its work. It may lack its seed.</summary>
    /// <exception cref="InputException">The request cannot be run, or has no work to share.</exception>
    public Rehearsal Rehearse(RequestContext? context = null, CancellationToken cancellationToken = default)
    {
        var job = new Job(context, cancellationToken) { Sharing = Sharing.Shard(-1, _shards, (_, _) => { }) };
        Share(job);
        return new(job, seed => Label(job, round: 1, shard: 1, seed));
    }

    private void Share(Job job)
    {
        Sharing.Aside(() => job.Run(_request));
        if (!job.Sharing.WasUsed)
            job.Sharing.RequireWhole("Add `runs`");
    }

    private PartLabel Label(Job job, int round, int shard, long? seed)
    {
        var settings = _kind.Texts(_request).Where(setting => setting.Key != "threads");
        if (seed is not null)
            settings = settings.Append(new("seed", Invariant($"{seed}")));
        string[] work = RequestWords.Of(_kind, settings);
        PartInput[] inputs = [.. job.Inputs.Select(input => new PartInput(input.Path, input.File.Name, input.File.Sha256))];
        return new(PartLabel.CurrentFormat, Provenance.Version, shard, _shards, [.. Command ?? work], work, inputs, round);
    }
}
