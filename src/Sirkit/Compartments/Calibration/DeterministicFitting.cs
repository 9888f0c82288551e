using Sirkit.Ensembles;
using Sirkit.Estimation;
using Sirkit.Numerics.Optimization;

namespace Sirkit.Compartments.Calibration;

/// <summary>A fit in which the parameters fix the model's whole course.</summary>
internal sealed class DeterministicFitting(FitProblem problem, long seed) : Fitting(problem, seed)
{
    public override Exploration Explore(IProgress<double>? progress)
    {
        if (Problem.Unknowns.Length == 0)
        {
            Obstacles.Check(Problem, []);
            return Held(new SeriesLikelihood(Problem).Log([]));
        }
        var (optima, independent) = Search(progress.Between(0, 0.35));
        var surface = Profile(() => new SeriesLikelihood(Problem).Climbable(starts: []), optima, progress.Between(0.35, 1));
        return new(surface, optima, MultiStart.IsDoubtful(independent, surface.Best.Value));
    }

    public override Posterior Sample(Exploration found, IProgress<double>? progress)
    {
        var starts = PosteriorStarts(found);
        var predictor = Problem.PredictorOf(Problem.Predictor.Readings, Problem.StopsMove, tolerance: 1e-7);
        return new Posterior(
            () => new SeriesLikelihood(Problem, predictor: predictor).Climbable(starts),
            LogPrior,
            steps: Problem.Options.Draws ?? Math.Clamp(2500L * Problem.Unknowns.Length, 6000, 60_000),
            SeedFor(Calibrator.Purpose.Chains),
            Threads(progress, "chains", Problem.Options.Chains)
        );
    }

    public override Assessment Assess(LikelihoodSurface surface, double[] point, IProgress<double>? progress)
    {
        var likelihood = new SeriesLikelihood(Problem);
        double highest = likelihood.Sum(likelihood.Predict(surface.Best.Point)!);
        return new(highest, Residuals.OfEachSeries(Problem, likelihood.Predict(point)!));
    }

    public override double[][] Draws(ModelFit fit, Ensemble threads) =>
        fit.Point.Length == 0
            ?
            [
                [],
                [],
            ]
            : new Resampler(fit).Draws(threads);

    public override ModelForecast Forecast(ModelFit fit, double until, string? scenario, Ensemble threads) =>
        new Forecaster(fit, until, scenario, 1, threads).Run();

    // From many starts, and from three times as many again if too few of them agree.
    private (Optimum[] Ends, Optimum[] Independent) Search(IProgress<double>? progress)
    {
        double[] given = Problem.Given;
        Likelihood Create() => new SeriesLikelihood(Problem).Climbable([given]);
        int starts = Problem.Options.Starts ?? Math.Clamp(6 * given.Length, 18, 60);
        var (ends, independent) = MultiStart.Climb(
            Create,
            SeedFor(Calibrator.Purpose.Starts),
            Threads(progress.Between(0, 0.85), "starts", starts)
        );

        if (Problem.Options.Starts is null && double.IsFinite(ends[0].Value) && MultiStart.IsDoubtful(independent, ends[0].Value))
        {
            var more = MultiStart.Climb(
                Create,
                SeedFor(Calibrator.Purpose.MoreStarts),
                Threads(progress.Between(0.85, 1), "starts", 3 * starts)
            );
            ends = ends.Concat(more.Ends).BestFirst();
            independent = [.. independent, .. more.Independent];
        }
        Obstacles.Check(Problem, double.IsFinite(ends[0].Value) ? ends[0].Point : given);
        return (ends, independent);
    }
}
