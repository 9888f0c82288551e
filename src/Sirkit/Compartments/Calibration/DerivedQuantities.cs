using Sirkit.Ensembles;
using Sirkit.Estimation;
using Sirkit.Numerics.Optimization;

namespace Sirkit.Compartments.Calibration;

/// <summary>R0 for one period, with its range over the near-best fits.</summary>
internal sealed record FittedR0(double From, Estimate Estimate, (double Lower, double Upper) Spread)
{
    /// <summary>The estimates whose bounds hold it where it is.</summary>
    public int[] HeldBy { get; init; } = [];
}

/// <summary>The profiles of what follows from a fit's unknowns: R0 in each period, and combinations of those that are not identifiable.</summary>
internal sealed class DerivedQuantities
{
    // R0 is profiled as log(R0 + this), since it may be 0.
    private const double R0Shift = 0.1;

    private const double RoundingError = 1e-14;
    private const int MostPlausible = 400;

    private readonly FitProblem _problem;
    private readonly LikelihoodSurface _surface;
    private readonly ReproductionNumbers _numbers;
    private readonly List<Combination> _candidates;

    // The periods' and then the combinations', each on its log scale.
    private readonly Objective[] _functions;
    private readonly DerivedInterval[] _intervals;

    /// <summary>Profiles them, and adds the plausible points that this meets to the surface.</summary>
    public DerivedQuantities(FitProblem problem, LikelihoodSurface surface, Ensemble threads)
    {
        _problem = problem;
        _surface = surface;
        _numbers = new ReproductionNumbers(problem, surface.Best.Point);

        var plausible = surface.Plausible.FarApart(MostPlausible).Union(surface.Extremes()).ToList();
        var fits = plausible.ConvertAll(optimum => Unknown.ValuesAt(problem.Unknowns, optimum.Point));
        _candidates = CombinationSearch.Candidates(IdentifiabilityCheck.FlatOrBounded(surface), fits);
        _functions = [.. _numbers.Periods.Select(period => LogR0(period.Index)), .. _candidates.Select(LogOf)];
        _intervals = (threads with { Runs = _functions.Length }).Map(index => Constraint.Interval(surface, _functions[index], plausible));
        surface.Add(Points);
    }

    /// <summary>The plausible points on these profiles.</summary>
    public IEnumerable<Optimum> Points => _intervals.SelectMany(interval => interval.Points);

    public double ImmuneShare => _numbers.ImmuneShare;

    public FittedR0[] R0ByPeriod(IdentifiabilityCheck check, Posterior? posterior) =>
        [.. _numbers.Periods.Select((_, place) => R0(place, check, posterior))];

    /// <summary>The combinations whose intervals are much narrower than the ranges of their members.</summary>
    public List<ProfiledEstimate> DeterminedCombinations(IdentifiabilityCheck check)
    {
        var fits = check.NearBest.ConvertAll(optimum => Unknown.ValuesAt(_problem.Unknowns, optimum.Point));
        var spreads = CombinationSearch.Spreads(check.NonIdentifiable, fits);
        List<ProfiledEstimate> determined = [];
        foreach (var (place, combination) in _candidates.Index())
        {
            var estimate = Profiled(_numbers.Periods.Length + place, shift: 0);
            if (estimate.Value is not null && Math.Log(estimate.Upper / estimate.Lower) < combination.Allowance(spreads))
                determined.Add(new ProfiledEstimate(combination.Text(_problem.Unknowns), estimate));
        }
        return determined;
    }

    private static double FromShiftedLog(double log, double shift)
    {
        double value = Math.Exp(log) - shift;
        return value > RoundingError * shift ? value : 0;
    }

    private Objective LogR0(int period) => point => Math.Log(R0Shift + _numbers.At(point, period));

    private Objective LogOf(Combination combination) => point => Math.Log(combination.At(Unknown.ValuesAt(_problem.Unknowns, point)));

    private FittedR0 R0(int place, IdentifiabilityCheck check, Posterior? posterior)
    {
        var (period, from) = _numbers.Periods[place];
        double[] Over(IEnumerable<double[]> points) => [.. points.Select(point => _numbers.At(point, period)).Where(double.IsFinite)];
        var profiled = Profiled(place, R0Shift);
        double[] nearBest = [.. Over(check.NearBest.Select(optimum => optimum.Point)), profiled.Lower, profiled.Upper];
        double[] draws = Over(posterior?.Thinned(2000) ?? []);
        var estimate = draws.Length > 1 ? Posterior.Summary(draws, _problem.Options.Level) : profiled;
        return new FittedR0(from, estimate, (nearBest.Min(), nearBest.Max()))
        {
            HeldBy = check.BoundEffects.Holding(_functions[place], (_intervals[place].Lower, _intervals[place].Upper)),
        };
    }

    private Estimate Profiled(int index, double shift)
    {
        var interval = _intervals[index];
        double lower = FromShiftedLog(interval.Lower, shift);
        double upper = FromShiftedLog(interval.Upper, shift);
        if (interval.IsFlat)
            return new Estimate(null, null, lower, upper, _problem.Options.Level, isOnBoundary: false);

        // The interval's width stands in for a curvature, where it is about even.
        double best = FromShiftedLog(_functions[index](_surface.Best.Point), shift);
        bool isEven = Math.Abs(upper + lower - 2 * best) <= 0.3 * (upper - lower);
        double? error = isEven ? (upper - lower) / (2 * _surface.CutOff.Root) : null;
        return new Estimate(best, error, lower, upper, _problem.Options.Level, isOnBoundary: false);
    }
}
