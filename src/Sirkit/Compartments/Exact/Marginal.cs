using System.Runtime.CompilerServices;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Exact;

internal static class Marginal
{
    /// <summary>The distribution of a count, from its value and the chance in each state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static CountDistribution Of(int[] counts, double[] chances)
    {
        int least = counts.Min();
        if (counts.Max() - least > 5e7)
            throw new InputException("The counts are too widely spread to list. Simulate the model with sirkit run `engine: gillespie`.");
        var probabilities = new double[counts.Max() - least + 1];
        for (int state = 0; state < counts.Length; state++)
            probabilities[counts[state] - least] += chances[state];
        return new CountDistribution(probabilities, least);
    }
}
