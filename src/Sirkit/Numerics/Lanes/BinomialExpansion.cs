using System.Numerics;
using System.Runtime.CompilerServices;
using static Sirkit.Numerics.Lanes.LaneMath;

namespace Sirkit.Numerics.Lanes;

/// <summary>
/// Binomial quantiles for moderate means, after Giles and Beentjes. An expansion about the normal law gives a number whose whole part is the
/// quantile. Where its margin of error leaves the whole part in doubt, <see cref="CountQuantile"/> settles it.
/// </summary>
internal static class BinomialExpansion
{
    /// <summary>Below this a search is quick, and many estimates would be in doubt.</summary>
    public const double LeastMean = 10;

    /// <summary>From here on, settling a doubt would take too many terms.</summary>
    public const double MostMean = 100_000;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Suits(Vector<double> mean) =>
        Vector.GreaterThanOrEqual<double>(mean, All(LeastMean)) & Vector.LessThan<double>(mean, All(MostMean));

    /// <summary>Sets the counts of the moderate lanes in the chosen vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Invert(Span<BinomialDraw> draws, ReadOnlySpan<int> chosen)
    {
        foreach (int k in chosen)
        {
            ref var draw = ref draws[k];
            draw.Carried = LaneNormal.Depth(draw.Uniform);
        }
        foreach (int k in chosen)
        {
            ref var draw = ref draws[k];
            draw.Carried = LaneNormal.Quantile(draw.Uniform, depth: draw.Carried);
        }
        foreach (int k in chosen)
        {
            ref var draw = ref draws[k];
            Vector<double> isModerate = draw.IsModerate;
            draw.Count |= Guess(draw.Mean, draw.Chance, draw.Uniform, normal: draw.Carried, out var doubtful) & isModerate;
            draw.Carried = doubtful & isModerate;
        }
        foreach (int k in chosen)
        {
            ref var draw = ref draws[k];
            if (Any(draw.Carried))
                Settle(ref draw, doubtful: draw.Carried);
        }
    }

    /// <summary>The quantile, except in the doubtful lanes, where it is a guess. The normal is the uniform's own quantile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Guess(
        Vector<double> mean,
        Vector<double> chance,
        Vector<double> uniform,
        Vector<double> normal,
        out Vector<double> doubtful
    )
    {
        Vector<double> estimate = Estimate(mean, chance, normal, out var margin);
        Vector<double> count = Vector.Floor(estimate + margin);
        doubtful = Vector.LessThan<double>(estimate - margin, count) | LaneNormal.IsInTail(uniform);
        return count;
    }

    /// <summary>
    /// The Cornish-Fisher expansion, up to the term in 1/variance. Outside the normal's far tails, the estimate is within the margin of a
    /// number whose whole part is the quantile. The margin was found numerically, and the tests hold the error to two thirds of it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Estimate(Vector<double> mean, Vector<double> chance, Vector<double> normal, out Vector<double> margin)
    {
        Vector<double> failure = Vector<double>.One - chance;
        Vector<double> skew = failure - chance;
        Vector<double> product = chance * failure;
        Vector<double> sd = Vector.SquareRoot(mean * failure);
        Vector<double> inverse = Vector<double>.One / sd;
        Vector<double> square = normal * normal;

        // first = (2 + 2p + (q - p)w²)/6, second = w(14pq - 2 - (1 + 2pq)w²)/72, and third = (q - p)(2 + pq)(3w⁴ + 7w² - 16)/1620.
        Vector<double> first = Vector.FusedMultiplyAdd(skew * (1.0 / 6), square, Line(chance, 1.0 / 3, 1.0 / 3));
        Vector<double> second =
            normal * Vector.FusedMultiplyAdd(Line(product, -1.0 / 72, -2.0 / 72), square, Line(product, -2.0 / 72, 14.0 / 72));
        Vector<double> quartic = Vector.FusedMultiplyAdd(Line(square, 7, 3), square, All(-16));
        Vector<double> third = skew * Line(product, 2.0 / 1620, 1.0 / 1620) * quartic;
        Vector<double> correction = Vector.FusedMultiplyAdd(Vector.FusedMultiplyAdd(third, inverse, second), inverse, first);

        Vector<double> omitted = Line(square * square * square, 0.035, 0.002) * (inverse * inverse * inverse);
        margin = Vector.FusedMultiplyAdd(sd, All(2 * LaneNormal.Error), omitted);
        return Vector.FusedMultiplyAdd(sd, normal, mean) + correction;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Settle(ref BinomialDraw draw, Vector<double> doubtful)
    {
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            if (!IsSet(doubtful, lane))
                continue;
            long count = CountQuantile.Binomial(
                draw.Uniform[lane],
                (long)draw.Trials[lane],
                draw.Chance[lane],
                guess: (long)draw.Count[lane]
            );
            draw.Count = draw.Count.WithElement(lane, count);
        }
    }
}
