using Sirkit.Ensembles;
using Sirkit.Estimation;
using Sirkit.Numerics;
using Sirkit.Numerics.Optimization;

namespace Sirkit.Compartments.Calibration;

/// <summary>The steps of a fit: the search, the profiles, what follows from them, and perhaps the posterior.</summary>
internal sealed class Calibrator(FitProblem problem, long seed, IProgress<double>? progress)
{
    private const int StartsFromPriors = 24;

    // The share of the work that comes before any sampling.
    private readonly double _share = problem.Options.Method == FitMethod.Mcmc ? 0.3 : 1;

    /// <summary>The parts of a fit that draw random numbers, each from streams of its own.</summary>
    public enum Purpose
    {
        Starts,
        Chains,
        Bootstrap,
        Noise,
        MoreStarts,
    }

    public static long SeedFor(long seed, Purpose purpose) => (long)RandomStream.Mix((ulong)seed) + (int)purpose;

    public ModelFit Fit()
    {
        var (optima, independent) = Search();
        var surface = Profile(optima);
        var derived = new DerivedQuantities(problem, surface, Threads(0.85, 1));
        var check = new IdentifiabilityCheck(problem, surface, optima, derived.Points);
        var posterior = problem.Options.Method == FitMethod.Mcmc ? Sample(surface, optima) : null;

        return new ModelFit(problem, seed, surface, posterior, Estimates(surface, posterior, check.NonIdentifiable), check.NonIdentifiable)
        {
            Optima = optima,
            MayBeLocal = MultiStart.IsDoubtful(independent, surface.Best.Value),
            HeldBy = check.HeldBy,
            NearBest = check.NearBest,
            ImmuneShare = derived.ImmuneShare,
            Periods = derived.R0ByPeriod(check, posterior),
            Combinations = derived.DeterminedCombinations(check),
        };
    }

    // From many starts, and from three times as many again if too few of them agree.
    private (Optimum[] Ends, Optimum[] Independent) Search()
    {
        double[] given = problem.Given;
        Likelihood Create() => new SeriesLikelihood(problem).Climbable([given]);
        int starts = problem.Options.Starts ?? Math.Clamp(6 * given.Length, 18, 60);
        var shared = Threads(0, 0.25) with { Runs = starts, Job = (problem.Options.Sharing, "starts") };
        var (ends, independent) = MultiStart.Climb(Create, SeedFor(seed, Purpose.Starts), shared);

        if (problem.Options.Starts is null && double.IsFinite(ends[0].Value) && MultiStart.IsDoubtful(independent, ends[0].Value))
        {
            var moreStarts = Threads(0.25, 0.3) with { Runs = 3 * starts, Job = shared.Job };
            var more = MultiStart.Climb(Create, SeedFor(seed, Purpose.MoreStarts), moreStarts);
            ends = ends.Concat(more.Ends).BestFirst();
            independent = [.. independent, .. more.Independent];
        }
        Obstacles.Check(problem, double.IsFinite(ends[0].Value) ? ends[0].Point : given);
        return (ends, independent);
    }

    private LikelihoodSurface Profile(Optimum[] optima)
    {
        Likelihood Create() => new SeriesLikelihood(problem).Climbable(starts: []);
        var best = MultiStart.Polish(Create(), optima[0]);
        var shared = Threads(0.3, 0.85) with { Job = (problem.Options.Sharing, "profiles") };
        return LikelihoodSurface.Explore(Create, best, optima, new CutOff(problem.Options.Level, problem.CutOff), shared);
    }

    private Posterior Sample(LikelihoodSurface surface, Optimum[] optima)
    {
        var options = problem.Options;
        long chainSeed = SeedFor(seed, Purpose.Chains);
        var starts = PosteriorStarts(surface, optima, new RandomStream(chainSeed, -1));
        var predictor = problem.PredictorOf(problem.Predictor.Readings, problem.StopsMove, tolerance: 1e-7);
        return new Posterior(
            () => new SeriesLikelihood(problem, predictor: predictor).Climbable(starts),
            (index, place) => problem.Unknowns[index].LogPrior(place),
            steps: options.Draws ?? Math.Clamp(2500L * problem.Unknowns.Length, 6000, 60_000),
            chainSeed,
            new Ensemble(options.Chains, options.Threads, progress.Between(_share, 1), problem.CancellationToken)
            {
                Job = (options.Sharing, "chains"),
            }
        );
    }

    // A prior can favour a peak that the likelihood does not, or make one of its own.
    private List<double[]> PosteriorStarts(LikelihoodSurface surface, Optimum[] optima, RandomStream random)
    {
        var peaks = surface.Plausible.FarApart(4).Concat(optima.FarApart(8));
        List<double[]> starts = [problem.Given, .. peaks.Select(optimum => optimum.Point)];
        if (Array.Exists(problem.Unknowns, unknown => unknown.Source.Prior is not null))
        {
            for (int start = 0; start < StartsFromPriors; start++)
                starts.Add([.. problem.Unknowns.Select(unknown => unknown.Coordinate.Scatter(random.NextUniform()))]);
        }
        return starts;
    }

    private Estimate[] Estimates(LikelihoodSurface surface, Posterior? posterior, int[] nonIdentifiable)
    {
        var all = Enumerable.Range(0, problem.Unknowns.Length);
        if (posterior is not null)
            return [.. all.Select(index => posterior.Estimate(index, problem.Options.Level))];
        return [.. all.Select(index => Profiled(surface, index, isIdentifiable: !nonIdentifiable.Contains(index)))];
    }

    private Estimate Profiled(LikelihoodSurface surface, int index, bool isIdentifiable)
    {
        var unknown = problem.Unknowns[index];
        double place = surface.Best.Point[index];
        bool isFlat = surface.IsFlat[index];
        var (lower, upper) = surface.Interval(index);

        // Least squares estimates its variance with n - p degrees of freedom, where the likelihood has n.
        int count = problem.Data.Length;
        double inflation = problem.IsLeastSquares ? Math.Sqrt((double)count / (count - problem.Unknowns.Length)) : 1;
        return new Estimate(
            isFlat ? null : unknown.FromSearch(place),
            isIdentifiable ? surface.StandardErrors[index] * unknown.Slope(place) * inflation : null,
            unknown.FromSearch(lower),
            unknown.FromSearch(upper),
            problem.Options.Level,
            isOnBoundary: !isFlat && surface.IsOnBound(index)
        );
    }

    private Ensemble Threads(double from, double to) =>
        new(1, problem.Options.Threads, progress.Between(_share * from, _share * to), problem.CancellationToken);
}
