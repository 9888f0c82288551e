using System.Numerics;
using System.Runtime.CompilerServices;
using static Sirkit.Numerics.Lanes.LaneMath;

namespace Sirkit.Numerics.Lanes;

/// <summary>Hörmann's (1993) algorithm BTRS, for the binomial laws that are too wide to invert.</summary>
/// <param name="vectors">The most in one call.</param>
internal sealed class BinomialRejection(int vectors)
{
    // log x! less Stirling's approximation to it, for x = 1 to 7.
    private static readonly double[] StirlingErrors = [.. Enumerable.Range(1, 7).Select(x => SaddlePoint.StirlingError(x))];

    private readonly Work[] _work = new Work[vectors];
    private readonly int[] _pending = new int[vectors];
    private readonly int[] _doubtful = new int[vectors];

    /// <summary>Sets the counts of the wide lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(Span<BinomialDraw> draws, LaneStream streams)
    {
        Span<Work> work = _work;
        Span<int> pending = ListWide(draws);
        foreach (int k in pending)
        {
            ref var own = ref work[k];
            own.Trials = draws[k].Trials;
            own.Chance = draws[k].Chance;
            own.Pending = draws[k].IsWide;
            own.Variance = own.Trials * own.Chance * (Vector<double>.One - own.Chance);
            var sd = Vector.SquareRoot(own.Variance);
            own.B = All(1.15) + 2.53 * sd;
            own.Scale = (All(2.83) + All(5.1) / own.B) * sd;
            own.Mode = Vector.Floor(own.Trials * own.Chance + own.Chance);
        }
        while (!pending.IsEmpty)
        {
            Propose(work, pending, streams);
            foreach (int k in pending)
                work[k].Height = Log(work[k].Height);
            int doubtful = Squeeze(work, pending);
            foreach (int k in _doubtful.AsSpan(0, doubtful))
            {
                ref var own = ref work[k];
                Vector<double> logRatio = LogRatio(own.Trials, own.Chance, own.Mode, own.Offset & own.Doubtful);
                own.Accepted |= own.Doubtful & Vector.LessThanOrEqual<double>(own.Height, logRatio);
            }
            int kept = 0;
            foreach (int k in pending)
            {
                ref var own = ref work[k];
                draws[k].Count |= own.Pending & own.Accepted & (own.Mode + own.Offset);
                Vector<double> rejected = Vector.AndNot(own.Pending, own.Accepted);
                own.Pending = rejected;
                pending[kept] = k;
                kept += Any(rejected) ? 1 : 0;
            }
            pending = pending[..kept];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<int> ListWide(Span<BinomialDraw> draws)
    {
        int count = 0;
        for (int k = 0; k < draws.Length; k++)
        {
            _pending[count] = k;
            count += Any(draws[k].IsWide) ? 1 : 0;
        }
        return _pending.AsSpan(0, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Propose(Span<Work> work, Span<int> pending, LaneStream streams)
    {
        foreach (int k in pending)
        {
            ref var own = ref work[k];
            Vector<double> u = streams.At(k * Vector<double>.Count).NextPair(own.Pending, out var v) - All(0.5);
            Vector<double> a = All(-0.0873) + 0.0248 * own.B + 0.01 * own.Chance;
            Vector<double> edge = All(0.5) - Vector.Abs(u);
            own.Offset = Vector.Floor(((a + a) / edge + own.B) * u + (own.Trials * own.Chance - own.Mode + All(0.5)));
            own.Height = v * own.Scale * (edge * edge) / (a + own.B * (edge * edge));
            own.Accepted =
                Vector.GreaterThanOrEqual<double>(edge, All(0.07)) & Vector.LessThanOrEqual<double>(v * own.B, 0.92 * own.B - All(4.2));
        }
    }

    // Near the mode, log P(k)/P(mode) is within a margin of the normal law's (Kachitvichyanukul and Schmeiser 1988). Returns how many
    // vectors that leaves in doubt.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Squeeze(Span<Work> work, Span<int> pending)
    {
        int doubtful = 0;
        foreach (int k in pending)
        {
            ref var own = ref work[k];
            Vector<double> distance = Vector.Abs(own.Offset);
            Vector<double> inverse = Vector<double>.One / own.Variance;
            Vector<double> gap = own.Height + 0.5 * distance * distance * inverse;
            Vector<double> margin =
                distance * inverse * ((distance * (distance * (1.0 / 3) + All(0.625)) + All(1.0 / 6)) * inverse + All(0.5));
            Vector<double> settled =
                Vector.GreaterThan<double>(Vector.Abs(gap), margin)
                & Vector.LessThan<double>(distance, 0.5 * own.Variance - Vector<double>.One);
            Vector<double> possible =
                Vector.GreaterThanOrEqual<double>(own.Offset, -own.Mode)
                & Vector.LessThanOrEqual<double>(own.Mode + own.Offset, own.Trials);
            own.Doubtful = Vector.AndNot(own.Pending & possible, own.Accepted | settled);
            own.Accepted |= settled & Vector.LessThan<double>(gap, Vector<double>.Zero);
            _doubtful[doubtful] = k;
            doubtful += Any(own.Doubtful) ? 1 : 0;
        }
        return doubtful;
    }

    // log P(mode + d)/P(mode) by Stirling's formula, arranged so that no term is much larger than d.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<double> LogRatio(Vector<double> trials, Vector<double> chance, Vector<double> mode, Vector<double> d)
    {
        Vector<double> below = mode + Vector<double>.One;
        Vector<double> above = trials - mode + Vector<double>.One;
        return d * Log(chance * above / ((Vector<double>.One - chance) * below))
            - (below + d - All(0.5)) * Log1P(d / below)
            - (above - d - All(0.5)) * Log1P(-d / above)
            + (StirlingError(below) - StirlingError(below + d) + (StirlingError(above) - StirlingError(above - d)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> StirlingError(Vector<double> x)
    {
        Vector<double> inverse = Vector<double>.One / x;
        Vector<double> square = inverse * inverse;
        Vector<double> error =
            inverse
            * (All(1.0 / 12) - square * (All(1.0 / 360) - square * (All(1.0 / 1260) - square * (All(1.0 / 1680) - square * (1.0 / 1188)))));
        return Any(Vector.LessThan<double>(x, All(8))) ? Tabulated(x, error) : error;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<double> Tabulated(Vector<double> x, Vector<double> otherwise)
    {
        for (int known = 0; known < StirlingErrors.Length; known++)
            otherwise = Vector.ConditionalSelect(Vector.Equals<double>(x, All(known + 1)), All(StirlingErrors[known]), otherwise);
        return otherwise;
    }

    // One vector's draw while it is being made. Doubtful marks the lanes that the exact test has to settle.
    private struct Work
    {
        public Vector<double> Trials;
        public Vector<double> Chance;
        public Vector<double> Pending;
        public Vector<double> Doubtful;
        public Vector<double> Variance;
        public Vector<double> B;
        public Vector<double> Scale;
        public Vector<double> Mode;
        public Vector<double> Offset;
        public Vector<double> Height;
        public Vector<double> Accepted;
    }
}
