using Sirkit.Compartments.Calibration;
using Sirkit.Estimation;
using Sirkit.Estimation.Noisy;
using Sirkit.Numerics.Optimization;

namespace Sirkit.Compartments.Filtering;

/// <summary>
/// A fit by particle filters. Small filters search and map the plausible region; filters tuned at the best fit give the surface that is
/// profiled; and larger ones the log-likelihood itself.
/// </summary>
internal sealed class ParticleFitting : StochasticFitting
{
    private const int MostUnknowns = 20;

    // The deviations of one filter's log-likelihood that each part aims at.
    private const double ForSurface = 0.5;
    private const double ForChain = 0.8;
    private const double ForLikelihood = 0.25;

    // The nanoseconds that one filter of the surface may be reckoned to take.
    private const double Budget = 1e8;

    private readonly ParticleLikelihood _likelihood;
    private readonly int _affordable;
    private Tuning _tuning;
    private NoisySurface? _surface;

    public ParticleFitting(FitProblem problem, long seed)
        : base(problem, seed)
    {
        if (problem.Unknowns.Length > MostUnknowns)
        {
            throw new InputException(
                $"A fit by particles takes up to {MostUnknowns} estimates. Make some of them 'param', or let a walk stand for them."
            );
        }

        double cost =
            ParticleFilter.Plan(problem, problem.Values, problem.End, 0, problem.CancellationToken).RoughCost + 20 * problem.Data.Length;
        _affordable = problem.Options.Particles ?? ParticleTuner.Rounded(Budget / cost, 1000, 20_000);
        int first = problem.Options.Particles ?? ParticleTuner.Rounded(200 + 2 * problem.Data.Length, 200, 1000);
        _likelihood = new ParticleLikelihood(problem, Journal, SeedFor(Calibrator.Purpose.Filters), first);
    }

    // For the log-likelihood and the one course at the best fit, where more can be afforded.
    private int Finest =>
        Problem.Options.Particles
        ?? ParticleTuner.Rounded(_tuning.ParticlesFor(ForLikelihood), Math.Max(4000, _tuning.Particles), 5 * _affordable);

    private int ForOneOfMany =>
        Problem.Options.Particles
        ?? Math.Min(_tuning.Particles, ParticleTuner.Rounded(_tuning.ParticlesFor(ForChain), 1000, _tuning.Particles));

    public override Exploration Explore(IProgress<double>? progress)
    {
        if (Problem.Unknowns.Length == 0)
        {
            _tuning = Problem.Options.Particles is { } given ? new(given, default) : Tune(_likelihood, []);
            return Held(0);
        }
        var (searched, ends, independent) = Search(progress.Between(0, 0.35));
        _tuning = Tune(searched, ends[0].Point);
        var tuned = _likelihood with { Particles = _tuning.Particles, MostEffort = Math.Max(1, _affordable / _tuning.Particles) };
        _surface = new NoisySurface(tuned, _tuning.Noise, CutOff, SeedFor(Calibrator.Purpose.Design));

        var rough = searched with { Particles = Math.Max(searched.Particles, _tuning.Particles / 4) };
        double depth = _surface.Depth + Math.Min(3, _tuning.Noise.Deviation);
        var region = new PlausibleRegion(rough, searched.Climbable(1).Bounds(), depth, SeedFor(Calibrator.Purpose.Region));
        var (inside, beside) = region.Fill(ends, Threads(progress.Between(0.35, 0.5)));
        var surface = _surface.Explore(inside, beside, Threads(progress.Between(0.5, 1), "profiles"));

        Optimum[] smoothedEnds = [.. independent.Select(end => Smoothed(end, surface))];
        bool mayBeLocal = MultiStart.IsDoubtful(smoothedEnds, surface.Best.Value, within: 2, enough: 2);
        return new(surface, smoothedEnds.Concat(ends.Except(independent).Select(end => Smoothed(end, surface))).BestFirst(), mayBeLocal);
    }

    public override Assessment Assess(LikelihoodSurface surface, double[] point, IProgress<double>? progress)
    {
        var finest = _likelihood with { Particles = Finest };
        int filters = Problem.Options.Filters;
        int? threadsInEach = filters == 1 ? Problem.Options.Threads : 1;
        var passes = Threads(progress, runs: filters).Map(each => finest.Pass(surface.Best.Point, 1000 + each, threadsInEach));
        if (passes.All(pass => pass.HasFailed))
            finest.Pass(surface.Best.Point, 1000, Problem.Options.Threads, namesFailure: true);
        double[] replicates = [.. passes.Select(pass => pass.LogLikelihood)];
        FilterSummary Complete(FilterSummary summary) =>
            summary with
            {
                Rows = Pooled([.. passes.Where(pass => !pass.HasFailed)]),
                Particles = finest.Particles,
                Filters = filters,
                Replicates = replicates,
                Tuning = _surface is null ? null : _tuning,
                HasSettled = _surface?.HasSettled ?? true,
                ErrorAtEnds = _surface?.ErrorAtEnds ?? 0,
                Breakdown = FindBreakdown(),
            };
        return Assess(FilterSummary.LogMean(replicates), point, Complete);
    }

