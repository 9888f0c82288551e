using System.Numerics;
using System.Runtime.CompilerServices;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Simulation.Lanes;

/// <summary>The model language's operations on vectors. Each lane gets what <see cref="ExpressionGraph.Apply"/> would give it.</summary>
internal static class LaneOperations
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Vector<double> Apply(Operation operation, Vector<double> a, Vector<double> b, Vector<double> c)
    {
        switch (operation)
        {
            case Operation.Negate:
                return -a;
            case Operation.Min:
                return Vector.Min(a, b);
            case Operation.Max:
                return Vector.Max(a, b);
            case Operation.Sqrt:
                return Vector.SquareRoot(a);
            case Operation.Less:
                return (Vector.LessThan<double>(a, b) & Vector<double>.One) | Vector.IsNaN(a) | Vector.IsNaN(b);
            case Operation.If:
                return Vector.ConditionalSelect(Vector.Equals<double>(a, Vector<double>.Zero), c, b) | Vector.IsNaN(a);
            default:
                Span<double> results = stackalloc double[Vector<double>.Count];
                for (int lane = 0; lane < results.Length; lane++)
                    results[lane] = ExpressionGraph.Apply(operation, a[lane], b[lane], c[lane]);
                return Vector.LoadUnsafe(ref results[0]);
        }
    }

    /// <summary>The common operations have loops of their own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ApplyToRows(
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
                    results[k] = Apply(operation, a[k], b[k], c[k]);
                break;
        }
    }
}
