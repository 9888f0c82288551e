using MathNet.Numerics;
using Sirkit.Numerics;

namespace Sirkit.Laws;

/// <summary>Arithmetic that the laws of counts share.</summary>
internal static class CountMath
{
    /// <summary>A mean below this counts as this, so that a hopeless start still has a likelihood to climb from.</summary>
    public const double LeastMean = 1e-30;

    // From here on two log-gammas would cancel, and Stirling's series is used.
    private const double LargeSize = 1e4;

    /// <summary>The mean, raised to <see cref="LeastMean"/>; NaN if it is negative by more than rounding, or too large to draw from.</summary>
    public static double ProperMean(double mean) =>
        mean > -1e-6 && mean < CountSampler.LargestPoissonMean ? Math.Max(mean, LeastMean) : double.NaN;

    /// <summary>The curvature in a count's mean at which a scoring step in the log of that mean lands on the observation.</summary>
    public static double Curvature(double y, double mean)
    {
        bool isApart = y > 0 && Math.Abs(y - mean) > 1e-6 * mean;
        double logarithmicMean = isApart ? (y - mean) / Math.Log(y / mean) : mean;
        return logarithmicMean / mean / mean;
    }

    /// <summary>The log of the rising factorial Γ(size + y)/Γ(size) over size^y. It tends to 0 as the size grows.</summary>
    public static double LogRisingOverPower(double size, double y) =>
        size < LargeSize
            ? SpecialFunctions.GammaLn(y + size) - SpecialFunctions.GammaLn(size) - y * Math.Log(size)
            : (y + size - 0.5) * LogMath.Log1P(y / size) - y - y / (12 * size * (y + size));

    /// <summary>ψ(size + y) - ψ(size).</summary>
    public static double DigammaRise(double size, double y) =>
        size < LargeSize
            ? SpecialFunctions.DiGamma(y + size) - SpecialFunctions.DiGamma(size)
            : LogMath.Log1P(y / size) + y / (2 * size * (y + size));
}
