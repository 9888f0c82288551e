using System.Runtime.CompilerServices;
using Sirkit.Numerics;

namespace Sirkit.Networks.Theory;

/// <summary>
/// The number that a case infects, as a generating function Γ(u) = Σ w_k J_k(u) over its number k of open edges. Whether T is fixed or comes
/// from an exponential period, J_k = c_k + (d_k + e_k u) J_(k-1) with c + d + e = 1, and all else follows from that by adding positive terms.
/// </summary>
/// <param name="weights">w_k.</param>
/// <param name="transmission">Across an edge.</param>
/// <param name="open">The chance that the far end is not immune.</param>
internal sealed class Offspring(double[] weights, Transmission transmission, double open)
{
    private readonly double _chance = transmission.Transmissibility;

    // Recovery over rate; 0 where T is fixed.
    private readonly double _ratio = transmission.Rates is var (rate, recovery) && rate > 0 ? recovery / rate : 0;

    /// <summary>1 - Γ(1 - v), which keeps its digits however small v is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Shortfall(double v)
    {
        double own = 0;
        double sum = 0;
        double lost = 0;
        for (int k = 1; k < weights.Length; k++)
        {
            var (c, _, e) = Step(k);
            own += e * v * (1 - own) - c * own;
            double term = weights[k] * own - lost;

            // Kahan's compensated sum.
            double next = sum + term;
            lost = next - sum - term;
            sum = next;
        }
        return sum;
    }

    /// <summary>Γ and its first two derivatives.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Value, double Slope, double Curvature) At(double u)
    {
        double own = 1;
        double slope = 0;
        double curvature = 0;
        var sums = (Value: weights[0], Slope: 0.0, Curvature: 0.0);
        for (int k = 1; k < weights.Length && own + slope + curvature > 1e-290; k++)
        {
            var (c, d, e) = Step(k);
            double factor = d + e * u;
            curvature = factor * curvature + 2 * e * slope;
            slope = factor * slope + e * own;
            own = c + factor * own;
            sums.Value += weights[k] * own;
            sums.Slope += weights[k] * slope;
            sums.Curvature += weights[k] * curvature;
        }
        return sums;
    }

    /// <summary>The chances of infecting 0, 1, ... up to below a count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Chances(int count)
    {
        double[] own = new double[count];
        double[] next = new double[count];
        double[] sums = new double[count];
        own[0] = 1;
        sums[0] = weights[0];
        for (int k = 1; k < weights.Length; k++)
        {
            var (c, d, e) = Step(k);
            next[0] = c + d * own[0];
            VectorMath.Combine(next.AsSpan(1), d, own.AsSpan(1), e, own.AsSpan(..^1));
            (own, next) = (next, own);
            VectorMath.AddMultiple(sums, weights[k], own);
            if (k % 64 == 0 && own.Max() < 1e-200)
                break;
        }
        return sums;
    }

    /// <summary>1 - u, for the least root u of u = Γ(u): the chance that the line of a case reached by an edge never ends.</summary>
    public double Survival(double mean)
    {
        if (At(0).Value < 1e-17)
            return 1;
        if (!(mean > 1))
            return 0;

        // Shortfall(v)/v falls from the mean to below 1, and crosses 1 at a v that may be tiny.
        double Excess(double log) => Shortfall(Math.Exp(log)) / Math.Exp(log) - 1;
        if (Excess(0) >= 0)
            return 1;
        return Excess(-60) <= 0 ? 0 : Math.Exp(Root(Excess, -60, 0));
    }

    // By false position with the Illinois rule, and a halving at every third step, which rounding in a nearly flat function cannot lead astray.
    private static double Root(Func<double, double> falling, double low, double high)
    {
        double above = falling(low);
        double below = falling(high);
        int side = 0;
        for (int step = 1; high - low > 5e-16 * Math.Max(1, -low); step++)
        {
            double guess = low + (high - low) * above / (above - below);
            double middle = step % 3 != 0 && guess > low && guess < high ? guess : (low + high) / 2;
            double value = falling(middle);
            if (value == 0)
                return middle;
            if (value > 0)
            {
                low = middle;
                above = value;
                below = side > 0 ? below / 2 : below;
                side = 1;
            }
            else
            {
                high = middle;
                below = value;
                above = side < 0 ? above / 2 : above;
                side = -1;
            }
        }
        return (low + high) / 2;
    }

    // With an exponential period, J_k = E (Q + (1 - Q) u)^k for Q ~ Beta(ρ, 1), and integrating by parts gives (k + ρ) J_k = ρ + k u J_(k-1).
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double C, double D, double E) Step(int k) =>
        _ratio > 0
            ? (_ratio / (k + _ratio), k / (k + _ratio) * (1 - open), k / (k + _ratio) * open)
            : (0, 1 - _chance * open, _chance * open);
}
