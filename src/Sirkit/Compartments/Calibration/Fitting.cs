using Sirkit.Compartments.Filtering;
using Sirkit.Ensembles;
using Sirkit.Estimation;
using Sirkit.Numerics;
using Sirkit.Numerics.Optimization;

namespace Sirkit.Compartments.Calibration;

/// <summary>What the search and the profiles found.</summary>
/// <param name="Surface">About the best fit.</param>
/// <param name="Optima">The end of the climb from each start, best first.</param>
/// <param name="MayBeLocal">Whether too few independent starts reached the best to rule out a better.</param>
internal sealed record Exploration(LikelihoodSurface Surface, Optimum[] Optima, bool MayBeLocal);

/// <summary>How well the model fits.</summary>
/// <param name="Highest">The log-likelihood at the best fit, or for least squares -Σ w r²/2.</param>
/// <param name="Residuals">At the point that stands for the fit.</param>
internal sealed record Assessment(double Highest, Residuals[] Residuals)
{
    /// <summary>Null for a deterministic fit.</summary>
    public FilterSummary? Filter { get; init; }
}

/// <summary>The steps of a fit that depend on its kind of likelihood: deterministic, by particles, or exact.</summary>
internal abstract class Fitting(FitProblem problem, long seed)
{
    private const int StartsFromPriors = 24;

    protected FitProblem Problem => problem;

    protected long Seed => seed;

    protected CutOff CutOff => new(problem.Options.Level, problem.CutOff);

    public static Fitting Of(FitProblem problem, long seed)
    {
        if (problem.Options.Engine == Engine.Exact)
            return new ExactFitting(problem, seed);
        return problem.IsStochastic ? new ParticleFitting(problem, seed) : new DeterministicFitting(problem, seed);
    }

    public abstract Exploration Explore(IProgress<double>? progress);

    public abstract Posterior Sample(Exploration found, IProgress<double>? progress);

    /// <param name="surface">The best fit.</param>
    /// <param name="point">The one that stands for the fit.</param>
    /// <param name="progress">Of this step.</param>
    public abstract Assessment Assess(LikelihoodSurface surface, double[] point, IProgress<double>? progress);

    /// <summary>Points that stand for the uncertainty of a fit that has no posterior.</summary>
    public abstract double[][] Draws(ModelFit fit, Ensemble threads);

    public abstract ModelForecast Forecast(ModelFit fit, double until, string? scenario, Ensemble threads);

    protected Ensemble Threads(IProgress<double>? progress, string? job = null, long runs = 1) =>
        new(runs, problem.Options.Threads, progress, problem.CancellationToken)
        {
            Job = job is null ? null : (problem.Options.Sharing, job),
        };

    protected long SeedFor(Calibrator.Purpose purpose) => Calibrator.SeedFor(seed, purpose);

    protected double LogPrior(int index, double place) => problem.Unknowns[index].LogPrior(place);

    /// <summary>Where to look for the posterior's peaks. A prior can favour one that the likelihood does not, or make one of its own.</summary>
    protected List<double[]> PosteriorStarts(Exploration found)
    {
        var random = new RandomStream(SeedFor(Calibrator.Purpose.Chains), -1);
        var peaks = found.Surface.Plausible.FarApart(4).Concat(found.Optima.FarApart(8));
        List<double[]> starts = [problem.Given, .. peaks.Select(optimum => optimum.Point)];
        if (Array.Exists(problem.Unknowns, unknown => unknown.Source.Prior is not null))
        {
            for (int start = 0; start < StartsFromPriors; start++)
                starts.Add([.. problem.Unknowns.Select(unknown => unknown.Coordinate.Scatter(random.NextUniform()))]);
        }
        return starts;
    }

    /// <summary>The profiles of a likelihood that has no Monte Carlo error, about the highest of some climbs.</summary>
    protected LikelihoodSurface Profile(Func<Likelihood> create, Optimum[] optima, IProgress<double>? progress) =>
        LikelihoodSurface.Explore(create, MultiStart.Polish(create(), optima[0]), optima, CutOff, Threads(progress, "profiles"));

    /// <summary>Where every estimate is held, the one point that there is.</summary>
    protected Exploration Held(double logLikelihood)
    {
        var only = new Optimum([], logLikelihood, Converged: true);
        Likelihood Create() =>
            new(
                [],
                _ => logLikelihood,
                [
                    [],
                ],
                LikelihoodShape.Solved
            );
        return new(LikelihoodSurface.Explore(Create, only, [only], CutOff, Threads(null)), [only], MayBeLocal: false);
    }
}
