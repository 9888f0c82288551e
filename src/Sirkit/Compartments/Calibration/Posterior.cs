using MathNet.Numerics.Statistics;
using Sirkit.Ensembles;
using Sirkit.Estimation;
using Sirkit.Numerics;
using Sirkit.Numerics.Optimization;

namespace Sirkit.Compartments.Calibration;

/// <summary>Draws from the posterior, by several chains that set out from its peaks.</summary>
internal sealed class Posterior
{
    private readonly FitProblem _problem;

    public Posterior(FitProblem problem, Landscape landscape, IReadOnlyList<Optimum> optima, long seed, Ensemble ensemble)
    {
        _problem = problem;
        Steps = problem.Options.Draws ?? Math.Clamp(2500L * problem.Unknowns.Length, 6000, 60_000);
        var predictor = problem.PredictorOf(problem.Predictor.Readings, problem.StopsMove, tolerance: 1e-7);
        LogitPosterior Create() =>
            new(new SeriesLikelihood(problem, predictor: predictor).Climbable([]), (index, place) =>
                problem.Unknowns[index].LogPrior(place)
            );
        var peaks = Peaks(Create, Starts(landscape, optima, new RandomStream(seed, -1)), ensemble with { Progress = null });
        var done = new double[ensemble.Runs];
        Chains = (ensemble with { Progress = null }).Map(chain =>
            new Metropolis(Create(), new RandomStream(seed, chain)).Run(
                peaks[chain % peaks.Count],
                Steps,
                ensemble.Progress.Among(done, chain),
                ensemble.CancellationToken
            )
        );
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
    public double[][] Values(int index) =>
        [.. Chains.Select(chain => chain.Select(point => _problem.Unknowns[index].FromSearch(point[index])).ToArray())];

    /// <summary>Up to so many, evenly spaced.</summary>
    public double[][] Thinned(int most)
    {
        double[][] all = [.. Chains.SelectMany(chain => chain)];
        return all.Length <= most ? all : [.. Enumerable.Range(0, most).Select(draw => all[(long)draw * all.Length / most])];
    }

    // Those that may hold a share of the probability worth having. Chains that set out from different ones must be seen to mix.
    private static List<PosteriorPeak> Peaks(Func<LogitPosterior> create, List<double[]> starts, Ensemble ensemble)
    {
        var peaks = (ensemble with { Runs = starts.Count })
            .Map(start => create().Climb(starts[start]))
            .OfType<PosteriorPeak>()
            .OrderByDescending(peak => peak.LogMass)
            .ToList();
        if (peaks.Count == 0)
            throw new ComputationException("The posterior cannot be worked out near any fit. Check the priors, or narrow the bounds.");
        var weighty = peaks.Where(peak => peak.LogMass > peaks[0].LogMass - 5).ToDictionary(peak => peak.Optimum);
        return [.. Landscape.Distinct(weighty.Keys, (int)ensemble.Runs).Select(optimum => weighty[optimum])];
    }

    // A prior can favour a peak that the likelihood does not, or make one of its own.
    private List<double[]> Starts(Landscape landscape, IReadOnlyList<Optimum> optima, RandomStream random)
    {
        List<double[]> starts =
        [
            _problem.Given,
            .. Landscape.Distinct(landscape.Plausible, 4).Concat(Landscape.Distinct(optima, 8)).Select(optimum => optimum.Point),
        ];
        for (int start = 0; start < 24 && Array.Exists(_problem.Unknowns, unknown => unknown.Source.Prior is not null); start++)
            starts.Add([.. _problem.Unknowns.Select(unknown => unknown.Coordinate.Scatter(random.NextUniform()))]);
        return starts;
    }
}
