using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sirkit.Numerics.Lanes;

/// <summary>
/// Functions of a vector, good to about 1e-15. The runtime's own fuse their multiplications only where the processor can, so their last
/// bits vary; these always do, and give the same bits everywhere. A mask is a vector whose lanes have all their bits set, or none.
/// </summary>
internal static class LaneMath
{
    private const double LogTwo = 0.6931471805599453;
    private const double TwoTo52 = 4503599627370496;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> All(double value) => Vector.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Any(Vector<double> mask) => mask.As<double, long>() != Vector<long>.Zero;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsSet(Vector<double> mask, int lane) => mask.As<double, long>()[lane] != 0;

    /// <summary>For positive numbers in the normal range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Log(Vector<double> x)
    {
        // x = 2^e m with m between √½ and √2, and log m = 2 artanh s where s = (m - 1)/(m + 1).
        const ulong rootHalf = 0x3FE6A09E667F3BCD;
        var bits = x.As<double, ulong>() + Vector.Create(0x3FF0000000000000 - rootHalf);
        Vector<double> e = ((bits >>> 52).As<ulong, double>() | Vector.Create(TwoTo52)) - Vector.Create(TwoTo52 + 1023);
        Vector<double> m = ((bits & Vector.Create((1UL << 52) - 1)) + Vector.Create(rootHalf)).As<ulong, double>();
        Vector<double> s = (m - Vector<double>.One) / (m + Vector<double>.One);
        Vector<double> s2 = s * s;
        Vector<double> s4 = s2 * s2;
        Vector<double> low = Vector.FusedMultiplyAdd(Line(s2, 2.0 / 5, 2.0 / 7), s4, Line(s2, 2, 2.0 / 3));
        Vector<double> high = Vector.FusedMultiplyAdd(
            Vector.FusedMultiplyAdd(s4, All(2.0 / 17), Line(s2, 2.0 / 13, 2.0 / 15)),
            s4,
            Line(s2, 2.0 / 9, 2.0 / 11)
        );
        return Vector.FusedMultiplyAdd(Vector.FusedMultiplyAdd(high, s4 * s4, low), s, e * LogTwo);
    }

    /// <summary>log(1 + x), for x above -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Log1P(Vector<double> x)
    {
        var sum = Vector<double>.One + x;
        return Log(sum) + (x - (sum - Vector<double>.One)) / sum;
    }

    /// <summary>-log(1 - p), for p from 0 to a half.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Exposure(Vector<double> p)
    {
        // It is 2 artanh s, where s = p/(2 - p) is at most a third.
        Vector<double> s = p / (All(2) - p);
        Vector<double> s2 = s * s;
        Vector<double> s4 = s2 * s2;
        Vector<double> s8 = s4 * s4;
        Vector<double> first = Vector.FusedMultiplyAdd(Line(s2, 2.0 / 5, 2.0 / 7), s4, Line(s2, 2.0 / 1, 2.0 / 3));
        Vector<double> second = Vector.FusedMultiplyAdd(Line(s2, 2.0 / 13, 2.0 / 15), s4, Line(s2, 2.0 / 9, 2.0 / 11));
        Vector<double> third = Vector.FusedMultiplyAdd(Line(s2, 2.0 / 21, 2.0 / 23), s4, Line(s2, 2.0 / 17, 2.0 / 19));
        Vector<double> fourth = Vector.FusedMultiplyAdd(Line(s2, 2.0 / 29, 2.0 / 31), s4, Line(s2, 2.0 / 25, 2.0 / 27));
        Vector<double> low = Vector.FusedMultiplyAdd(second, s8, first);
        Vector<double> high = Vector.FusedMultiplyAdd(fourth, s8, third);
        return s * Vector.FusedMultiplyAdd(high, s8 * s8, low);
    }

    /// <summary>exp(-x) and 1 - exp(-x), each to its own relative accuracy, for x ≥ 0. Beyond 700, x counts as 700.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Decay(Vector<double> x, out Vector<double> complement)
    {
        // -x = k log 2 + r, with log 2 in two parts so that r keeps its digits. Adding 1.5 × 2^52 rounds k, and leaves it in the low bits.
        x = Vector.ConditionalSelect(Vector.LessThan<double>(x, Vector.Create(700.0)), x, Vector.Create(700.0));
        Vector<double> shifted = Vector.Create(1.5 * TwoTo52) - x * (1 / LogTwo);
        Vector<double> k = shifted - Vector.Create(1.5 * TwoTo52);
        Vector<double> r = k * -0.693147180369123816490 - x - k * 1.90821492927058770002e-10;
        Vector<double> r2 = r * r;
        Vector<double> r4 = r2 * r2;
        Vector<double> low = Vector.FusedMultiplyAdd(Line(r, 1.0 / 24, 1.0 / 120), r2, Line(r, 1.0 / 2, 1.0 / 6));
        Vector<double> middle = Vector.FusedMultiplyAdd(Line(r, 1.0 / 40320, 1.0 / 362880), r2, Line(r, 1.0 / 720, 1.0 / 5040));
        Vector<double> high = Vector.FusedMultiplyAdd(r2, All(1.0 / 479001600), Line(r, 1.0 / 3628800, 1.0 / 39916800));
        Vector<double> scale = ((shifted.As<double, ulong>() + Vector.Create(1023UL)) << 52).As<ulong, double>();
        Vector<double> rest =
            scale * Vector.FusedMultiplyAdd(Vector.FusedMultiplyAdd(Vector.FusedMultiplyAdd(high, r4, middle), r4, low), r2, r);
        complement = Vector<double>.One - scale - rest;
        return scale + rest;
    }

    /// <summary>For whole numbers from 0 to 2^52. Without AVX-512, the general conversion is slow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> FromSmallWhole(Vector<long> whole) => (whole.As<long, double>() | All(TwoTo52)) - All(TwoTo52);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Line(Vector<double> x, double constant, double slope) =>
        Vector.FusedMultiplyAdd(x, Vector.Create(slope), Vector.Create(constant));
}
