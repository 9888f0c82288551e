using System.Numerics;
using System.Runtime.CompilerServices;
using static Sirkit.Numerics.Lanes.LaneMath;

namespace Sirkit.Numerics.Lanes;

/// <summary>Binomial quantiles for small means: the chance of each count in turn is taken off the uniform, until it is used up.</summary>
internal static class BinomialSearch
{
    // Asking whether any lane has further to go costs more than a few spare terms.
    private const int TermsAtOnce = 8;

    // Rounding can leave the uniform beyond the sum of all the terms, so a search ends where they vanish.
    private const double LeastTerm = 1e-18;

    // Below a mean of 10, the terms have vanished well before these run out.
    private static readonly double[] Reciprocals = [.. Enumerable.Range(1, 80).Select(count => 1.0 / count)];

    /// <summary>Sets the counts of the lanes that need a search in the chosen vectors, and uses up that list.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Invert(Span<BinomialDraw> draws, Span<int> chosen)
    {
        foreach (int k in chosen)
        {
            // The other lanes have a chance of 0 here, and so count nothing.
            ref var draw = ref draws[k];
            Vector<double> chance = draw.Chance & draw.NeedsSearch;
            draw.Odds = chance / (Vector<double>.One - chance);
            draw.Carried = draw.Trials * Exposure(chance);
        }
        foreach (int k in chosen)
        {
            ref var draw = ref draws[k];
            Vector<double> chanceOfNone = Decay(draw.Carried, out _);
            draw.Carried = chanceOfNone;
            draw.Rest = draw.Uniform - chanceOfNone;
        }
        for (int first = 0; !chosen.IsEmpty; first += TermsAtOnce)
        {
            int going = TakeTerms(draws, chosen, Reciprocals.AsSpan(first, TermsAtOnce));
            chosen = chosen[..going];
        }
    }

    // Moves the vectors that have further to go to the front of the list, and returns their number.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int TakeTerms(Span<BinomialDraw> draws, Span<int> chosen, ReadOnlySpan<double> reciprocals)
    {
        int kept = 0;
        foreach (int k in chosen)
        {
            ref var draw = ref draws[k];
            var walk = new Walk(draw);
            walk.Step(reciprocals[0]);
            walk.Step(reciprocals[1]);
            walk.Step(reciprocals[2]);
            walk.Step(reciprocals[3]);
            walk.Step(reciprocals[4]);
            walk.Step(reciprocals[5]);
            walk.Step(reciprocals[6]);
            walk.Step(reciprocals[7]);
            Vector<double> isGoing =
                Vector.GreaterThan<double>(walk.Rest, Vector<double>.Zero) & Vector.GreaterThan<double>(walk.Term, All(LeastTerm));
            draw.Count = Vector.MinNative(draw.Count + FromSmallWhole(walk.Steps), draw.Trials);
            draw.Carried = walk.Term & isGoing;
            draw.Rest = walk.Rest & isGoing;
            chosen[kept] = k;
            kept += Any(isGoing) ? 1 : 0;
        }
        return kept;
    }

    private struct Walk
    {
        public Vector<double> Term;
        public Vector<double> Rest;
        public Vector<long> Steps;

        // P(k)/P(k - 1) is odds × (n + 1)/k - odds.
        private readonly Vector<double> _slope;
        private readonly Vector<double> _constant;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Walk(in BinomialDraw draw)
        {
            Term = draw.Carried;
            Rest = draw.Rest;
            _slope = Vector.FusedMultiplyAdd(draw.Odds, draw.Trials, draw.Odds);
            _constant = -draw.Odds;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Step(double reciprocal)
        {
            // A mask that is set is -1 as a whole number.
            Steps -= Vector.GreaterThan<double>(Rest, Vector<double>.Zero).As<double, long>();
            Term *= Vector.FusedMultiplyAdd(_slope, All(reciprocal), _constant);
            Rest -= Term;
        }
    }
}
