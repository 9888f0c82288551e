using Sirkit.Numerics;
using Sirkit.Numerics.Optimization;

namespace Sirkit.Estimation;

/// <summary>A peak of a posterior, the covariance there, and by Laplace's approximation the log of the probability about it.</summary>
internal sealed record PosteriorPeak(Optimum Optimum, double[] Covariance, double LogMass);

/// <summary>A posterior over the logits of a box, where it has no edges and its peaks are all inside. One thread uses it.</summary>
/// <param name="likelihood">Its gradient, if it has one, helps to find the peaks.</param>
/// <param name="logPrior">Of each coordinate by itself.</param>
internal sealed class LogitPosterior(Likelihood likelihood, Func<int, double, double> logPrior)
{
    private const double Farthest = 25;

    // No logit is taken to be much wider than it is under a flat prior.
    private const double LeastInformation = 0.2;

    private readonly Box _box = likelihood.Bounds();

    public int Size { get; } = likelihood.Parameters.Count;

    public double MonteCarloError => likelihood.MonteCarloError;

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
        if (double.IsFinite(log))
            log += likelihood.Log(FromLogits(logits));
        return double.IsFinite(log) ? log : double.NegativeInfinity;
    }

    /// <summary>The peak above a point of the box; null if the posterior cannot be worked out there.</summary>
    public PosteriorPeak? Climb(double[] start)
    {
        double[] logits = [.. start.Select((place, i) => Math.Clamp(ToLogit(i, place), -8, 8))];
        var density = likelihood with
        {
            Parameters = [.. likelihood.Parameters.Select(parameter => new Parameter(parameter.Name, -Farthest, Farthest, logit => logit))],
            Log = Log,
            Scorer = likelihood.Scorer is null ? null : Score,
            Shape = likelihood.Shape == LikelihoodShape.Solved ? LikelihoodShape.Smooth : likelihood.Shape,
        };
        var peak = density.Climb(logits, density.Bounds(), tolerance: 1e-3);
        if (!double.IsFinite(peak.Value) || InformationFactor(density, peak) is not { } factor)
            return null;
        double logVolume = -Enumerable.Range(0, Size).Sum(i => Math.Log(factor[i * Size + i]));
        return new(peak, Cholesky.Invert(factor, Size), peak.Value + logVolume);
    }

    private static double Logistic(double logit) => 1 / (1 + Math.Exp(-logit));

    // The Cholesky factor of the curvature at a peak: from the scorer, from second differences, or else from the peak's widths.
    private double[]? InformationFactor(Likelihood density, Optimum peak)
    {
        double[] information = new double[Size * Size];
        if (density.Scorer is not null)
            return Score(peak.Point, new double[Size], information) && Cholesky.TryFactor(information, Size) ? information : null;
        if (density.IsDifferentiable && TryDifferences(density, peak, information) && Cholesky.TryFactor(information, Size))
            return information;

        double[] factor = new double[Size * Size];
        for (int i = 0; i < Size; i++)
            factor[i * Size + i] = 1 / Deviation(peak, i);
        return factor;
    }

    private bool TryDifferences(Likelihood density, Optimum peak, double[] information)
    {
        var differences = new Curvature(Log, density.Bounds());
        if (!differences.Measure([.. peak.Point], peak.Value))
            return false;
        for (int i = 0; i < Size; i++)
        {
            for (int j = 0; j <= i; j++)
                information[i * Size + j] = differences.Information[i * Size + j] / differences.Steps[i] / differences.Steps[j];
            information[i * Size + i] = Math.Max(LeastInformation, information[i * Size + i]);
        }
        return true;
    }

    // Half the distance along one axis over which the density falls as a normal one does in two deviations, allowing for its noise.
    private double Deviation(Optimum peak, int i)
    {
        double At(double shift)
        {
            double[] logits = [.. peak.Point];
            logits[i] += shift;
            return Log(logits);
        }
        double floor = peak.Value - 2 - 3 * likelihood.MonteCarloError;
        double distance = 4;
        while (distance > 1e-9 && Math.Max(At(distance), At(-distance)) < floor)
            distance /= 2;
        return distance / 2;
    }

    private double ToLogit(int i, double place) => Math.Log((place - _box.Lower[i]) / (_box.Upper[i] - place));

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
            information[i * Size + i] += Math.Max(LeastInformation, (2 * Prior(i, logits[i]) - above - below) / (nudge * nudge));
            gradient[i] = gradient[i] * slopes[i] + (above - below) / (2 * nudge);
        }
        return true;
    }
}
