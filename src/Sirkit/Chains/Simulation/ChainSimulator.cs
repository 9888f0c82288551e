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
    private const int KeptRisks = 4096;

    private readonly StepTables? _tables = StepTables.Suit(epidemic) ? new StepTables(epidemic) : null;

    // For one case, two, and so on. Working it out for each draw would take a fifth of the time.
    private readonly double[] _risks = StepTables.Suit(epidemic)
        ? []
        : [.. Enumerable.Range(1, KeptRisks).Select(cases => epidemic.Law.Risk(cases))];

    /// <summary>The generations of spread that a run is followed for.</summary>
    public static int Limit(ChainEpidemic epidemic) => epidemic.Generations ?? (epidemic.IsSis ? 1000 : 100_000);

    public ChainResult Run(Ensemble ensemble) =>
        ensemble
            .Run<ChainSummary>(
                BlockSize,
                () => new(),
                () =>
                {
                    var block = new Block(BlockSize);
                    return (first, count, summary) => Run(block, first, count, summary, ensemble.CancellationToken);
                }
            )
            .ToResult(epidemic);

    /// <summary>Replays one run, up to its first generation without a case.</summary>
    public IEnumerable<PathStep> Path(long run)
    {
        var block = new Block(1);
        Start(block, run, 1);
        for (int generation = 0; ; generation++)
        {
            long newCases = block.Cumulative[0] - epidemic.Infectious;
            long infectious = block.Infectious[0];
            yield return new PathStep(generation, infectious, epidemic.SusceptibleAfter(newCases, infectious), block.Cumulative[0]);
            if (infectious == 0 || generation == Limit(epidemic))
                yield break;
            Draw(block, 1);
            block.Infectious[0] = block.Draws[0];
            block.Cumulative[0] += block.Draws[0];
        }
    }

    // Takes the draws as the next generation, closing up the runs that go on and listing the sizes of those that end. Returns how many go on.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Advance(Block block, int count)
    {
        Span<long> cumulative = block.Cumulative.AsSpan(0, count);
        Span<long> infectious = block.Infectious.AsSpan(0, count);
        Span<long> draws = block.Draws.AsSpan(0, count);
        Span<int> lanes = block.Lanes.AsSpan(0, count);
        long[] ended = block.Ended;
        int going = 0;
        for (int index = 0; index < draws.Length; index++)
        {
            // Writing both ways and moving on in one is quicker than a branch that cannot be predicted.
            long drawn = draws[index];
            long total = cumulative[index] + drawn;
            lanes[going] = lanes[index];
            cumulative[going] = total;
            infectious[going] = drawn;
            ended[index - going] = total;
            going += drawn != 0 ? 1 : 0;
        }
        return going;
    }

    private void Start(Block block, long first, int count)
    {
        block.Random.Start(seed, first, count);
        Array.Fill(block.Cumulative, epidemic.Infectious);
        Array.Fill(block.Infectious, epidemic.Infectious);
        for (int lane = 0; lane < count; lane++)
            block.Lanes[lane] = lane;
    }

    private void Run(Block block, long first, int going, ChainSummary summary, CancellationToken cancellationToken)
    {
        Start(block, first, going);
        int limit = Limit(epidemic);
        for (int generation = 1; generation <= limit && going > 0; generation++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Draw(block, going);
            int before = going;
            going = Advance(block, going);
            summary.Add(
                generation,
                block.Infectious.AsSpan(0, going),
                block.Cumulative.AsSpan(0, going),
                block.Ended.AsSpan(0, before - going)
            );
        }
        summary.AddUnfinished(limit + 1, block.Cumulative.AsSpan(0, going));
    }

    private void Draw(Block block, int count)
    {
        if (_tables is not null)
        {
            _tables.Draw(
                block.Random.NextBits(block.Lanes[count - 1] + 1),
                block.Lanes,
                block.Cumulative,
                block.Infectious,
                block.Draws.AsSpan(0, count)
            );
            return;
        }
        for (int index = 0; index < count; index++)
        {
            var random = block.Random[block.Lanes[index]];
            long infectious = block.Infectious[index];
            long susceptible = epidemic.SusceptibleAfter(block.Cumulative[index] - epidemic.Infectious, infectious);
            double risk = (ulong)(infectious - 1) < KeptRisks ? _risks[infectious - 1] : epidemic.Law.Risk(infectious);
            block.Draws[index] = CountSampler.Binomial(ref random, susceptible, risk);
            block.Random[block.Lanes[index]] = random;
        }
    }

    /// <summary>The runs that are still going, in order. Their random streams stay in the lanes where they started.</summary>
    private sealed class Block(int size)
    {
        public RandomLanes Random { get; } = new(size);

        public int[] Lanes { get; } = new int[size];

        public long[] Cumulative { get; } = new long[size];

        public long[] Infectious { get; } = new long[size];

        public long[] Draws { get; } = new long[size];

        public long[] Ended { get; } = new long[size];
    }
}
