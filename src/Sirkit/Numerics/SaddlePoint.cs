namespace Sirkit.Numerics;

/// <summary>
/// Binomial and Poisson probabilities in Loader's (2000) saddle-point form. Differences of log-factorials lose a digit for each digit
/// of the count; this form keeps full relative accuracy at any size.
/// </summary>
internal static class SaddlePoint
{
    private const double LogTwoPi = 1.8378770664093453;

    /// <summary>log P(k successes in n). Both chances are given, so that neither suffers from being one minus the other.</summary>
    public static double LogBinomial(long k, long n, double success, double failure)
    {
        if (k < 0 || k > n)
            return double.NegativeInfinity;
        if (k == 0)
            return LogMath.Power(success < 0.5 ? LogMath.Log1P(-success) : Math.Log(failure), n);
        if (k == n)
            return LogBinomial(0, n, failure, success);
        double excess = success <= failure ? Math.FusedMultiplyAdd(-n, success, k) : -Math.FusedMultiplyAdd(-n, failure, n - k);
        return StirlingError(n)
            - StirlingError(k)
            - StirlingError(n - k)
            - Deviance(k, n * success, excess)
            - Deviance(n - k, n * failure, -excess)
            - 0.5 * (LogTwoPi + Math.Log(k * ((double)(n - k) / n)));
    }

    public static double LogPoisson(long k, double mean) =>
        k switch
        {
            < 0 => double.NegativeInfinity,
            0 => -mean,
            _ => -StirlingError(k) - Deviance(k, mean, k - mean) - 0.5 * (LogTwoPi + Math.Log(k)),
        };

    /// <summary>log n! less Stirling's approximation to it.</summary>
    public static double StirlingError(long n)
    {
        if (n < 16)
            return LogMath.Factorial((int)n) - ((n + 0.5) * Math.Log(n) - n + 0.5 * LogTwoPi);
        double inverse = 1.0 / n;
        double square = inverse * inverse;
        return inverse * (1.0 / 12 - square * (1.0 / 360 - square * (1.0 / 1260 - square * (1.0 / 1680 - square / 1188))));
    }

    // x log(x / mean) - excess, where excess = x - mean; by the series of artanh where the two terms nearly cancel.
    private static double Deviance(double x, double mean, double excess)
    {
        double ratio = excess / (x + mean);
        if (Math.Abs(ratio) >= 0.1)
        {
            double quotient = x / mean;
            double log = double.IsFinite(quotient) ? Math.Log(quotient) : Math.Log(x) - Math.Log(mean);
            return x * log - excess;
        }
        double square = ratio * ratio;
        double tail = 0;
        for (int order = 17; order >= 3; order -= 2)
            tail = square * (1.0 / order + tail);
        return excess * ratio + 2 * x * ratio * tail;
    }
}
