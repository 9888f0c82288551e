using System.Runtime.CompilerServices;

namespace Sirkit.Numerics.Lanes;

/// <summary>
/// The least count at which a distribution function reaches a uniform, from the function itself. The time grows with the standard deviation,
/// and the guess should be within a few deviations of the answer.
/// </summary>
internal static class CountQuantile
{
    // As a share of the tail that is being summed.
    private const double Negligible = 1e-17;

    public static long Binomial(double uniform, long trials, double chance, long guess)
    {
        guess = Math.Clamp(guess, 0, trials);
        double odds = chance / (1 - chance);
        double term = Math.Exp(SaddlePoint.LogBinomial(guess, trials, chance, 1 - chance));
        return Find(uniform, new Ratios(odds * trials, odds), guess, term);
    }

    public static long Poisson(double uniform, double mean, long guess)
    {
        guess = Math.Max(guess, 0);
        double term = Math.Exp(SaddlePoint.LogPoisson(guess, mean));
        return Find(uniform, new Ratios(mean, 0), guess, term);
    }

    // A long walk into a tail cancels most of the sum that it began with, so a second starts afresh from where it ended.
    private static long Find(double uniform, Ratios ratios, long guess, double term)
    {
        long count = Walk(uniform, ratios, guess, ref term);
        return Math.Abs(count - guess) <= 1 ? count : Walk(uniform, ratios, count, ref term);
    }

    // The term is the chance of the count, and the excess is the distribution function there less the uniform.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static long Walk(double uniform, Ratios ratios, long count, ref double term)
    {
        // The nearer tail is summed, so that a small one keeps its digits.
        double excess =
            uniform <= 0.5
                ? SumUpTo(count, term, ratios, Negligible * uniform) - uniform
                : 1 - uniform - SumBeyond(count, term, ratios, Negligible * (1 - uniform));
        while (excess < 0 && ratios.Up(count) > 0)
        {
            term *= ratios.Up(count);
            excess += term;
            count++;
        }
        while (excess >= term && count > 0)
        {
            excess -= term;
            term *= ratios.Down(count);
            count--;
        }
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double SumUpTo(long count, double term, Ratios ratios, double least)
    {
        double sum = 0;
        for (; term > least; count--)
        {
            sum += term;
            term *= ratios.Down(count);
        }
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double SumBeyond(long count, double term, Ratios ratios, double least)
    {
        double sum = 0;
        for (; term > least; count++)
        {
            term *= ratios.Up(count);
            sum += term;
        }
        return sum;
    }

    // P(k + 1)/P(k) and P(k - 1)/P(k).
    private readonly struct Ratios(double first, double fall)
    {
        public double Up(long count) => (first - fall * count) / (count + 1);

        public double Down(long count) => count / (first - fall * (count - 1));
    }
}