    // One of many courses can do with fewer particles than one that stands alone. A filter that fails may only have been unlucky.
    public override SampledCourse SampleCourse(CourseRequest request)
    {
        int particles = request.Count > 200 ? Finest : ForOneOfMany;
        for (int tries = 1; ; tries++)
        {
            try
            {
                return new ParticleCourse(Problem, request with { Seed = request.Seed + ((long)(tries - 1) << 40) }, particles).Sample();
            }
            catch (ComputationException) when (tries < 4 && request.Count > 200)
            {
                particles = Problem.Options.Particles ?? 2 * particles;
            }
        }
    }

    protected override Likelihood Guide() => _surface!.Smooth();

    protected override Likelihood ForChains()
    {
        int particles = Problem.Options.Particles ?? ParticleTuner.Rounded(_tuning.ParticlesFor(ForChain), 100, _tuning.Particles);
        return (_likelihood with { Particles = particles }).Climbable(ForChain);
    }

    // The rows' shares of the mean likelihood, which add up to its logarithm, and their mean effective sizes.
    private static FilteredRow[] Pooled(FilterPass[] passes)
    {
        var soFar = new double[passes.Length];
        double before = 0;
        List<FilteredRow> rows = [];
        for (int row = 0; row < passes[0].Rows.Length; row++)
        {
            for (int pass = 0; pass < passes.Length; pass++)
                soFar[pass] += passes[pass].Rows[row].LogLikelihood;
            double after = FilterSummary.LogMean(soFar);
            rows.Add(new(passes[0].Rows[row].Time, after - before, passes.Average(pass => pass.Rows[row].EffectiveSize)));
            before = after;
        }
        return [.. rows];
    }

    private Tuning Tune(ParticleLikelihood from, double[] point) => ParticleTuner.Tune(from, point, ForSurface, _affordable, Threads(null));

    // With ten times the particles again, while no start gets through the data.
    private (ParticleLikelihood Searched, Optimum[] Ends, Optimum[] Independent) Search(IProgress<double>? progress)
    {
        int starts = Problem.Options.Starts ?? Math.Min(12, 3 + Problem.Unknowns.Length);
        var likelihood = _likelihood;
        while (true)
        {
            var climbable = likelihood.Climbable(deviation: 1);
            var (ends, independent) = MultiStart.Climb(
                () => climbable,
                SeedFor(Calibrator.Purpose.Starts),
                Threads(progress, "starts", starts)
            );
            if (NoisyValue.IsSuccess(ends[0].Value))
                return (likelihood, ends, independent);
            if (likelihood.Particles >= _affordable)
                throw NoFit(likelihood, ends[0].Point);
            likelihood = likelihood with { Particles = Math.Min(_affordable, 10 * likelihood.Particles) };
        }
    }

    private static ComputationException NoFit(ParticleLikelihood likelihood, double[] nearest)
    {
        try
        {
            for (int replicate = 0; replicate < 8; replicate++)
                likelihood.Pass(nearest, replicate, threads: 1, namesFailure: true);
        }
        catch (Exception error) when (error is ComputationException or InputException)
        {
            return new($"No start led to a fit. At the values that came nearest: {error.Message}");
        }
        return new("No start led to a fit, since most filters fail. Raise `particles`.");
    }

    // An end within the region that was smoothed is judged there. Any other keeps its own rough value.
    private Optimum Smoothed(Optimum end, LikelihoodSurface surface)
    {
        if (_surface!.IsTrustedAt(end.Point))
            return Guide().Climb(end.Point, surface.Bounds, 1e-3);
        return end with
        {
            Value = NoisyValue.IsSuccess(end.Value) ? Math.Min(end.Value, surface.Best.Value - _surface.Depth) : double.NegativeInfinity,
        };
    }

    // Values that the model itself rules out are no breakdown.
    private string? FindBreakdown()
    {
        foreach (var (point, replicate, effort) in _surface?.Faults ?? [])
        {
            try
            {
                (_likelihood with { Particles = effort * _tuning.Particles }).Pass(point, replicate, Problem.Options.Threads);
            }
            catch (ComputationException error)
            {
                return error.Message;
            }
            catch (InputException)
            {
                continue;
            }
        }
        return null;
    }
}
