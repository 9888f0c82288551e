using Sirkit.Ensembles;
using Sirkit.Estimation;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Calibration;

/// <summary>The steps of a fit: the search, the profiles, what follows from them, and perhaps the posterior.</summary>
internal sealed class Calibrator(FitProblem problem, long seed, IProgress<double>? progress)
{
    private readonly Fitting _fitting = Fitting.Of(problem, seed);

    // The share of the work that comes before any sampling.
    private readonly double _share = problem.Options.Method == FitMethod.Mcmc ? 0.4 : 0.95;

    /// <summary>The parts of a fit that draw random numbers, each from streams of its own.</summary>
    public enum Purpose
    {
        Starts,
        Chains,
        Bootstrap,
        Noise,
        MoreStarts,
        Filters,
        Region,
        Design,
        Courses,
    }

    public static long SeedFor(long seed, Purpose purpose) => (long)RandomStream.Mix((ulong)seed) + (int)purpose;

    public ModelFit Fit()
    {
        if (problem.Unknowns.Length == 0)
            problem.Options.Sharing.RequireWhole("Leave some estimate free");
        var found = _fitting.Explore(progress.Between(0, 0.85 * _share));
        var surface = found.Surface;
        var derived = new DerivedQuantities(problem, surface, Threads(0.85, 1));
        var check = new IdentifiabilityCheck(problem, surface, found.Optima, derived.Points);
        bool samples = problem.Options.Method == FitMethod.Mcmc && problem.Unknowns.Length > 0;
        var posterior = samples ? _fitting.Sample(found, progress.Between(_share, 0.95)) : null;
        problem.Options.Sharing.EndOfJobs();

        var estimates = Estimates(surface, posterior, check.NonIdentifiable);
        double[] point = posterior is null ? surface.Best.Point : Typical(surface, posterior, estimates);
        var assessment = _fitting.Assess(surface, point, progress.Between(0.95, 1));
        return new ModelFit(problem, _fitting, surface, assessment, estimates, check.NonIdentifiable)
        {
            Seed = seed,
            Point = point,
            Posterior = posterior,
            Optima = found.Optima,
            MayBeLocal = found.MayBeLocal,
            HeldBy = check.HeldBy,
            NearBest = check.NearBest,
            ImmuneShare = derived.ImmuneShare,
            Periods = derived.R0ByPeriod(check, posterior),
            Combinations = derived.DeterminedCombinations(check),
        };
    }

    // The means of points on a curved ridge lie off it.
    private double[] Typical(LikelihoodSurface surface, Posterior posterior, Estimate[] estimates)
    {
        var likelihood = surface.NewLikelihood();
        double[] means = [.. problem.Unknowns.Select((unknown, index) => unknown.ToSearch(estimates[index].Value!.Value))];
        double Log(double[] point) =>
            likelihood.Log(point) + problem.Unknowns.Select((unknown, index) => unknown.LogPrior(point[index])).Sum();
        double[] likeliest = posterior.Thinned(problem.IsStochastic ? 100 : 500).MaxBy(Log)!;
        return Log(means) >= Log(likeliest) - 1 ? means : likeliest;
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
