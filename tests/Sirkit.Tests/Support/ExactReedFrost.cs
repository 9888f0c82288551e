using System.Numerics;

namespace Sirkit.Tests.Support;

/// <summary>Reed-Frost final sizes by the textbook triangular recursion, in whole numbers so that its subtractions lose nothing.</summary>
internal static class ExactReedFrost
{
    /// <summary>log P(k new cases) for q = escapes/1000.</summary>
    public static double[] LogSizes(int susceptible, int primaries, int escapes)
    {
        // P(k) = C(s, k) A_k q^((s - k)(k + a)), where A_k, all k of k infected, is one less the other outcomes among k. It is kept over 1000^Scale(k).
        int Scale(int k) => k * (k - 1) / 2 + k * primaries;
        var all = new BigInteger[susceptible + 1];
        for (int k = 0; k <= susceptible; k++)
        {
            all[k] = BigInteger.Pow(1000, Scale(k));
            for (int j = 0; j < k; j++)
            {
                all[k] -=
                    Choose(k, j)
                    * all[j]
                    * BigInteger.Pow(escapes, (k - j) * (j + primaries))
                    * BigInteger.Pow(1000, Scale(k - j) - (k - j) * primaries);
            }
        }
        return
        [
            .. all.Select(
                (chance, k) =>
                    Log(Choose(susceptible, k) * chance, BigInteger.Pow(1000, Scale(k)))
                    + (susceptible - k) * (k + primaries) * Math.Log(escapes / 1000.0)
            ),
        ];
    }

    private static BigInteger Choose(int n, int k) =>
        Enumerable.Range(0, k).Aggregate(BigInteger.One, (product, j) => product * (n - j) / (j + 1));

    private static double Log(BigInteger above, BigInteger below)
    {
        int shift = (int)(below.GetBitLength() - above.GetBitLength()) + 64;
        return Math.Log((double)((above << shift) / below)) - shift * Math.Log(2);
    }
}
