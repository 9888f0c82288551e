using Sirkit.Numerics;

namespace Sirkit.Households.Laws;

/// <summary>
/// Reed-Frost final sizes in O(k²) positive terms, shared between household sizes. The outbreak is the cluster around the source in a
/// random graph whose edges are absent with probability q. With r = b q^primaries the chance of escaping the source, and A_k the chance
/// that k given people are all infected when alone with it,
/// <code>
/// P(k of s) = C(s, k) A_k (r q^k)^(s - k)
/// A_k = Σ_j C(k - 1, j - 1) K_j (1 - r^j) q^(j (k - j)) A_(k - j)
/// </code>
/// where j is the size of the first person's cluster without the source, and K_j, the chance that j people are connected, is A_(j - 1) at r = q.
/// </summary>
internal sealed class ReedFrostSizes(double logEscape, double logOutsideEscape)
{
    private readonly Dictionary<double, double[]> _allInfected = [];

    public void Fill(int susceptible, int primaries, Span<double> logs)
    {
        double logSourceEscape = logOutsideEscape + LogMath.Power(logEscape, primaries);
        double[] all = LogAllInfected(logSourceEscape, logs.Length);
        for (int k = 0; k < logs.Length; k++)
        {
            logs[k] =
                LogMath.Choose(susceptible, k) + all[k] + LogMath.Power(logSourceEscape + LogMath.Power(logEscape, k), susceptible - k);
        }
    }

    // log A_k for k below count.
    private double[] LogAllInfected(double logSourceEscape, int count)
    {
        double[] known = _allInfected.GetValueOrDefault(logSourceEscape) ?? [0];
        if (known.Length >= count)
            return known;
        var all = new double[count];
        known.CopyTo(all, 0);
        double[] connected = logSourceEscape == logEscape ? all : LogAllInfected(logEscape, count - 1);
        Span<double> reached = stackalloc double[count];
        Span<double> terms = stackalloc double[count];
        for (int j = 1; j < count; j++)
            reached[j] = LogMath.Complement(j * logSourceEscape);
        for (int k = known.Length; k < count; k++)
        {
            for (int j = 1; j <= k; j++)
            {
                terms[j - 1] =
                    LogMath.Choose(k - 1, j - 1) + connected[j - 1] + reached[j] + LogMath.Power(logEscape, j * (k - j)) + all[k - j];
            }

            all[k] = LogMath.Sum(terms[..k]);
        }
        return _allInfected[logSourceEscape] = all;
    }
}
