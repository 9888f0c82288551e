namespace Sirkit.Forecasting;

/// <summary>Evenly spread points that stand in for random draws, so that quantiles are smooth and need no seed.</summary>
internal static class Lattice
{
    public const int Points = 499;

    // A Korobov lattice: each dimension multiplies the one before by this.
    private const int Multiplier = 116;

    /// <summary>The rank of each point in one dimension, from 0.</summary>
    public static int[] Ranks(int dimension)
    {
        int stride = (int)System.Numerics.BigInteger.ModPow(Multiplier, dimension, Points);
        return [.. Enumerable.Range(0, Points).Select(point => (point * stride + 191 * dimension) % Points)];
    }

    /// <summary>The same as probabilities.</summary>
    public static double[] Chances(int dimension) => [.. Ranks(dimension).Select(rank => (rank + 0.5) / Points)];

    /// <summary>Of a value at each point, in order.</summary>
    public static double Quantile(ReadOnlySpan<double> sorted, double probability)
    {
        double place = Math.Clamp(probability * Points - 0.5, 0, Points - 1);
        int below = Math.Min((int)place, Points - 2);
        return sorted[below] + (place - below) * (sorted[below + 1] - sorted[below]);
    }
}
