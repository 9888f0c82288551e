using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sirkit.Numerics.Lanes;

namespace Sirkit.Numerics;

/// <summary>Continuous draws in each lane of a row, from the lane's own stream.</summary>
internal static class LaneDraws
{
    [ThreadStatic]
    private static LaneRows? _spare;

    // Of sin(πx/2)/x in powers of x², by Taylor's series: good to 1e-13 for x from -1 to 1.
    private static readonly double[] SineTerms =
    [
        .. Enumerable
            .Range(0, 9)
            .Select(k =>
                Enumerable.Range(1, 2 * k + 1).Aggregate(k % 2 == 0 ? 1.0 : -1.0, (term, factor) => term * (Math.PI / 2) / factor)
            ),
    ];

    /// <summary>Makes each value a share of itself plus a normal number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddNormals(LaneRows rows, int streamRow, Span<double> values, double keep, double sd)
    {
        if (rows.LaneCount == 1)
        {
            AddNormalAlone(rows, streamRow, values, keep, sd);
            return;
        }
        var streams = new LaneStream(rows, streamRow);
        var vectors = WholeVectors(values);
        for (int k = 0; k < vectors.Length; k++)
            vectors[k] = keep * vectors[k] + sd * Normal(streams.At(k * Vector<double>.Count), Vector<double>.AllBitsSet);
    }

    /// <summary>Gamma numbers of mean 1, by Marsaglia and Tsang's method. The row must be of whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void FillGammas(LaneRows rows, int streamRow, Span<double> values, double shape)
    {
        var streams = new LaneStream(rows, streamRow);
        var vectors = WholeVectors(values);
        double d = (shape < 1 ? shape + 1 : shape) - 1.0 / 3;
        for (int k = 0; k < vectors.Length; k++)
        {
            var stream = streams.At(k * Vector<double>.Count);
            var pending = Vector<double>.AllBitsSet;
            while (LaneMath.Any(pending))
            {
                var normal = Normal(stream, pending);
                var rise = normal * (1 / Math.Sqrt(9 * d));
                var isProper = Vector.GreaterThan<double>(rise, LaneMath.All(-1 + 1e-9));
                var logCube = 3 * LaneMath.Log1P(rise & isProper);
                var cubeLessOne = rise * (LaneMath.All(3) + rise * (LaneMath.All(3) + rise));
                var height = LaneMath.Log(stream.NextPair(pending, out var spare));
                var isTaken = pending & isProper & Vector.LessThan<double>(height, 0.5 * normal * normal + d * (logCube - cubeLessOne));
                var shrinking = shape < 1 ? LaneMath.Decay(LaneMath.Log(spare) * (-1 / shape), out _) : Vector<double>.One;
                vectors[k] = Vector.ConditionalSelect(isTaken, (Vector<double>.One + cubeLessOne) * shrinking * (d / shape), vectors[k]);
                pending = Vector.AndNot(pending, isTaken);
            }
        }
    }

    // The lanes beyond the last in use are spare, so they may be written too.
    private static Span<Vector<double>> WholeVectors(Span<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(MemoryMarshal.CreateSpan(ref values[0], LaneRows.Padded(values.Length)));

    // In a row of its own, so that a run draws the same alone as beside others.
    private static void AddNormalAlone(LaneRows rows, int streamRow, Span<double> values, double keep, double sd)
    {
        var spare = _spare ??= new LaneRows(LaneRows.StreamRows + 1, LaneRows.Widest);
        for (int lane = 0; lane < spare.LaneCount; lane++)
            spare.SetStream(0, lane, rows.GetStream(streamRow, 0));
        spare[LaneRows.StreamRows].Fill(values[0]);
        AddNormals(spare, 0, spare[LaneRows.StreamRows], keep, sd);
        values[0] = spare[LaneRows.StreamRows, 0];
        rows.SetStream(streamRow, 0, spare.GetStream(0, 0));
    }

    // Box and Muller's, with the angle's sine taken over half a turn, where it has the same law.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Normal(LaneStream stream, Vector<double> mask)
    {
        var radius = Vector.SquareRoot(-2 * LaneMath.Log(stream.NextPair(mask, out var turn)));
        var x = 2 * turn - Vector<double>.One;
        var sum = Vector<double>.Zero;
        for (int term = SineTerms.Length - 1; term >= 0; term--)
            sum = Vector.FusedMultiplyAdd(sum, x * x, LaneMath.All(SineTerms[term]));
        return radius * x * sum;
    }
}
