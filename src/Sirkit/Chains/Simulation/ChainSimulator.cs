using System.Runtime.CompilerServices;
using Sirkit.Ensembles;
using Sirkit.Numerics;

namespace Sirkit.Chains.Simulation;

/// <summary>One generation of one simulated outbreak.</summary>
internal readonly record struct PathStep(int Generation, long NewCases, long Susceptible, long Cumulative);

/// <summary>Simulates outbreaks a block at a time and a generation at a time, so that the waits for different runs' tables overlap.</summary>
internal sealed class ChainSimulator(ChainEpidemic epidemic, long seed)
{
    private const int BlockSize = 1024;

    private readonly StepTables? _tables = StepTables.Suit(epidemic) ? new StepTables(epidemic) : null;

    /// <summary>The generations of spread that a run is followed for.</summary>
    public static int Limit(ChainEpidemic epidemic) => epidemic.Generations ?? (epidemic.IsSis ? 1000 : 100_000);

    public ChainResult Run(Ensemble ensemble) => ensemble.Run<ChainSummary>(BlockSize, () => new(), () =>
    {
        var block = new Block(BlockSize);
        return (first, count, summary) => Run(block, first, count, summary, ensemble.CancellationToken);
    }).ToResult(epidemic);

    /// <summary>Replays one run, up to its first generation without a case.</summary>
    public IEnumerable<PathStep> Path(long run)
    {
        var block = new Block(1);
        Start(block, run, 1);
        for (int generation = 0; ; generation++)
        {
            (long newCases, long infectious) = (block.Runs[0].NewCases, block.Runs[0].Infectious);
            yield return new PathStep(generation, infectious, epidemic.SusceptibleAfter(newCases, infectious), epidemic.Infectious + newCases);
            if (infectious == 0 || generation == Limit(epidemic))
                yield break;
            Draw(block, 1);
            (block.Runs[0].NewCases, block.Runs[0].Infectious) = (newCases + block.Draws[0], block.Draws[0]);
        }
    }

    private void Start(Block block, long first, int count)
    {
        for (int index = 0; index < count; index++)
            block.Runs[index] = new State(new RandomStream(seed, first + index), 0, epidemic.Infectious);
    }

    private void Run(Block block, long first, int going, ChainSummary summary, CancellationToken cancellationToken)
    {
        Start(block, first, going);
        int limit = Limit(epidemic);
        for (int generation = 1; generation <= limit && going > 0; generation++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Draw(block, going);
            going = Advance(block, going, generation, summary);
        }
        for (int index = 0; index < going; index++)
        {
            summary.FinalSize.Add(epidemic.Infectious + block.Runs[index].NewCases);
            summary.Duration.Add(limit + 1);
        }
        summary.Unfinished += going;
    }

    // The hot loops are compiled fully at once, since a short command would end before tiering got to them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw(Block block, int count)
    {
        var runs = block.Runs.AsSpan(0, count);
        long[] draws = block.Draws;
        if (_tables is not { } tables)
        {
            for (int index = 0; index < runs.Length; index++)
            {
                ref var run = ref runs[index];
                draws[index] = CountSampler.Binomial(ref run.Random, epidemic.SusceptibleAfter(run.NewCases, run.Infectious), epidemic.Law.Risk(run.Infectious));
            }
            return;
        }

        // The first pass has no branch to mispredict; it lists the draws that need a search.
        var unsettled = block.Unsettled;
        int searches = 0;
        for (int index = 0; index < runs.Length; index++)
        {
            ref var run = ref runs[index];
            ulong bits = run.Random.NextBits();
            int guide = tables.Guide(run.NewCases, run.Infectious, bits);
            draws[index] = guide & ~StepTables.Settled;
            unsettled[searches] = (bits, index);
            searches += guide < StepTables.Settled ? 1 : 0;
        }
        foreach (var (bits, index) in unsettled.AsSpan(0, searches))
            draws[index] = tables.Search(runs[index].NewCases, runs[index].Infectious, bits, (int)draws[index]);
    }

    // Counts the draws, and closes up the runs that go on.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Advance(Block block, int count, int generation, ChainSummary summary)
    {
        var runs = block.Runs.AsSpan(0, count);
        var step = summary[generation];
        long[] draws = block.Draws;
        long first = epidemic.Infectious;
        int going = 0;
        for (int index = 0; index < runs.Length; index++)
        {
            long infectious = draws[index], newCases = runs[index].NewCases + infectious;
            if (infectious == 0)
            {
                step.Ended.Add(first + newCases);
                summary.FinalSize.Add(first + newCases);
                summary.Duration.Add(generation);
                continue;
            }
            step.NewCases.Add(infectious);
            step.Going.Add(first + newCases);
            runs[going++] = new State(runs[index].Random, newCases, infectious);
        }
        return going;
    }

    private struct State(RandomStream random, long newCases, long infectious)
    {
        public RandomStream Random = random;
        public long NewCases = newCases, Infectious = infectious;
    }

    private sealed class Block(int size)
    {
        public State[] Runs { get; } = new State[size];

        public long[] Draws { get; } = new long[size];

        public (ulong Bits, int Index)[] Unsettled { get; } = new (ulong, int)[size];
    }
}
