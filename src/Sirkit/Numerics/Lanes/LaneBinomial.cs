using System.Numerics;
using System.Runtime.CompilerServices;
using static Sirkit.Numerics.Lanes.LaneMath;

namespace Sirkit.Numerics.Lanes;

/// <summary>An exact binomial draw in each lane, by the methods of <see cref="CountSampler"/>.</summary>
internal static class LaneBinomial
{
    private const double SmallMean = 10;

    // log x! less Stirling's approximation to it, for x = 1 to 7.
    private static readonly double[] StirlingErrors = [.. Enumerable.Range(1, 7).Select(x => SaddlePoint.StirlingError(x))];

    /// <summary>Both chances are given, so that neither suffers from being one minus the other. A lane without trials may hold any chances.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Vector<double> Draw(LaneStream random, Vector<double> trials, Vector<double> success, Vector<double> failure)
    {
        Vector<double> flipped = Vector.GreaterThan<double>(success, failure),
            chance = Vector.ConditionalSelect(flipped, failure, success),
            mean = trials * chance,
            large = Vector.GreaterThanOrEqual<double>(mean, All(SmallMean)),
            small = Vector.AndNot(Vector.GreaterThan<double>(mean, All(1e-100)), large),
            drawn = Vector<double>.Zero;
        if (Any(small))
            drawn = Invert(random, small, trials, chance & small);
        if (Any(large))
            drawn |= Reject(random, large, trials, chance);
        return Vector.ConditionalSelect(flipped, trials - drawn, drawn);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<double> Invert(LaneStream random, Vector<double> mask, Vector<double> trials, Vector<double> chance)
    {
        Vector<double> uniform = random.NextPair(mask, out _),
            drawn = Vector<double>.Zero;

        // The chance of none is at least 1 - np.
        if (!Any(mask & Vector.GreaterThan<double>(uniform, Vector<double>.One - trials * chance)))
            return drawn;
        Vector<double> term = Decay(-trials * Log1P(-chance), out _),
            odds = chance / (Vector<double>.One - chance);
        mask &= Vector.GreaterThan<double>(uniform, Vector<double>.One - trials * chance);
        for (double k = 1; Any(mask &= Vector.GreaterThan<double>(uniform, term)); k++)
        {
            uniform -= term;
            term *= odds * (trials - drawn) * (1 / k);

            // Rounding can leave the uniform beyond the sum of all the terms.
            mask &= Vector.GreaterThan<double>(term, All(1e-30));
            drawn += mask & Vector<double>.One;
        }
        return drawn;
    }

    // Algorithm BTRS.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<double> Reject(LaneStream random, Vector<double> pending, Vector<double> trials, Vector<double> chance)
    {
        Vector<double> mean = trials * chance,
            variance = mean * (Vector<double>.One - chance),
            sd = Vector.SquareRoot(variance),
            b = All(1.15) + 2.53 * sd,
            a = All(-0.0873) + 0.0248 * b + 0.01 * chance,
            overB = Vector<double>.One / b,
            overVariance = Vector<double>.One / variance,
            mode = Vector.Floor(mean + chance),
            shift = mean - mode + All(0.5),
            drawn = Vector<double>.Zero;
        do
        {
            Vector<double> u = random.NextPair(pending, out var v) - All(0.5),
                edge = All(0.5) - Vector.Abs(u),
                overEdge = Vector<double>.One / edge,
                offset = Vector.Floor(((a + a) * overEdge + b) * u + shift),
                k = mode + offset,
                accepted = Vector.GreaterThanOrEqual<double>(edge, All(0.07)) & Vector.LessThanOrEqual<double>(v, All(0.92) - 4.2 * overB),
                doubtful = Vector.AndNot(pending, accepted) & Vector.GreaterThanOrEqual<double>(k, Vector<double>.Zero) & Vector.LessThanOrEqual<double>(k, trials);
            if (Any(doubtful))
            {
                // Near the mode, log P(k)/P(mode) is within this margin of the normal law's (Kachitvichyanukul and Schmeiser 1988).
                Vector<double> height = Log(v * (All(2.83) + 5.1 * overB) * sd / (a * overEdge * overEdge + b)),
                    distance = Vector.Abs(offset),
                    gap = height + 0.5 * distance * distance * overVariance,
                    margin = distance * overVariance * ((distance * (distance * (1.0 / 3) + All(0.625)) + All(1.0 / 6)) * overVariance + All(0.5)),
                    settled = doubtful & Vector.GreaterThan<double>(Vector.Abs(gap), margin) & Vector.LessThan<double>(distance, 0.5 * variance - Vector<double>.One);
                accepted |= settled & Vector.LessThan<double>(gap, Vector<double>.Zero);
                doubtful = Vector.AndNot(doubtful, settled);
                if (Any(doubtful))
                    accepted |= doubtful & Vector.LessThanOrEqual<double>(height, LogRatio(trials, chance, mode, offset & doubtful));
            }
            drawn |= pending & accepted & k;
            pending = Vector.AndNot(pending, accepted);
        } while (Any(pending));
        return drawn;
    }

    // log P(mode + d)/P(mode) by Stirling's formula, arranged so that no term is much larger than d.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<double> LogRatio(Vector<double> trials, Vector<double> chance, Vector<double> mode, Vector<double> d)
    {
        Vector<double> below = mode + Vector<double>.One,
            above = trials - mode + Vector<double>.One;
        return d * Log(chance * above / ((Vector<double>.One - chance) * below))
            - (below + d - All(0.5)) * Log1P(d / below)
            - (above - d - All(0.5)) * Log1P(-d / above)
            + (StirlingError(below) - StirlingError(below + d) + (StirlingError(above) - StirlingError(above - d)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> StirlingError(Vector<double> x)
    {
        Vector<double> inverse = Vector<double>.One / x,
            square = inverse * inverse,
            error = inverse * (All(1.0 / 12) - square * (All(1.0 / 360) - square * (All(1.0 / 1260) - square * (All(1.0 / 1680) - square * (1.0 / 1188)))));
        return Any(Vector.LessThan<double>(x, All(8))) ? Tabulated(x, error) : error;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<double> Tabulated(Vector<double> x, Vector<double> otherwise)
    {
        for (int known = 0; known < StirlingErrors.Length; known++)
            otherwise = Vector.ConditionalSelect(Vector.Equals<double>(x, All(known + 1)), All(StirlingErrors[known]), otherwise);
        return otherwise;
    }
}
