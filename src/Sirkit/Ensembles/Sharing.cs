using System.Collections.Concurrent;

namespace Sirkit.Ensembles;

/// <summary>Where a shard leaves the result of one job. Threads may call it at once.</summary>
internal delegate void PutResult(string job, Action<Archive> write);

/// <summary>Reads what each shard left of one job, and returns how many left something. Threads may call it at once.</summary>
internal delegate int GetResults(string job, Action<Archive> read);

/// <summary>Ends a piece of work in a shard, which has put its share away and has no whole result to go on with.</summary>
internal sealed class ShareDoneException : Exception;

/// <summary>
/// How a request's work is shared between processes. Every shard runs the same request, and does and stores only its share of each job. The
/// merge runs the request once more, and takes each job's result from the shards in place of working it out. All that follows is therefore
/// done by the same code as in a single run.
/// </summary>
/// <remarks>
/// Jobs that build on each other are shared in rounds. A shard of a later round takes jobs from the earlier rounds as the merge would, and
/// does its share of the first that they lack. The merge itself does those that no round reached. So the jobs must come in the same order
/// in every process, and all that later work needs of one must be in its result.
/// </remarks>
internal sealed record Sharing
{
    // With this many points for each shard, whole points even out, and a part need not hold a summary of every one.
    private const int PointsToDealWhole = 4;

    /// <summary>One process does everything.</summary>
    public static Sharing None { get; } = new();

    public bool IsShard => Put is not null;

    /// <summary>Whether it only checks the command.</summary>
    public bool IsRehearsal => Portion.Index < 0;

    /// <summary>Whether any job or sweep has been met.</summary>
    public bool WasUsed => !Met.IsEmpty;

    /// <summary>Whether the parts were made by another version, which may have read the data differently.</summary>
    public bool IsFromOtherVersion { get; private init; }

    private PutResult? Put { get; init; }

    private GetResults? Get { get; init; }

    private (int Index, int Count) Portion { get; init; }

    private string Path { get; init; } = "";

    private ConcurrentDictionary<string, int> Met { get; } = [];

    /// <summary>The first job that was met at each path, which the first round must have done.</summary>
    private ConcurrentDictionary<string, string> FirstJobs { get; } = [];

    /// <param name="index">From 0; or -1 to check the command and do none of its work.</param>
    /// <param name="count">The number of shards.</param>
    /// <param name="put">Takes the results.</param>
    /// <param name="earlier">Gives the results of the earlier rounds; null in the first.</param>
    public static Sharing Shard(int index, int count, PutResult put, GetResults? earlier = null) =>
        new()
        {
            Put = put,
            Get = earlier,
            Portion = (index, count),
        };

    public static Sharing Merge(GetResults get, bool isFromOtherVersion) => new() { Get = get, IsFromOtherVersion = isFromOtherVersion };

    /// <summary>Does the work at each point of a sweep, or under each scenario: in turn, or on an ensemble's threads.</summary>
    /// <exception cref="ShareDoneException">In a shard, after the last.</exception>
    public T[] AtEach<T>(int points, Func<int, Sharing, T> work, Ensemble? threads = null)
    {
        T[] Each(int count, Func<int, T> one) =>
            threads is null ? [.. Enumerable.Range(0, count).Select(one)] : (threads with { Runs = count }).Map(one);
        Sharing At(int point) => ReferenceEquals(this, None) ? this : this with { Path = Invariant($"{Path}{point}/") };
        if (!IsShard)
            return Each(points, point => work(point, At(point)));
        Job("points");
        bool isDealtWhole = points >= PointsToDealWhole * Portion.Count;
        Each(IsRehearsal ? 1 : points, point =>
        {
            // The shards take turns to come first, and the first does whatever cannot be split.
            int turn = IsRehearsal ? -1 : (Portion.Index + Portion.Count - point % Portion.Count) % Portion.Count;
            return turn > 0 && isDealtWhole
                ? default!
                : Aside(() => work(point, At(point) with { Portion = (turn, isDealtWhole ? 1 : Portion.Count) }))!;
        });
        throw new ShareDoneException();
    }

