using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Sirkit.Numerics;

internal static class VectorMath
{
    /// <summary>Adds factor × terms to the first sums. Products are rounded before they are added, so every vector width gives the same bits.</summary>
    public static void AddMultiple(Span<double> sums, double factor, ReadOnlySpan<double> terms)
    {
        if (terms.Length >= 16)
        {
            AddLongMultiple(sums[..terms.Length], factor, terms);
            return;
        }
        for (int i = 0; i < terms.Length; i++)
            sums[i] += factor * terms[i];
    }

    // Apart, so that small problems never pay for loading and compiling the vector code.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void AddLongMultiple(Span<double> sums, double factor, ReadOnlySpan<double> terms) =>
        TensorPrimitives.MultiplyAdd(terms, factor, sums, sums);
}
