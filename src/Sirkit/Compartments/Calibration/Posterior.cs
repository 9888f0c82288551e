using MathNet.Numerics.Statistics;
using Sirkit.Ensembles;
using Sirkit.Estimation;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Calibration;

/// <summary>Draws from the posterior, by several chains that set out from different near-best fits.</summary>
internal sealed class Posterior
{
    private readonly FitProblem _problem;

    public Posterior(FitProblem problem, Landscape landscape, long seed, Ensemble ensemble)
    {
        (_problem, Steps) = (problem, problem.Options.Draws ?? Math.Clamp(2500L * problem.Unknowns.Length, 6000, 60_000));
        var plausible = landscape.Plausible;
        var done = new double[ensemble.Runs];
        var predictor = problem.PredictorOf(problem.Predictor.Readings, problem.StopsMove, tolerance: 1e-7);
        Chains = (ensemble with { Progress = null }).Map(chain =>
        {
            var random = new RandomStream(seed, chain);
            double[] start = plausible[(int)(random.NextUniform() * plausible.Count)].Point;
            var sampler = new Metropolis(new SeriesLikelihood(problem, predictor: predictor).Climbable([start]), (index, place) => problem.Unknowns[index].LogPrior(place), random);
            return sampler.Run(start, Steps, ensemble.Progress.Among(done, chain), ensemble.CancellationToken);
        });
        Diagnostics = (ensemble with { Runs = problem.Unknowns.Length, Progress = null }).Map(index => ChainDiagnostics.Of(Values(index)));
    }

    /// <summary>Those of each chain after its warm-up.</summary>
    public long Steps { get; }

    /// <summary>The points kept from each chain.</summary>
    public double[][][] Chains { get; }

    public ChainDiagnostics[] Diagnostics { get; }

    public static Estimate Summary(IEnumerable<double> draws, double level)
    {
        double[] sorted = [.. draws.Order()];
        return new Estimate(
            sorted.Mean(),
            sorted.StandardDeviation(),
            SortedArrayStatistics.Quantile(sorted, (1 - level) / 2),
            SortedArrayStatistics.Quantile(sorted, (1 + level) / 2),
            level,
            isOnBoundary: false
        );
    }

    /// <summary>One unknown's values in each chain.</summary>
    public double[][] Values(int index) => [.. Chains.Select(chain => chain.Select(point => _problem.Unknowns[index].FromSearch(point[index])).ToArray())];

    /// <summary>Up to so many, evenly spaced.</summary>
    public double[][] Thinned(int most)
    {
        double[][] all = [.. Chains.SelectMany(chain => chain)];
        return all.Length <= most ? all : [.. Enumerable.Range(0, most).Select(draw => all[(long)draw * all.Length / most])];
    }
}
