namespace Sirkit.Numerics;

/// <summary>Beta draws as a ratio of gamma draws, kept as logarithms because both underflow when the shapes are small.</summary>
internal static class BetaSampler
{
    /// <summary>A draw with the given mean and dispersion 1/(a + b); dispersion 0 gives the mean itself.</summary>
    public static double Draw(ref RandomStream random, double mean, double dispersion)
    {
        if (dispersion < 1e-100 || mean is 0 or 1)
            return mean;
        double success = ContinuousSampler.LogGamma(ref random, mean / dispersion);
        double failure = ContinuousSampler.LogGamma(ref random, (1 - mean) / dispersion);
        return 1 / (1 + Math.Exp(failure - success));
    }
}
