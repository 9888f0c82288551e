using System.Numerics;
using System.Runtime.CompilerServices;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Simulation.Lanes;

/// <summary>One step of the binomial engine's rates, over whole rows. The common operations have loops of their own.</summary>
internal static class BinomialRates
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Apply(
        Operation operation,
        ReadOnlySpan<Vector<double>> a,
        ReadOnlySpan<Vector<double>> b,
        ReadOnlySpan<Vector<double>> c,
        Span<Vector<double>> results
    )
    {
        switch (operation)
        {
            case Operation.Multiply:
                for (int k = 0; k < results.Length; k++)
                    results[k] = a[k] * b[k];
                break;
            case Operation.Add:
                for (int k = 0; k < results.Length; k++)
                    results[k] = a[k] + b[k];
                break;
            case Operation.Divide:
                for (int k = 0; k < results.Length; k++)
                    results[k] = a[k] / b[k];
                break;
            case Operation.Subtract:
                for (int k = 0; k < results.Length; k++)
                    results[k] = a[k] - b[k];
                break;
            default:
                for (int k = 0; k < results.Length; k++)
                    results[k] = LaneOperations.Apply(operation, a[k], b[k], c[k]);
                break;
        }
    }
}
