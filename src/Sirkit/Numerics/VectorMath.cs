using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Sirkit.Numerics;

/// <summary>
/// The inner loops of the solvers and summaries. Products are rounded before they are added, so every vector width gives the same bits. They are
/// compiled fully at first use: TensorPrimitives would run unoptimised for most of a short command.
/// </summary>
internal static class VectorMath
{
    /// <summary>Adds factor × terms to the first sums.</summary>
    public static void AddMultiple(Span<double> sums, double factor, ReadOnlySpan<double> terms)
    {
        if (terms.Length >= 8)
        {
            Combine(sums, 1, sums[..terms.Length], factor, terms);
            return;
        }
        for (int i = 0; i < terms.Length; i++)
            sums[i] += factor * terms[i];
    }

    /// <summary>In eight running sums, whatever the width of the processor's vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        var firsts = MemoryMarshal.Cast<double, Vector256<double>>(first);
        var seconds = MemoryMarshal.Cast<double, Vector256<double>>(second);
        Vector256<double> even = default;
        Vector256<double> odd = default;
        for (int k = 0; k + 1 < firsts.Length; k += 2)
        {
            even += firsts[k] * seconds[k];
            odd += firsts[k + 1] * seconds[k + 1];
        }
        even += odd;
        double sum = even[0] + even[1] + (even[2] + even[3]);
        for (int i = first.Length / 8 * 8; i < first.Length; i++)
            sum += first[i] * second[i];
        return sum;
    }

    /// <summary>A sum by Kahan's method, whose error does not grow with the number of terms.</summary>
    public static double CarefulSum(IEnumerable<double> terms)
    {
        double sum = 0;
        double lost = 0;
        foreach (double term in terms)
            (sum, lost) = (sum + (term - lost), sum + (term - lost) - sum - (term - lost));
        return sum;
    }

    /// <summary>The least and greatest of one or more counts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (long Least, long Most) Range(ReadOnlySpan<long> counts)
    {
        Vector<long> lows = Vector.Create(counts[0]);
        Vector<long> highs = lows;
        var whole = MemoryMarshal.Cast<long, Vector<long>>(counts);
        foreach (var some in whole)
        {
            lows = Vector.Min(lows, some);
            highs = Vector.Max(highs, some);
        }
        long least = counts[0];
        long most = counts[0];
        for (int lane = 0; lane < Vector<long>.Count; lane++)
        {
            least = Math.Min(least, lows[lane]);
            most = Math.Max(most, highs[lane]);
        }
        foreach (long count in counts[(whole.Length * Vector<long>.Count)..])
        {
            least = Math.Min(least, count);
            most = Math.Max(most, count);
        }
        return (least, most);
    }

    /// <summary>Sets the first results to firstFactor × first + secondFactor × second, as far as the second goes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Combine(
        Span<double> results,
        double firstFactor,
        ReadOnlySpan<double> first,
        double secondFactor,
        ReadOnlySpan<double> second
    )
    {
        var seconds = MemoryMarshal.Cast<double, Vector<double>>(second);
        var firsts = MemoryMarshal.Cast<double, Vector<double>>(first)[..seconds.Length];
        var targets = MemoryMarshal.Cast<double, Vector<double>>(results)[..seconds.Length];
        for (int i = 0; i < seconds.Length; i++)
            targets[i] = firstFactor * firsts[i] + secondFactor * seconds[i];
        for (int i = seconds.Length * Vector<double>.Count; i < second.Length; i++)
            results[i] = firstFactor * first[i] + secondFactor * second[i];
    }
}
