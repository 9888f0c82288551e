using MathNet.Numerics;
using Sirkit.Numerics.Optimization;

namespace Sirkit.Estimation;

internal static class Optima
{
    // Points that are closer than this are the same.
    private const double LeastDistance = 0.02;

    public static Optimum[] BestFirst(this IEnumerable<Optimum> optima) => [.. optima.OrderByDescending(optimum => optimum.Value)];

    /// <summary>Up to so many of some points, each as far as can be from those before it, starting with the first.</summary>
    public static List<Optimum> FarApart(this IEnumerable<Optimum> optima, int most)
    {
        var all = optima.ToList();
        double[] nearest = [.. all.Select(_ => double.PositiveInfinity)];
        List<Optimum> chosen = [];
        int next = 0;
        while (chosen.Count < Math.Min(most, all.Count) && nearest[next] > LeastDistance)
        {
            chosen.Add(all[next]);
            for (int each = 0; each < all.Count; each++)
                nearest[each] = Math.Min(nearest[each], Distance.Euclidean(all[each].Point, all[next].Point));
            next = Array.IndexOf(nearest, nearest.Max());
        }
        return chosen;
    }
}
