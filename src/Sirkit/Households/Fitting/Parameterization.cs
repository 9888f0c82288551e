using Sirkit.Estimation;
using Sirkit.Households.Laws;

namespace Sirkit.Households.Fitting;

/// <summary>How a point of the search stands for a household model: its parameters, its law there, and how its estimates are reported.</summary>
internal abstract class Parameterization(StudyDesign design, CancellationToken cancellationToken)
{
    /// <summary>An estimate from fewer exposures than this gets a warning.</summary>
    protected const int Handful = 10;

    public abstract IReadOnlyList<Parameter> Parameters { get; }

    protected StudyDesign Design => design;

    public abstract HouseholdLaw Law(ReadOnlySpan<double> point, int pattern);

    /// <summary>The likelihood of the study itself, with starts chosen to find its global maximum.</summary>
    public abstract Likelihood Likelihood();

    /// <summary>The estimates as users see them.</summary>
    public abstract IEnumerable<ProfiledEstimate> Estimates(LikelihoodSurface fit);

    /// <summary>Cautions that only this kind of model can give.</summary>
    public abstract IEnumerable<string> Warnings(LikelihoodSurface fit);

    /// <summary>The estimates that cautions name. Risks are searched as p, but known to readers as q.</summary>
    public abstract IEnumerable<ProfiledEstimate> AsReadersKnowThem(LikelihoodSurface fit);

    /// <summary>Refuses a maximum that cannot be reported honestly.</summary>
    public virtual void Check(double[] point) { }

    /// <summary>Fits a simulated study from a point near its maximum, as closely as a bootstrap needs.</summary>
    public virtual Func<int, HouseholdLaw> Refit(Stratum[] strata, double[] start)
    {
        var likelihood = LikelihoodOf(strata, [start]);
        double[] point = likelihood.Climb(start, likelihood.Bounds(), tolerance: 5e-3).Point;
        return pattern => Law(point, pattern);
    }

    protected Likelihood LikelihoodOf(Stratum[] strata, IReadOnlyList<double[]> starts, LikelihoodShape shape = LikelihoodShape.Smooth) =>
        new(
            Parameters,
            point =>
            {
                cancellationToken.ThrowIfCancellationRequested();
                return Stratum.LogLikelihood(strata, point, this, design.Followed);
            },
            starts,
            shape
        );

    /// <summary>
    /// Starts at the two highest peaks over a grid of risks from 1e-7 to 0.98. In large groups a few small outbreaks among large ones can
    /// give the likelihood a second peak.
    /// </summary>
    protected IEnumerable<double[]> Scan(Func<double, double[]> pointAt)
    {
        double[][] grid = [.. Enumerable.Range(-16, 21).Select(logit => pointAt(1 / (1 + Math.Exp(-logit))))];
        double[] heights = [.. grid.Select(point => Stratum.LogLikelihood(design.Strata, point, this, design.Followed))];
        bool IsHigher(int other, int k) => other >= 0 && other < grid.Length && heights[other] > heights[k];
        return Enumerable
            .Range(0, grid.Length)
            .Where(k => !IsHigher(k - 1, k) && !IsHigher(k + 1, k))
            .OrderByDescending(k => heights[k])
            .Take(2)
            .Select(k => grid[k]);
    }
}
