namespace Sirkit.Numerics;

/// <summary>Draws from continuous laws, out of a run's own stream.</summary>
internal static class ContinuousSampler
{
    public static double Exponential(ref RandomStream random) => -Math.Log(random.NextUniform());

    /// <summary>A standard normal draw, by Box and Muller's transformation.</summary>
    public static double Normal(ref RandomStream random) =>
        Math.Sqrt(-2 * Math.Log(random.NextUniform())) * double.CosPi(2 * random.NextUniform());

    /// <summary>The logarithm of a gamma draw of scale 1, which itself underflows when the shape is small (Marsaglia and Tsang 2000).</summary>
    public static double LogGamma(ref RandomStream random, double shape)
    {
        if (shape < 1)
            return LogGamma(ref random, shape + 1) + Math.Log(random.NextUniform()) / shape;
        double d = shape - 1.0 / 3;
        double c = 1 / Math.Sqrt(9 * d);
        while (true)
        {
            double normal = Normal(ref random);
            if (c * normal <= -1)
                continue;
            double logCube = 3 * LogMath.Log1P(c * normal);
            if (Math.Log(random.NextUniform()) < 0.5 * normal * normal + d * (logCube - LogMath.ExpM1(logCube)))
                return Math.Log(d) + logCube;
        }
    }
}
