using Sirkit.Numerics.Optimization;

namespace Sirkit.Estimation;

/// <summary>
/// Gives a likelihood one more coordinate, tied to a function of the others by a narrow normal penalty. Its profile is then that of the
/// function, without any need to solve for one of the parameters.
/// </summary>
internal static class Tether
{
    private const double Reach = 30;
    private const double Nudge = 1e-6;

    /// <param name="likelihood">With a scorer.</param>
    /// <param name="function">NaN where it has no value.</param>
    /// <param name="peak">The best point, and the function there.</param>
    /// <param name="slack">The penalty's deviation.</param>
    /// <param name="samples">Varied points of the same form, at which to see which parameters the function depends on.</param>
    public static Likelihood Tie(Likelihood likelihood, Objective function, double[] peak, double slack, IReadOnlyList<double[]> samples)
    {
        int size = peak.Length - 1;
        var box = likelihood.Bounds();
        double Slope(ReadOnlySpan<double> point, double value, int i, double nudge)
        {
            double[] nudged = [.. point];
            nudged[i] += point[i] + nudge <= box.Upper[i] ? nudge : -nudge;
            return (function(nudged) - value) / (nudged[i] - point[i]);
        }
        double[] middle = [.. Enumerable.Range(0, size).Select(i => 0.9 * peak[i] + 0.05 * (box.Lower[i] + box.Upper[i]))];
        double[][] probes =
        [
            [.. middle, function(middle)],
            peak,
            samples[^1],
        ];
        int[] used =
        [
            .. Enumerable.Range(0, size).Where(i => probes.Any(probe => !(Math.Abs(Slope(probe.AsSpan(..^1), probe[^1], i, 1e-3)) < 1e-8))),
        ];

        double Log(ReadOnlySpan<double> point) =>
            likelihood.Log(point[..^1]) is var log && double.IsFinite(log)
                ? log - 0.5 * Math.Pow((function(point[..^1]) - point[^1]) / slack, 2)
                : log;
        bool Score(ReadOnlySpan<double> point, double[] gradient, double[] information)
        {
            double[] own = new double[size * size];
            double[] ownGradient = new double[size];
            double[] slopes = new double[size + 1];
            if (!likelihood.Scorer!(point[..^1], ownGradient, own))
                return false;
            double value = function(point[..^1]);
            slopes[size] = -1 / slack;
            foreach (int i in used)
                slopes[i] = Slope(point[..^1], value, i, Nudge) / slack;
            for (int i = 0; i <= size; i++)
            {
                gradient[i] = (i < size ? ownGradient[i] : 0) - slopes[i] * (value - point[^1]) / slack;
                for (int j = 0; j <= size; j++)
                    information[i * (size + 1) + j] = (i < size && j < size ? own[i * size + j] : 0) + slopes[i] * slopes[j];
            }
            return double.IsFinite(gradient.Sum());
        }
        return likelihood with
        {
            Parameters = [.. likelihood.Parameters, new("tied", peak[^1] - Reach, peak[^1] + Reach, value => value)],
            Log = Log,
            Scorer = Score,
            Starts = [peak],
        };
    }
}
