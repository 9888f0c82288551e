using System.Runtime.CompilerServices;

namespace Sirkit.Numerics.Lanes;

/// <summary>One binomial quantile, from the distribution function itself. The time grows with the standard deviation.</summary>
internal static class BinomialQuantile
{
    /// <summary>The least count at which the distribution function reaches the uniform. The guess should be within a few deviations of it.</summary>
    public static long Find(double uniform, long trials, double chance, long guess)
    {
        guess = Math.Clamp(guess, 0, trials);
        if (uniform <= 0.5)
            return FromBelow(uniform, trials, chance, 1 - chance, guess);

        // The upper tail is the failures' lower tail, whose sum keeps its digits.
        return trials - FromBelow(1 - uniform, trials, 1 - chance, chance, trials - guess);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static long FromBelow(double uniform, long trials, double success, double failure, long guess)
    {
        double odds = success / failure;
        long count = guess;
        double term = Math.Exp(SaddlePoint.LogBinomial(count, trials, success, failure));
        double excess = SumDownFrom(count, term, trials, odds, negligible: 1e-17 * uniform) - uniform;
        while (excess < 0 && count < trials)
        {
            term *= odds * (trials - count) / (count + 1);
            excess += term;
            count++;
        }
        while (excess >= term && count > 0)
        {
            excess -= term;
            term *= count / (odds * (trials - count + 1));
            count--;
        }
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double SumDownFrom(long count, double term, long trials, double odds, double negligible)
    {
        double sum = 0;
        for (; term > negligible; count--)
        {
            sum += term;
            term *= count / (odds * (trials - count + 1));
        }
        return sum;
    }
}
