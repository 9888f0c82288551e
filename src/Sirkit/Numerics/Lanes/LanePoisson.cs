using System.Numerics;
using System.Runtime.CompilerServices;
using static Sirkit.Numerics.Lanes.LaneMath;

namespace Sirkit.Numerics.Lanes;

/// <summary>An exact Poisson draw in each lane of a row. Moderate means take <see cref="BinomialExpansion"/> at a chance of 0.</summary>
internal static class LanePoisson
{
    /// <summary>Replaces each mean by a count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Draw(LaneRows rows, int streamRow, Span<Vector<double>> means)
    {
        var streams = new LaneStream(rows, streamRow);
        for (int k = 0; k < means.Length; k++)
        {
            int firstLane = k * Vector<double>.Count;
            Vector<double> mean = means[k];
            Vector<double> isModerate = BinomialExpansion.Suits(mean);
            Vector<double> counts = Any(isModerate) ? Invert(mean, streams.At(firstLane).Next(isModerate), isModerate) : default;
            Vector<double> others = Vector.AndNot(mean, isModerate);
            means[k] = Any(others) ? counts + DrawEach(rows, streamRow, firstLane, others) : counts;
        }
    }

    // Lanes outside the mask get 0.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Invert(Vector<double> mean, Vector<double> uniform, Vector<double> mask)
    {
        Vector<double> normal = LaneNormal.Quantile(uniform, LaneNormal.Depth(uniform));
        Vector<double> counts = BinomialExpansion.Guess(mean, Vector<double>.Zero, uniform, normal, out var doubtful) & mask;
        doubtful &= mask;
        return Any(doubtful) ? Settle(mean, uniform, counts, doubtful) : counts;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<double> Settle(Vector<double> mean, Vector<double> uniform, Vector<double> counts, Vector<double> doubtful)
    {
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            if (IsSet(doubtful, lane))
                counts = counts.WithElement(lane, CountQuantile.Poisson(uniform[lane], mean[lane], guess: (long)counts[lane]));
        }
        return counts;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<double> DrawEach(LaneRows rows, int streamRow, int firstLane, Vector<double> means)
    {
        Span<double> counts = stackalloc double[LaneRows.Widest];
        means.CopyTo(counts);
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            if (counts[lane] == 0)
                continue;
            var random = rows.GetStream(streamRow, firstLane + lane);
            counts[lane] = CountSampler.Poisson(ref random, counts[lane]);
            rows.SetStream(streamRow, firstLane + lane, random);
        }
        return Vector.Create<double>(counts);
    }
}
