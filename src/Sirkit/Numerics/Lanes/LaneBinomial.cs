using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Sirkit.Numerics.Lanes.LaneMath;

namespace Sirkit.Numerics.Lanes;

/// <summary>
/// An exact binomial draw in each lane of a row. Unless its law is very wide, a lane's draw is the quantile of one uniform. The work goes in
/// short passes over the vectors that need it, so that the processor can overlap them and has few branches to guess.
/// </summary>
/// <param name="rows">Holds the lanes' streams.</param>
/// <param name="streamRow">Where.</param>
internal sealed class LaneBinomial(LaneRows rows, int streamRow)
{
    // A row is drawn in batches, whose working numbers stay in the nearest cache.
    private const int BatchLanes = 256;

    private readonly LaneRows _draws = new(Unsafe.SizeOf<BinomialDraw>() / Unsafe.SizeOf<Vector<double>>(), BatchLanes);
    private readonly int[] _small = new int[BatchVectors];
    private readonly int[] _moderate = new int[BatchVectors];

    private static int BatchVectors => BatchLanes / Vector<double>.Count;

    private BinomialRejection Rejection => field ??= new(BatchVectors);

    /// <summary>Both chances are given, so that neither suffers from being one minus the other. A lane without trials may hold any chances.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(
        ReadOnlySpan<Vector<double>> trials,
        ReadOnlySpan<Vector<double>> successes,
        ReadOnlySpan<Vector<double>> failures,
        Span<Vector<double>> drawn
    )
    {
        for (int first = 0; first < trials.Length; first += BatchVectors)
        {
            var batch = first..Math.Min(first + BatchVectors, trials.Length);
            var streams = new LaneStream(rows, streamRow).At(first * Vector<double>.Count);
            var draws = Start(trials[batch], successes[batch], failures[batch], streams);
            Count(draws, streams);
            Finish(draws, successes[batch], failures[batch], drawn[batch]);
        }
    }

    // Each lane counts the rarer of its two outcomes.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<BinomialDraw> Start(
        ReadOnlySpan<Vector<double>> trials,
        ReadOnlySpan<Vector<double>> successes,
        ReadOnlySpan<Vector<double>> failures,
        LaneStream streams
    )
    {
        var draws = MemoryMarshal.CreateSpan(ref Unsafe.As<double, BinomialDraw>(ref _draws[0, 0]), trials.Length);
        for (int k = 0; k < draws.Length; k++)
        {
            ref var draw = ref draws[k];
            Vector<double> chance = Vector.MinNative(successes[k], failures[k]);
            Vector<double> isRandom =
                Vector.GreaterThan<double>(trials[k], Vector<double>.Zero) & Vector.GreaterThan<double>(chance, All(1e-100));
            draw.Trials = trials[k];
            draw.Chance = chance & isRandom;
            draw.Count = Vector<double>.Zero;
            if (Any(isRandom))
                draw.Uniform = streams.At(k * Vector<double>.Count).Next(isRandom);
        }
        return draws;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Count(Span<BinomialDraw> draws, LaneStream streams)
    {
        Span<int> small = _small;
        Span<int> moderate = _moderate;
        int smallCount = 0;
        int moderateCount = 0;
        var isWide = Vector<double>.Zero;
        for (int k = 0; k < draws.Length; k++)
        {
            var draw = draws[k];
            small[smallCount] = k;
            moderate[moderateCount] = k;
            smallCount += Any(draw.NeedsSearch) ? 1 : 0;
            moderateCount += Any(draw.IsModerate) ? 1 : 0;
            isWide |= draw.IsWide;
        }
        BinomialSearch.Invert(draws, small[..smallCount]);
        BinomialExpansion.Invert(draws, moderate[..moderateCount]);
        if (Any(isWide))
            Rejection.Draw(draws, streams);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Finish(
        ReadOnlySpan<BinomialDraw> draws,
        ReadOnlySpan<Vector<double>> successes,
        ReadOnlySpan<Vector<double>> failures,
        Span<Vector<double>> drawn
    )
    {
        for (int k = 0; k < draws.Length; k++)
        {
            Vector<double> countedFailures = Vector.GreaterThan<double>(successes[k], failures[k]);
            drawn[k] = Vector.ConditionalSelect(countedFailures, draws[k].Trials - draws[k].Count, draws[k].Count);
        }
    }
}
