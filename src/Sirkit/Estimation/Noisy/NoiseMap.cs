using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace Sirkit.Estimation.Noisy;

/// <summary>
/// How noisy a likelihood's estimates are from place to place. They are often far noisier at one end of an interval than at the peak, and
/// the logarithm of a noisy estimate is too low, which would pull that end in.
/// </summary>
internal sealed class NoiseMap(double[] peak, NoiseLevel atPeak)
{
    private const double LeastVariance = 1e-4;

    private readonly List<(double[] Point, double Variance)> _measured = [(peak, atPeak.Deviation * atPeak.Deviation)];

    /// <summary>The deviation of some estimates at one point. One that failed counts as far too low.</summary>
    public static double DeviationOf(IReadOnlyList<NoisyValue> estimates)
    {
        double[] finite = [.. estimates.Select(each => each.Value).Where(double.IsFinite)];
        if (finite.Length < 2)
            return 10;
        double lowest = finite.Max() - 8;
        return estimates.Select(each => double.IsFinite(each.Value) ? each.Value : lowest).StandardDeviation();
    }

    public void Add(double[] point, IReadOnlyList<NoisyValue> estimates) => _measured.Add((point, Math.Pow(DeviationOf(estimates), 2)));

    /// <summary>That of an estimate of the usual effort, from the measured places nearest.</summary>
    public double VarianceAt(double[] point, Whitening whitening)
    {
        double[] whitened = whitening.Of(point);
        double logs = 0;
        double weights = 0;
        foreach (var (place, variance) in _measured)
        {
            double distance = Distance.SSD(whitening.Of(place), whitened);
            double weight = Math.Pow(0.1 + distance, -2);
            logs += weight * Math.Log(variance + LeastVariance);
            weights += weight;
        }
        return Math.Exp(logs / weights);
    }

    /// <summary>An estimate as the smoother takes it. The log of an unbiased estimate is too low by half its variance.</summary>
    public Evaluation Judge(double[] point, NoisyValue estimate, int effort, Whitening whitening)
    {
        double ratio = atPeak.Roughness > 0 ? Math.Min(estimate.Roughness / atPeak.Roughness, 30) : 0;
        double variance = Math.Max(VarianceAt(point, whitening) / effort, ratio * atPeak.Deviation * atPeak.Deviation);
        return new Evaluation(point, estimate.Value + Math.Min(variance, 2) / 2, variance + LeastVariance);
    }
}
