using Sirkit.Estimation;
using Sirkit.Numerics.Optimization;

namespace Sirkit.Compartments.Calibration;

/// <summary>Finds the near-best fits, and the unknowns that the data do not settle.</summary>
internal sealed class IdentifiabilityCheck
{
    // With correlated residuals the cut-off is too tight, so any peak whose sum of squares is within this share of the least is near-best.
    private const double NearShare = 0.05;

    private const int MostNearBest = 120;

    private readonly FitProblem _problem;
    private readonly LikelihoodSurface _surface;

    /// <param name="problem">What was fitted.</param>
    /// <param name="surface">Its profiles.</param>
    /// <param name="optima">The ends of the search's climbs.</param>
    /// <param name="derivedPoints">The plausible points on the profiles of derived quantities.</param>
    public IdentifiabilityCheck(FitProblem problem, LikelihoodSurface surface, Optimum[] optima, IEnumerable<Optimum> derivedPoints)
    {
        _problem = problem;
        _surface = surface;
        var all = Enumerable.Range(0, problem.Unknowns.Length);
        NearBest = FindNearBest(optima, derivedPoints);
        BoundEffects = new BoundEffects(problem, surface);
        HeldBy = [.. all.Select(index => BoundEffects.Holding(index, surface.Interval(index)))];
        int[] flatOrBounded = FlatOrBounded(surface);
        NonIdentifiable = [.. all.Where(index => flatOrBounded.Contains(index) || IsDisputed(index) || HeldBy[index].Length > 0)];
    }

    public List<Optimum> NearBest { get; }

    public BoundEffects BoundEffects { get; }

    /// <summary>For each unknown, those whose bounds hold it where it is.</summary>
    public int[][] HeldBy { get; }

    public int[] NonIdentifiable { get; }

    /// <summary>The unknowns whose profiles are flat, reach a bound, or end only because others reach theirs.</summary>
    public static int[] FlatOrBounded(LikelihoodSurface surface)
    {
        var all = Enumerable.Range(0, surface.Best.Point.Length);
        bool anyReachesBound = all.Any(surface.ReachesBound);
        return
        [
            .. all.Where(index => surface.IsFlat[index] || surface.ReachesBound(index) || (anyReachesBound && surface.IsHemmedIn(index))),
        ];
    }

    private List<Optimum> FindNearBest(Optimum[] optima, IEnumerable<Optimum> derivedPoints)
    {
        double reach = _surface.CutOff.Root * _surface.CutOff.Root;
        if (_problem.IsLeastSquares && HasCorrelatedResiduals())
            reach = Math.Max(reach, _problem.Data.Length * Math.Log(1 + NearShare));
        var peaks = optima.Where(optimum => _surface.Deviance(optimum) <= reach);
        var farApart = _surface.Plausible.Concat(peaks).FarApart(MostNearBest);
        return [.. farApart.Union(_surface.Extremes()).Union(derivedPoints.Take(MostNearBest))];
    }

    private bool HasCorrelatedResiduals()
    {
        var prediction = new SeriesLikelihood(_problem).Predict(_surface.Best.Point)!;
        return Array.Exists(Residuals.OfEachSeries(_problem, prediction), residuals => residuals.IsCorrelated);
    }

    // Whether some near-best fit puts it far outside its interval.
    private bool IsDisputed(int index)
    {
        var (lower, upper) = _surface.Interval(index);
        return NearBest.Exists(fit => Math.Abs(fit.Point[index] - (lower + upper) / 2) > 0.6 * (upper - lower));
    }
}
