using Sirkit.Ensembles;
using Sirkit.Estimation;
using Sirkit.Numerics;
using Sirkit.Numerics.Optimization;

namespace Sirkit.Compartments.Calibration;

/// <summary>R0 for one period, with its range over the near-best fits.</summary>
internal sealed record FittedR0(double From, Estimate Estimate, (double Lower, double Upper) Spread)
{
    /// <summary>The estimates whose bounds hold it where it is.</summary>
    public int[] HeldBy { get; init; } = [];
}

/// <summary>The steps of a fit: the search, the profiles, what follows from them, and perhaps the posterior.</summary>
internal sealed class Calibrator(FitProblem problem, long seed, IProgress<double>? progress)
{
    // With correlated residuals the cut-off is too tight, so any peak whose sum of squares is within this share of the least is near-best.
    private const double NearShare = 0.05;

    private const int MostNearBest = 120;

    // R0 is profiled as log(R0 + this), since it may be 0.
    private const double R0Shift = 0.1;

    private readonly double _level = problem.Options.Level;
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
        double[] given = problem.Given;
        Likelihood Create(IReadOnlyList<double[]> starts) => new SeriesLikelihood(problem).Climbable(starts);
        int starts = problem.Options.Starts ?? Math.Clamp(6 * given.Length, 18, 60);
        var (optima, independent) = MultiStart.Climb(
            () => Create([given]),
            SeedFor(seed, Purpose.Starts),
            Runs(starts, 0, 0.25) with
            {
                Job = (problem.Options.Sharing, "starts"),
            }
        );
        if (problem.Options.Starts is null && double.IsFinite(optima[0].Value) && MultiStart.IsDoubtful(independent, optima[0].Value))
        {
            var more = MultiStart.Climb(() => Create([given]), SeedFor(seed, Purpose.MoreStarts), Runs(3 * starts, 0.25, 0.3));
            optima = [.. optima.Concat(more.Ends).OrderByDescending(optimum => optimum.Value)];
            independent = [.. independent, .. more.Independent];
        }
        Obstacles.Check(problem, double.IsFinite(optima[0].Value) ? optima[0].Point : given);
        var landscape = Landscape.Explore(Create, optima, problem.CutOff, Runs(1, 0.3, 0.85));

        var numbers = new ReproductionNumbers(problem, landscape.Best.Point);
        var plausible = Landscape.Distinct(landscape.Plausible, 400).Union(Ends(landscape)).ToList();
        var candidates = Combination.Candidates(Unidentified(landscape), [.. plausible.Select(optimum => Natural(optimum.Point))]);
        Objective[] functions =
        [
            .. numbers.Periods.Select<(int Index, double), Objective>(period =>
                point => Math.Log(R0Shift + numbers.At(point, period.Index))
            ),
            .. candidates.Select<Combination, Objective>(combination => point => Math.Log(combination.At(Natural(point)))),
        ];
        var derived = Runs(functions.Length, 0.85, 1).Map(index => landscape.Interval(functions[index], plausible));
        landscape.Add(derived.SelectMany(interval => interval.Points));
        Estimate Derived(int index, double shift)
        {
            var (lower, upper, isFlat, _) = derived[index];
            double Back(double log) => Math.Exp(log) - shift is var value && value > 1e-14 * shift ? value : 0;
            double best = Back(functions[index](landscape.Best.Point));

            // The interval's width stands in for a curvature, where it is about even.
            double error = (Back(upper) - Back(lower)) / (2 * problem.CutOff);
            bool isEven = !isFlat && Math.Abs(Back(upper) + Back(lower) - 2 * best) <= 0.3 * (Back(upper) - Back(lower));
            return new Estimate(isFlat ? null : best, isEven ? error : null, Back(lower), Back(upper), _level, isOnBoundary: false);
        }

