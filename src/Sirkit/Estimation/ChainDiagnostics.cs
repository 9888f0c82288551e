using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Sirkit.Estimation;

/// <summary>Split R-hat and the bulk effective sample size, on normalised ranks (Vehtari and others 2021).</summary>
internal readonly record struct ChainDiagnostics(double RHat, double EffectiveSize)
{
    /// <summary>Whether the chains agree, and are long enough to trust that and the quantiles.</summary>
    public bool IsGood => RHat <= 1.02 && EffectiveSize >= 300;

    /// <summary>From chains of one length.</summary>
    public static ChainDiagnostics Of(IReadOnlyList<double[]> chains)
    {
        int half = chains[0].Length / 2;
        double[] all = [.. chains.SelectMany(chain => chain[..half].Concat(chain[^half..]))];
        double median = all.Median();
        double[][] Scores(IEnumerable<double> values) =>
            [.. values.Ranks().Select(rank => Normal.InvCDF(0, 1, (rank - 0.375) / (all.Length + 0.25))).Chunk(half)];
        double[][] bulk = Scores(all);
        var (within, pooled) = Variances(bulk);
        var (foldedWithin, foldedPooled) = Variances(Scores(all.Select(value => Math.Abs(value - median))));
        if (!(within > 0))
            return new(double.PositiveInfinity, chains.Count);

        double rHat = Math.Sqrt(double.MaxNumber(pooled / within, foldedPooled / foldedWithin));
        return new(rHat, all.Length / Math.Max(AutocorrelationTime(bulk, within, pooled), 0.5));
    }

    // By Geyer's initial monotone sequence of sums of two autocorrelations.
    private static double AutocorrelationTime(double[][] chains, double within, double pooled)
    {
        int length = chains[0].Length;
        double[][] centred = Array.ConvertAll(chains, Centred);
        double Correlation(int lag)
        {
            double sum = 0;
            foreach (double[] chain in centred)
            {
                for (int i = lag; i < length; i++)
                    sum += chain[i] * chain[i - lag];
            }
            return 1 - (within - sum / (length - 1) / centred.Length) / pooled;
        }

        double time = -1;
        double pair = 2;
        for (int lag = 0; lag + 1 < length; lag += 2)
        {
            pair = Math.Min(pair, Correlation(lag) + Correlation(lag + 1));
            if (!(pair > 0))
                break;
            time += 2 * pair;
        }
        return time;
    }

    private static double[] Centred(double[] chain)
    {
        double mean = chain.Average();
        return Array.ConvertAll(chain, value => value - mean);
    }

    private static (double Within, double Pooled) Variances(double[][] chains)
    {
        double within = chains.Average(chain => chain.Variance());
        return (within, within * (chains[0].Length - 1) / chains[0].Length + chains.Select(chain => chain.Average()).Variance());
    }
}
