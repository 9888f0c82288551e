namespace Sirkit.Numerics;

/// <summary>Beta draws as a ratio of gamma draws, kept as logarithms because both underflow when the shapes are small.</summary>
internal static class BetaSampler
{
    /// <summary>A draw with the given mean and dispersion 1/(a + b); dispersion 0 gives the mean itself.</summary>
    public static double Draw(ref RandomStream random, double mean, double dispersion)
    {
        if (dispersion < 1e-100 || mean is 0 or 1)
            return mean;
        double success = LogGamma(ref random, mean / dispersion),
            failure = LogGamma(ref random, (1 - mean) / dispersion);
        return 1 / (1 + Math.Exp(failure - success));
    }

    // Marsaglia and Tsang (2000).
    private static double LogGamma(ref RandomStream random, double shape)
    {
        if (shape < 1)
            return LogGamma(ref random, shape + 1) + Math.Log(random.NextUniform()) / shape;
        double d = shape - 1.0 / 3,
            c = 1 / Math.Sqrt(9 * d);
        while (true)
        {
            double normal = Math.Sqrt(-2 * Math.Log(random.NextUniform())) * double.CosPi(2 * random.NextUniform());
            if (c * normal <= -1)
                continue;
            double logCube = 3 * LogMath.Log1P(c * normal);
            if (Math.Log(random.NextUniform()) < 0.5 * normal * normal + d * (logCube - LogMath.ExpM1(logCube)))
                return Math.Log(d) + logCube;
        }
    }
}
