using System.Numerics;
using System.Runtime.CompilerServices;
using static Sirkit.Numerics.Lanes.LaneMath;

namespace Sirkit.Numerics.Lanes;

/// <summary>The normal law's quantiles, roughly and quickly, outside its far tails.</summary>
internal static class LaneNormal
{
    /// <summary>The most by which a quantile is off.</summary>
    public const double Error = 1.5e-7;

    /// <summary>The chance of each far tail.</summary>
    public const double Tail = 3.1e-5;

    // A little beyond the depth at which the far tails start.
    private const double Deepest = 9;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> IsInTail(Vector<double> uniform) =>
        Vector.GreaterThan<double>(Vector.Abs(uniform - All(0.5)), All(0.5 - Tail));

    /// <summary>-log 4u(1 - u), in which the quantile over 2u - 1 is nearly a straight line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Depth(Vector<double> uniform) => -Log(uniform * Line(uniform, 4, -4));

    /// <summary>In a far tail, this gives about the quantile at which the tail starts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Quantile(Vector<double> uniform, Vector<double> depth)
    {
        // The polynomial that is exact at the twelve Chebyshev points between depths 0 and 9.
        Vector<double> x = Vector.MinNative(depth, All(Deepest)) - All(Deepest / 2);
        Vector<double> x2 = x * x;
        Vector<double> x4 = x2 * x2;
        Vector<double> low = Vector.FusedMultiplyAdd(Line(x, -0.01041896724, -4.848206542e-6), x2, Line(x, 2.787602439, 0.312591172));
        Vector<double> middle = Vector.FusedMultiplyAdd(
            Line(x, 1.308425305e-6, 9.361046518e-8),
            x2,
            Line(x, 1.165622113e-4, -1.889131545e-5)
        );
        Vector<double> high = Vector.FusedMultiplyAdd(
            Line(x, 2.633954157e-10, -4.501223428e-11),
            x2,
            Line(x, -3.748849399e-8, 3.162571769e-9)
        );
        return Line(uniform, -1, 2) * Vector.FusedMultiplyAdd(Vector.FusedMultiplyAdd(high, x4, middle), x4, low);
    }
}
