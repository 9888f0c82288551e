using Sirkit.Numerics;
using Sirkit.Numerics.Optimization;

namespace Sirkit.Estimation;

/// <summary>A peak of a posterior, the covariance there, and by Laplace's approximation the log of the probability about it.</summary>
internal sealed record PosteriorPeak(Optimum Optimum, double[] Covariance, double LogMass);

/// <summary>A posterior over the logits of a box, where it has no edges and its peaks are all inside. One thread uses it.</summary>
/// <param name="likelihood">With a scorer.</param>
/// <param name="logPrior">Of each coordinate by itself.</param>
internal sealed class LogitPosterior(Likelihood likelihood, Func<int, double, double> logPrior)
{
    private const double Farthest = 25;

    private readonly Box _box = likelihood.Bounds();

    public int Size { get; } = likelihood.Parameters.Count;

    public double[] FromLogits(ReadOnlySpan<double> logits)
    {
        var point = new double[Size];
        for (int i = 0; i < Size; i++)
            point[i] = FromLogit(i, logits[i]);
        return point;
    }

    public double Log(ReadOnlySpan<double> logits)
    {
        double log = 0;
        for (int i = 0; i < Size; i++)
            log += Math.Abs(logits[i]) <= Farthest ? Prior(i, logits[i]) : double.NaN;
        return double.IsFinite(log) ? log + likelihood.Log(FromLogits(logits)) : double.NegativeInfinity;
    }

    /// <summary>The peak above a point of the box; null if the posterior cannot be worked out there.</summary>
    public PosteriorPeak? Climb(double[] start)
    {
        double[] logits = [.. start.Select((place, i) => Math.Clamp(Math.Log((place - _box.Lower[i]) / (_box.Upper[i] - place)), -8, 8))];
        double[] information = new double[Size * Size];
        var peak = Optimizer.Maximize(
            Log,
            Score,
            logits,
            new Box([.. logits.Select(_ => -Farthest)], [.. logits.Select(_ => Farthest)]),
            1e-3
        );
        if (!double.IsFinite(peak.Value) || !Score(peak.Point, new double[Size], information) || !Cholesky.TryFactor(information, Size))
            return null;
        double[] covariance = Cholesky.Invert(information, Size);
        return new(peak, covariance, peak.Value - Enumerable.Range(0, Size).Sum(i => Math.Log(information[i * Size + i])));
    }

    private static double Logistic(double logit) => 1 / (1 + Math.Exp(-logit));

    private double FromLogit(int i, double logit) => _box.Lower[i] + (_box.Upper[i] - _box.Lower[i]) * Logistic(logit);

    private double Prior(int i, double logit) => logPrior(i, FromLogit(i, logit)) + Math.Log(Logistic(logit) * Logistic(-logit));

    private bool Score(ReadOnlySpan<double> logits, double[] gradient, double[] information)
    {
        if (!likelihood.Scorer!(FromLogits(logits), gradient, information))
            return false;
        double[] slopes = [.. logits.ToArray().Select((logit, i) => (_box.Upper[i] - _box.Lower[i]) * Logistic(logit) * Logistic(-logit))];
        for (int i = 0; i < Size; i++)
        {
            const double nudge = 1e-3;
            double above = Prior(i, logits[i] + nudge);
            double below = Prior(i, logits[i] - nudge);
            for (int j = 0; j < Size; j++)
                information[i * Size + j] *= slopes[i] * slopes[j];
            information[i * Size + i] += Math.Max(0.2, (2 * Prior(i, logits[i]) - above - below) / (nudge * nudge));
            gradient[i] = gradient[i] * slopes[i] + (above - below) / (2 * nudge);
        }
        return true;
    }
}
