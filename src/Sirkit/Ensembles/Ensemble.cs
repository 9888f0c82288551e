using System.Runtime.ExceptionServices;

namespace Sirkit.Ensembles;

/// <summary>A summary of runs that takes in another exactly, so that the way runs were shared out leaves no trace.</summary>
internal interface IMergeable<in TSelf>
{
    void Merge(TSelf other);

    /// <summary>Writes it, or fills in a new one.</summary>
    void Transfer(Archive archive);
}

/// <summary>Does the runs numbered from <paramref name="first"/>, each with its own random stream, and adds them to the summary.</summary>
internal delegate void RunBlock<in TSummary>(long first, int count, TSummary summary);

/// <summary>The one runner of many seeded runs. Threads take blocks of run numbers in turn, and their summaries are merged at the end.</summary>
/// <param name="Runs">How many; they are numbered from 0.</param>
/// <param name="Threads">The most threads to use; null for one on each processor.</param>
/// <param name="Progress">Told the fraction done, from any thread.</param>
/// <param name="CancellationToken">Checked between blocks.</param>
internal sealed record Ensemble(long Runs, int? Threads, IProgress<double>? Progress, CancellationToken CancellationToken)
{
    public const long MostRuns = 1_000_000_000_000;
    public const int MostThreads = 1024;

    /// <summary>How the runs are shared with other processes, and their name in a shard's part.</summary>
    public (Sharing Sharing, string Name)? Job { get; init; }

    /// <summary>A seed for a user who gave none, short enough to type again.</summary>
    public static long DrawSeed() => Random.Shared.Next(1, 1_000_000_000);

    /// <param name="blockSize">Runs taken at a time: enough to cover the cost of taking them.</param>
    /// <param name="createSummary">Called once for each thread.</param>
    /// <param name="createWorker">Called once for each thread, so a worker may keep buffers.</param>
    public TSummary Run<TSummary>(int blockSize, Func<TSummary> createSummary, Func<RunBlock<TSummary>> createWorker)
        where TSummary : class, IMergeable<TSummary>
    {
        if (Runs is < 1 or > MostRuns)
            throw new InputException($"The number of runs must be from 1 to {Prose.Count(MostRuns)}.");
        if (Threads is < 1 or > MostThreads)
            throw new InputException($"The number of threads must be from 1 to {Prose.Count(MostThreads)}.");
        TSummary Between(long first, long end) => RunBetween(first, end, blockSize, createSummary, createWorker);
        return Job is var (sharing, name) ? sharing.Runs(name, Runs, createSummary, Between) : Between(0, Runs);
    }

    /// <summary>Each run's own result, in order, for a few slow runs. A job needs a way to transfer them.</summary>
    public T[] Map<T>(Func<int, T> run, Func<Archive, T?, T>? transfer = null) =>
        Runs == 0
            ? []
            : RunEach(() => new RunResults<T>(transfer), (number, results) => results.Items.Add((number, run((int)number)))).InOrder();

    /// <summary>Does each run, for what it leaves behind.</summary>
    public void Each(Action<int> run) => RunEach(() => new RunResults<int>(null), (number, _) => run((int)number));

    /// <summary>For runs that are slow enough to be done one at a time.</summary>
    public TSummary RunEach<TSummary>(Func<TSummary> createSummary, Action<long, TSummary> run)
        where TSummary : class, IMergeable<TSummary> => Run(1, createSummary, () => (first, _, summary) => run(first, summary));

    private TSummary RunBetween<TSummary>(
        long first,
        long end,
        int blockSize,
        Func<TSummary> createSummary,
        Func<RunBlock<TSummary>> createWorker
    )
        where TSummary : class, IMergeable<TSummary>
    {
        long blocks = (end - first + blockSize - 1) / blockSize;
        long taken = -1;
        long done = 0;
        var summaries = new TSummary[Math.Min(Threads ?? Environment.ProcessorCount, blocks)];
        var failures = new (long Block, ExceptionDispatchInfo? Error)[summaries.Length];

        void Work(int thread)
        {
            long block = -1;
            try
            {
                var summary = summaries[thread] = createSummary();
                var worker = createWorker();
                while ((block = Interlocked.Increment(ref taken)) < blocks)
                {
                    CancellationToken.ThrowIfCancellationRequested();
                    worker(first + block * blockSize, (int)Math.Min(blockSize, end - first - block * blockSize), summary);
                    Progress?.Report((double)Interlocked.Increment(ref done) / blocks);
                }
            }
            catch (Exception error)
            {
                failures[thread] = (block, ExceptionDispatchInfo.Capture(error));
                Interlocked.Exchange(ref taken, blocks);
            }
        }

        var helpers = Enumerable
            .Range(1, summaries.Length - 1)
            .Select(thread => new Thread(() => Work(thread)) { IsBackground = true })
            .ToList();
        helpers.ForEach(helper => helper.Start());
        Work(0);
        helpers.ForEach(helper => helper.Join());

        // Every block before a failed one was taken and finished, so the first failure is the same for any number of threads.
        Array.Sort(failures, (first, second) => first.Block.CompareTo(second.Block));
        foreach (var (_, error) in failures)
            error?.Throw();
        foreach (var summary in summaries.Skip(1))
            summaries[0].Merge(summary);
        return summaries[0];
    }
}