    /// <summary>Stops a shard before work that it could not share.</summary>
    public void RequireWhole(string advice)
    {
        if (IsShard)
            throw new InputException($"There is nothing here for shards to share. {advice}, or run the command whole.");
    }

    /// <summary>Marks the end of the jobs, so that a round which finds them all done goes no further.</summary>
    /// <exception cref="ShareDoneException">In a shard.</exception>
    public void EndOfJobs()
    {
        if (IsShard)
            throw new ShareDoneException();
    }

    /// <summary>Does work that the rest can do without. In a shard it gives the default.</summary>
    public static T? Aside<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (ShareDoneException)
        {
            return default;
        }
    }

    /// <summary>A job that one process does whole.</summary>
    /// <exception cref="ShareDoneException">In a shard, unless an earlier round did it.</exception>
    public T Once<T>(string name, Func<T> work, Func<Archive, T?, T> transfer)
        where T : class
    {
        if (Get is null && Put is null)
            return work();
        string job = Job(name);

        T? Read(string entry)
        {
            T? found = null;
            return Get!(entry, archive => found = transfer(archive, null)) == 1 ? found : null;
        }
        if (Stored(job, runs: 1, Read) is { } stored)
            return stored;
        if (Put is null)
            return work();

        if (Portion.Index == 0)
        {
            var result = work();
            Put(OwnEntry(job, runs: 1), archive => transfer(archive, result));
        }
        throw new ShareDoneException();
    }

    /// <summary>A job of many runs, which is split by their numbers.</summary>
    /// <exception cref="ShareDoneException">In a shard, unless an earlier round did it.</exception>
    public TSummary Runs<TSummary>(string name, long runs, Func<TSummary> create, Func<long, long, TSummary> runBetween)
        where TSummary : class, IMergeable<TSummary>
    {
        if (Get is null && Put is null)
            return runBetween(0, runs);
        string job = Job(name);
        if (Stored(job, runs, entry => Gather(entry, runs, create)) is { } stored)
            return stored;
        if (Put is null)
            return runBetween(0, runs);

        long first = runs * Portion.Index / Portion.Count;
        long end = runs * (Portion.Index + 1) / Portion.Count;
        if (!IsRehearsal && end > first)
        {
            var share = runBetween(first, end);
            Put(OwnEntry(job, runs), archive =>
            {
                archive.Whole(end - first);
                share.Transfer(archive);
            });
        }
        throw new ShareDoneException();
    }

    // A later job's size is worked out, so shards on unlike systems may disagree about it. Their shares must not be taken for one whole.
    private static string LaterEntry(string job, long runs) => Invariant($"{job} of {runs}");

    private string OwnEntry(string job, long runs) => Get is null ? job : LaterEntry(job, runs);

    // Null if the job is still to do. Another version's later rounds are passed over, since they rest on all that it worked out before them.
    private T? Stored<T>(string job, long runs, Func<string, T?> read)
        where T : class
    {
        if (Get is null)
            return null;
        bool isFirst = FirstJobs.GetOrAdd(Path, job) == job;
        if (read(job) is { } fromFirstRound)
            return fromFirstRound;
        if (isFirst)
            throw new InputException($"The parts do not hold all of '{job}' for this command. Run the shards again.");
        return IsFromOtherVersion ? null : read(LaterEntry(job, runs));
    }

    // Null unless the shares make up the whole.
    private TSummary? Gather<TSummary>(string entry, long runs, Func<TSummary> create)
        where TSummary : class, IMergeable<TSummary>
    {
        var whole = create();
        long found = 0;
        Get!(entry, archive =>
        {
            found += archive.Whole(null);
            var share = create();
            share.Transfer(archive);
            whole.Merge(share);
        });
        return found == runs ? whole : null;
    }

    private string Job(string name) =>
        Met.AddOrUpdate(Path + name, 1, (_, before) => before + 1) is > 1 and var count ? Invariant($"{Path}{name} {count}") : Path + name;
}
