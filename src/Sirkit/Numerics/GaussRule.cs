using MathNet.Numerics.Integration;

namespace Sirkit.Numerics;

/// <summary>
/// Ten-point Gauss-Legendre panels. Unlike an adaptive rule, fixed panels make an integral a smooth function of its parameters, which an
/// optimiser's differences need.
/// </summary>
internal static class GaussRule
{
    private const int MostPanels = 64;

    private static readonly GaussLegendreRule Unit = new(0, 1, 10);
    private static readonly double[] Places = Unit.Abscissas;
    private static readonly double[] Weights = Unit.Weights;

    /// <summary>Adds the nodes for an integral over [from, to], in panels that break at the knots and are no wider than <paramref name="widest"/>.</summary>
    public static void AddNodes(
        List<(double Place, double Weight)> nodes,
        double from,
        double to,
        ReadOnlySpan<double> knots,
        double widest
    )
    {
        int found = knots.BinarySearch(from);
        for (int next = found >= 0 ? found + 1 : ~found; from < to; next++)
        {
            double end = next < knots.Length ? Math.Min(to, knots[next]) : to;
            int panels = (int)Math.Clamp(Math.Ceiling((end - from) / widest), 1, MostPanels);
            double width = (end - from) / panels;
            for (int panel = 0; panel < panels; panel++)
            {
                for (int k = 0; k < Places.Length; k++)
                    nodes.Add((from + width * (panel + Places[k]), width * Weights[k]));
            }
            from = end;
        }
    }
}
