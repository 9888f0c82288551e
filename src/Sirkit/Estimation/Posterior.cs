using MathNet.Numerics.Statistics;
using Sirkit.Ensembles;
using Sirkit.Numerics;

namespace Sirkit.Estimation;

/// <summary>The one sampler: draws from the posterior of any likelihood, by several chains that set out from its peaks.</summary>
internal sealed class Posterior
{
    // A peak whose probability is this many logs below the greatest gets no chain.
    private const double NegligibleLogMass = 5;

    private readonly IReadOnlyList<Parameter> _parameters;

    /// <param name="create">Gives a likelihood for one thread. Peaks are looked for from its starts.</param>
    /// <param name="logPrior">The log density of each coordinate by itself, on the scale of the search.</param>
    /// <param name="steps">Of each chain, after a warm-up that is as long.</param>
    /// <param name="seed">Fixes the draws.</param>
    /// <param name="ensemble">One run for each chain.</param>
    /// <param name="createGuide">Gives a cheap approximation to a costly likelihood, on which peaks are found and proposals made.</param>
    public Posterior(
        Func<Likelihood> create,
        Func<int, double, double> logPrior,
        long steps,
        long seed,
        Ensemble ensemble,
        Func<Likelihood>? createGuide = null
    )
    {
        var likelihood = (createGuide ?? create)();
        _parameters = likelihood.Parameters;
        Steps = steps;

        LogitPosterior Density() => new((createGuide ?? create)(), logPrior);
        var silent = ensemble with { Progress = null, Job = null };
        var peaks = Peaks(Density, likelihood.Starts, silent);
        var done = new double[ensemble.Runs];
        double[][] RunChain(int chain)
        {
            var peak = peaks[chain % peaks.Count];
            var progress = ensemble.Progress.Among(done, chain);
            if (createGuide is not null)
            {
                return new GuidedChain(new(create(), logPrior), Density(), seed, chain).Run(
                    peak,
                    steps,
                    progress,
                    ensemble.CancellationToken
                );
            }

            return new Metropolis(Density(), new RandomStream(seed, chain)).Run(peak, steps, progress, ensemble.CancellationToken);
        }
        Chains = (silent with { Job = ensemble.Job }).Map<double[][]>(RunChain, (archive, chain) => archive.List(chain, archive.Numbers));
        Diagnostics = (silent with { Runs = _parameters.Count }).Map(index => ChainDiagnostics.Of(Values(index)));
    }

    /// <summary>Those of each chain after its warm-up.</summary>
    public long Steps { get; }

    /// <summary>The points kept from each chain.</summary>
    public double[][][] Chains { get; }

    public ChainDiagnostics[] Diagnostics { get; }

    /// <summary>The mean, the deviation and the credible interval.</summary>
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

    public Estimate Estimate(int index, double level) => Summary(Values(index).SelectMany(chain => chain), level);

    /// <summary>One parameter's values in each chain, on the scale that users see.</summary>
    public double[][] Values(int index) =>
        [.. Chains.Select(chain => chain.Select(point => _parameters[index].Report(point[index])).ToArray())];

    /// <summary>Up to so many, evenly spaced.</summary>
    public double[][] Thinned(int most)
    {
        double[][] all = [.. Chains.SelectMany(chain => chain)];
        return all.Length <= most ? all : [.. Enumerable.Range(0, most).Select(draw => all[(long)draw * all.Length / most])];
    }

    // Those that may hold a share of the probability worth having. Chains that set out from different ones must be seen to mix.
    private static List<PosteriorPeak> Peaks(Func<LogitPosterior> create, IReadOnlyList<double[]> starts, Ensemble ensemble)
    {
        var climbed = (ensemble with { Runs = starts.Count }).Map(start => create().Climb(starts[start]));
        var peaks = climbed.OfType<PosteriorPeak>().OrderByDescending(peak => peak.LogMass).ToList();
        if (peaks.Count == 0)
            throw new ComputationException("The posterior cannot be worked out near any fit. Check the priors, or narrow the bounds.");
        var weighty = peaks.Where(peak => peak.LogMass > peaks[0].LogMass - NegligibleLogMass).ToDictionary(peak => peak.Optimum);
        return weighty.Keys.FarApart((int)ensemble.Runs).ConvertAll(optimum => weighty[optimum]);
    }
}
