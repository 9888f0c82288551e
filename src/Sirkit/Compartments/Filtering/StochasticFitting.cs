using Sirkit.Compartments.Calibration;
using Sirkit.Ensembles;
using Sirkit.Estimation;

namespace Sirkit.Compartments.Filtering;

/// <summary>A fit whose likelihood is a sum over the model's unseen courses. Each value of it is costly, and a smooth guide stands in where it can.</summary>
internal abstract class StochasticFitting(FitProblem problem, long seed) : Fitting(problem, seed)
{
    private const double WantedEffectiveSize = 600;
    private const long FirstSteps = 500;
    private const long MostSteps = 4000;

    // In all the samples of a course, or of a forecast's courses together.
    private const double MostNumbers = 1.2e7;
    private const int UsualSamples = 4000;

    protected Journal Journal { get; } = new(problem.Options.Store);

    /// <summary>A cheap and smooth likelihood for one thread, near enough the true one wherever that matters.</summary>
    protected abstract Likelihood Guide();

    /// <summary>The true likelihood for one thread, as a chain takes it.</summary>
    protected abstract Likelihood ForChains();

    public abstract SampledCourse SampleCourse(CourseRequest request);

    /// <summary>How many samples there is room for at each of some times.</summary>
    public int SamplesFor(int times) => (int)Math.Clamp(MostNumbers / (3.0 * times * Samples.WidthOf(Problem.Model)), 100, UsualSamples);

    // The chains go on for twice as long until they have enough to say. The journal spares them the steps that they have taken already.
    public sealed override Posterior Sample(Exploration found, IProgress<double>? progress)
    {
        var starts = PosteriorStarts(found);
        long steps = Problem.Options.Draws ?? FirstSteps;
        double done = 0;
        while (true)
        {
            var threads = Threads(progress.Between(done, (1 + done) / 2), "chains", Problem.Options.Chains);
            var posterior = new Posterior(ForChains, LogPrior, steps, SeedFor(Calibrator.Purpose.Chains), threads, () =>
                Guide() with
                {
                    Starts = starts,
                }
            );
            bool isEnough = posterior.Diagnostics.All(each => each.IsGood && each.EffectiveSize >= WantedEffectiveSize);
            if (isEnough || Problem.Options.Draws is not null || steps >= MostSteps)
                return posterior;
            steps *= 2;
            done = (1 + done) / 2;
        }
    }

    // In proportion to the likelihood, over the coordinates of the search.
    public sealed override double[][] Draws(ModelFit fit, Ensemble threads)
    {
        if (fit.Point.Length == 0)
        {
            return
            [
                [],
            ];
        }

        double[][] starts = [.. fit.NearBest.Take(4).Select(optimum => optimum.Point)];
        var chains = threads with { Runs = 4, Progress = null };
        long steps = 1000L * (1 + fit.Point.Length);
        return new Posterior(
            () => Guide() with { Starts = starts },
            (_, _) => 0,
            steps,
            SeedFor(Calibrator.Purpose.Bootstrap),
            chains
        ).Thinned(500);
    }

    public sealed override ModelForecast Forecast(ModelFit fit, double until, string? scenario, Ensemble threads) =>
        new StateForecaster(fit, this, until, scenario, threads).Run();

    /// <summary>With each value beside its prediction from the rows before it, at the point that stands for the fit.</summary>
    protected Assessment Assess(double highest, double[] point, Func<FilterSummary, FilterSummary> complete)
    {
        double[] times = [.. Problem.Data.Select(datum => datum.Reading.Time).Distinct().Order()];
        var values = Problem.At(point);
        var request = new CourseRequest(values, values, times, SamplesFor(times.Length), SeedFor(Calibrator.Purpose.Courses))
        {
            IsForPredictions = true,
            Threads = Problem.Options.Threads,
            CancellationToken = Problem.CancellationToken,
        };
        var course = SampleCourse(request);
        OneStep Step(int each)
        {
            var datum = Problem.Data[each];
            return OneStep.Of(
                Problem,
                datum,
                course.Predicted[Array.BinarySearch(times, datum.Reading.Time)],
                UsualSamples,
                SeedFor(Calibrator.Purpose.Noise)
            );
        }
        var steps = Threads(null, runs: Problem.Data.Length).Map(Step);
        var residuals = Residuals.OfEachSeries(Problem, each => steps[each].Residual, each => steps[each].Median);
        return new(highest, residuals) { Filter = complete(new FilterSummary(course.Rows, steps)) };
    }
}
