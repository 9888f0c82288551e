using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Sirkit.Numerics.Lanes.LaneMath;

namespace Sirkit.Numerics.Lanes;

/// <summary>
/// An exact binomial draw in each lane of a row, by the methods of <see cref="CountSampler"/>. The work goes in short passes over the
/// vectors that still need it, so that the processor can overlap them and has few branches to guess.
/// </summary>
/// <param name="rows">Holds the lanes' streams.</param>
/// <param name="streamRow">Where.</param>
internal sealed class LaneBinomial(LaneRows rows, int streamRow)
{
    private const double SmallMean = 10;

    // log x! less Stirling's approximation to it, for x = 1 to 7.
    private static readonly double[] StirlingErrors = [.. Enumerable.Range(1, 7).Select(x => SaddlePoint.StirlingError(x))];

    private readonly LaneRows _work = new(
        rows.LaneCount / Vector<double>.Count * (Unsafe.SizeOf<Work>() / sizeof(double)) / LaneRows.Widest + 1,
        LaneRows.Widest
    );
    private readonly int[] _small = new int[rows.LaneCount];
    private readonly int[] _large = new int[rows.LaneCount];
    private readonly int[] _doubtful = new int[rows.LaneCount];

    /// <summary>Both chances are given, so that neither suffers from being one minus the other. A lane without trials may hold any chances.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(
        ReadOnlySpan<Vector<double>> trials,
        ReadOnlySpan<Vector<double>> successes,
        ReadOnlySpan<Vector<double>> failures,
        Span<Vector<double>> drawn
    )
    {
        var work = MemoryMarshal.CreateSpan(ref Unsafe.As<double, Work>(ref _work[0, 0]), trials.Length);
        int small = 0;
        int large = 0;
        for (int k = 0; k < work.Length; k++)
        {
            ref var own = ref work[k];
            Vector<double> chance =
                Vector.MinNative(successes[k], failures[k]) & Vector.GreaterThan<double>(trials[k], Vector<double>.Zero);
            Vector<double> isLarge = Vector.GreaterThanOrEqual<double>(trials[k] * chance, All(SmallMean));
            Vector<double> isSmall = Vector.AndNot(Vector.GreaterThan<double>(chance, All(1e-100)), isLarge);
            own.Trials = trials[k];
            own.Chance = chance;
            own.Drawn = default;
            own.Pending = isLarge;
            own.Going = isSmall;
            _small[small] = k;
            _large[large] = k;
            small += Any(isSmall) ? 1 : 0;
            large += Any(isLarge) ? 1 : 0;
        }
        if (small > 0)
            Invert(work, _small.AsSpan(0, small));
        if (large > 0)
            Reject(work, _large.AsSpan(0, large));
        for (int k = 0; k < work.Length; k++)
        {
            Vector<double> drewFailures = Vector.GreaterThan<double>(successes[k], failures[k]);
            drawn[k] = Vector.ConditionalSelect(drewFailures, work[k].Trials - work[k].Drawn, work[k].Drawn);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Invert(Span<Work> work, Span<int> going)
    {
        var streams = new LaneStream(rows, streamRow);
        int kept = 0;
        foreach (int k in going)
        {
            // The chance of none is at least 1 - np.
            ref var own = ref work[k];
            own.Uniform = streams.At(k * Vector<double>.Count).NextPair(own.Going, out _);
            Vector<double> mayBeAny = own.Going & Vector.GreaterThan<double>(own.Uniform, Vector<double>.One - own.Trials * own.Chance);
            own.Going = mayBeAny;
            going[kept] = k;
            kept += Any(mayBeAny) ? 1 : 0;
        }
        going = going[..kept];
        foreach (int k in going)
            work[k].Term = -work[k].Trials * Log1P(-work[k].Chance);
        foreach (int k in going)
        {
            work[k].Term = Decay(work[k].Term, out _);
            work[k].Odds = work[k].Chance / (Vector<double>.One - work[k].Chance);
        }
        SearchTerms(work, going);
    }

    // Takes the chance of each count in turn off the uniform, until it is used up.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SearchTerms(Span<Work> work, Span<int> going)
    {
        for (double count = 1; !going.IsEmpty; count += 2)
        {
            int kept = 0;
            Vector<double> first = All(1 / count);
            Vector<double> second = All(1 / (count + 1));
            foreach (int k in going)
            {
                // Two terms at a time. Rounding can leave the uniform beyond the sum of them all, so the search ends where they vanish.
                ref var own = ref work[k];
                Vector<double> left = own.Trials - All(count - 1);
                Vector<double> next = own.Term * own.Odds * (left * first);
                Vector<double> after = next * own.Odds * ((left - Vector<double>.One) * second);
                Vector<double> rest = own.Uniform - own.Term;
                Vector<double> once =
                    own.Going & Vector.GreaterThan<double>(rest, Vector<double>.Zero) & Vector.GreaterThan<double>(next, All(1e-30));
                Vector<double> twice = once & Vector.GreaterThan<double>(rest, next) & Vector.GreaterThan<double>(after, All(1e-30));
                own.Drawn += (once & Vector<double>.One) + (twice & Vector<double>.One);
                own.Uniform = rest - next;
                own.Term = after;
                own.Going = twice;
                going[kept] = k;
                kept += Any(twice) ? 1 : 0;
            }
            going = going[..kept];
        }
    }

    // Algorithm BTRS.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reject(Span<Work> work, Span<int> pending)
    {
        foreach (int k in pending)
        {
            ref var own = ref work[k];
            own.Variance = own.Trials * own.Chance * (Vector<double>.One - own.Chance);
            var sd = Vector.SquareRoot(own.Variance);
            own.B = All(1.15) + 2.53 * sd;
            own.Scale = (All(2.83) + All(5.1) / own.B) * sd;
            own.Mode = Vector.Floor(own.Trials * own.Chance + own.Chance);
        }
        while (!pending.IsEmpty)
        {
            Propose(work, pending);
            foreach (int k in pending)
                work[k].Height = Log(work[k].Height);
            int doubtful = Squeeze(work, pending);
            foreach (int k in _doubtful.AsSpan(0, doubtful))
            {
                ref var own = ref work[k];
                Vector<double> logRatio = LogRatio(own.Trials, own.Chance, own.Mode, own.Offset & own.Going);
                own.Accepted |= own.Going & Vector.LessThanOrEqual<double>(own.Height, logRatio);
            }
            int kept = 0;
            foreach (int k in pending)
            {
                ref var own = ref work[k];
                own.Drawn |= own.Pending & own.Accepted & (own.Mode + own.Offset);
                Vector<double> rejected = Vector.AndNot(own.Pending, own.Accepted);
                own.Pending = rejected;
                pending[kept] = k;
                kept += Any(rejected) ? 1 : 0;
            }
            pending = pending[..kept];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Propose(Span<Work> work, Span<int> pending)
    {
        var streams = new LaneStream(rows, streamRow);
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
            own.Going = Vector.AndNot(own.Pending & possible, own.Accepted | settled);
            own.Accepted |= settled & Vector.LessThan<double>(gap, Vector<double>.Zero);
            _doubtful[doubtful] = k;
            doubtful += Any(own.Going) ? 1 : 0;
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

    // One vector's draw while it is being made. Going marks the lanes that an inversion or an exact test has still to settle.
    private struct Work
    {
        public Vector<double> Trials;
        public Vector<double> Chance;
        public Vector<double> Drawn;
        public Vector<double> Going;
        public Vector<double> Uniform;
        public Vector<double> Term;
        public Vector<double> Odds;
        public Vector<double> Pending;
        public Vector<double> Variance;
        public Vector<double> B;
        public Vector<double> Scale;
        public Vector<double> Mode;
        public Vector<double> Offset;
        public Vector<double> Height;
        public Vector<double> Accepted;
    }
}