        var near = NearBest(landscape, optima, derived.SelectMany(interval => interval.Points));
        var bounds = new BoundEffects(problem, landscape);
        int[][] heldBy = [.. given.Select((_, index) => bounds.Holding(index, landscape.Interval(index)))];
        var held = Enumerable.Range(0, given.Length).Where(index => heldBy[index].Length > 0);
        int[] unidentified = [.. Unidentified(landscape).Union(Disputed(landscape, near)).Union(held).Order()];
        var spreads = unidentified.ToDictionary(
            index => index,
            index => Combination.Spread(near.Select(optimum => Natural(optimum.Point)), fit => fit[index])
        );
        var posterior =
            problem.Options.Method == FitMethod.Mcmc
                ? new Posterior(
                    problem,
                    landscape,
                    optima,
                    SeedFor(seed, Purpose.Chains),
                    new Ensemble(problem.Options.Chains, problem.Options.Threads, progress.Between(_share, 1), problem.CancellationToken)
                )
                : null;
        FittedR0 R0(int place)
        {
            var (period, from) = numbers.Periods[place];
            double[] Over(IEnumerable<double[]> points) => [.. points.Select(point => numbers.At(point, period)).Where(double.IsFinite)];
            var profiled = Derived(place, R0Shift);
            double[] all = [.. Over(near.Select(optimum => optimum.Point)), profiled.Lower, profiled.Upper];
            return new(
                from,
                posterior is not null && Over(posterior.Thinned(2000)) is { Length: > 1 } draws
                    ? Posterior.Summary(draws, _level)
                    : profiled,
                (all.Min(), all.Max())
            )
            {
                HeldBy = bounds.Holding(functions[place], (derived[place].Lower, derived[place].Upper)),
            };
        }
        return new ModelFit(
            problem,
            seed,
            landscape,
            posterior,
            [
                .. given.Select(
                    (_, index) =>
                        posterior is null
                            ? Profiled(landscape, index, unidentified)
                            : Posterior.Summary(posterior.Values(index).SelectMany(chain => chain), _level)
                ),
            ],
            unidentified
        )
        {
            Optima = optima,
            HeldBy = heldBy,
            MayBeLocal = MultiStart.IsDoubtful(independent, landscape.Best.Value),
            ImmuneShare = numbers.ImmuneShare,
            NearBest = near,
            Periods = [.. numbers.Periods.Select((_, place) => R0(place))],
            Combinations =
            [
                .. candidates
                    .Select((combination, place) => (combination, Estimate: Derived(numbers.Periods.Length + place, 0)))
                    .Where(each =>
                        each.Estimate.Value is not null
                        && Math.Log(each.Estimate.Upper / each.Estimate.Lower) < each.combination.Allowance(spreads)
                    )
                    .Select(each => new ProfiledEstimate(each.combination.Text(problem.Unknowns), each.Estimate)),
            ],
        };
    }

    // The two ends of every profile.
    private IEnumerable<Optimum> Ends(Landscape landscape)
    {
        var plausible = landscape.Plausible;
        return problem.Unknowns.SelectMany(
            (_, index) => new[] { plausible.MinBy(optimum => optimum.Point[index])!, plausible.MaxBy(optimum => optimum.Point[index])! }
        );
    }

    private List<Optimum> NearBest(Landscape landscape, Optimum[] optima, IEnumerable<Optimum> others)
    {
        double[] arguments = new SeriesLikelihood(problem).Arguments(landscape.Best.Point)!;
        bool isLoose =
            problem.IsLeastSquares && problem.Laws.Where((_, series) => new Residuals(problem, series, arguments).IsCorrelated).Any();
        double reach = Math.Max(problem.CutOff * problem.CutOff, isLoose ? problem.Data.Length * Math.Log(1 + NearShare) : 0);
        return
        [
            .. Landscape
                .Distinct(landscape.Plausible.Concat(optima.Where(optimum => landscape.Deviance(optimum) <= reach)), MostNearBest)
                .Union(Ends(landscape))
                .Union(others.Take(MostNearBest)),
        ];
    }

    private int[] Unidentified(Landscape landscape)
    {
        var all = Enumerable.Range(0, problem.Unknowns.Length);
        bool Reaches(int index) =>
            landscape.Interval(index).Lower <= problem.Unknowns[index].Coordinate.Lower
            || landscape.Interval(index).Upper >= problem.Unknowns[index].Coordinate.Upper;
        return [.. all.Where(index => landscape.IsFlat[index] || Reaches(index) || (all.Any(Reaches) && landscape.IsHemmedIn(index)))];
    }

    // Those that some near-best fit puts far outside their intervals.
    private IEnumerable<int> Disputed(Landscape landscape, List<Optimum> near) =>
        Enumerable
            .Range(0, problem.Unknowns.Length)
            .Where(index =>
                landscape.Interval(index) is var (lower, upper)
                && near.Exists(fit => Math.Abs(fit.Point[index] - (lower + upper) / 2) > 0.6 * (upper - lower))
            );

    private Estimate Profiled(Landscape landscape, int index, int[] unidentified)
    {
        var unknown = problem.Unknowns[index];
        double place = landscape.Best.Point[index];
        var (lower, upper) = landscape.Interval(index);
        double inflation = problem.IsLeastSquares
            ? Math.Sqrt((double)problem.Data.Length / (problem.Data.Length - problem.Unknowns.Length))
            : 1;
        return new Estimate(
            landscape.IsFlat[index] ? null : unknown.FromSearch(place),
            unidentified.Contains(index) ? null : landscape.StandardErrors[index] * unknown.Slope(place) * inflation,
            unknown.FromSearch(lower),
            unknown.FromSearch(upper),
            _level,
            !landscape.IsFlat[index] && (place <= unknown.Coordinate.Lower || place >= unknown.Coordinate.Upper)
        );
    }

    private double[] Natural(ReadOnlySpan<double> point) =>
        [.. point.ToArray().Select((place, index) => problem.Unknowns[index].FromSearch(place))];

    private Ensemble Runs(int count, double from, double to) =>
        new(count, problem.Options.Threads, progress.Between(_share * from, _share * to), problem.CancellationToken);
}
