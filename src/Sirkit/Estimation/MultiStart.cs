using Sirkit.Ensembles;
using Sirkit.Numerics;
using Sirkit.Numerics.Optimization;

namespace Sirkit.Estimation;

/// <summary>Climbs a likelihood from many seeded starts. Each start has a stream of its own, so threads cannot matter.</summary>
internal static class MultiStart
{
    private const double Tolerance = 1e-4;

    private const int Candidates = 6;
    private const int MostCandidates = 60;
    private const int MostDependent = 60;

    /// <summary>
    /// The ends of all the climbs, best first, and those of them that are independent. The last third, or 60 at most, are not independent:
    /// they set out from near the best that the others found.
    /// </summary>
    /// <param name="create">Gives a likelihood for one thread, whose first start is the user's.</param>
    /// <param name="seed">Fixes the starts.</param>
    /// <param name="ensemble">One run for each start. Shards share the independent ones.</param>
    public static (Optimum[] Ends, Optimum[] Independent) Climb(Func<Likelihood> create, long seed, Ensemble ensemble)
    {
        int first = (int)(ensemble.Runs - Math.Min(ensemble.Runs / 3, MostDependent));
        Optimum From(int start, Func<Likelihood, double[]?> centre)
        {
            var likelihood = create();
            var random = new RandomStream(seed, start);
            return likelihood.Climb(
                start == 0 ? likelihood.Starts[0] : Choose(likelihood, centre(likelihood), ref random),
                likelihood.Bounds(),
                Tolerance
            );
        }
        static Optimum Transfer(Archive archive, Optimum? end) =>
            new(archive.Numbers(end?.Point), archive.Number(end?.Value), archive.Flag(end?.Converged));
        double share = (double)first / ensemble.Runs;
        var found = Ranked(
            (ensemble with { Runs = first, Progress = ensemble.Progress.Between(0, share) }).Map<Optimum>(
                start => From(start, own => start % 3 == 2 ? own.Starts[0] : null),
                Transfer
            )
        );
        if (ensemble.Job is { Sharing.IsFromOtherVersion: true })
            found = Ranked([.. found.Select(end => Renewed(create(), end))]);
        var again = (ensemble with { Runs = ensemble.Runs - first, Progress = ensemble.Progress.Between(share, 1), Job = null }).Map(
            start =>
                From(first + start, _ => found[start % Math.Min(3, first)] is var good && double.IsFinite(good.Value) ? good.Point : null)
        );
        return (Ranked([.. found, .. again]), found);
    }

    /// <summary>Whether too few of some independent climbs reached a height to show that nothing is higher.</summary>
    public static bool IsDoubtful(IReadOnlyList<Optimum> independent, double best) =>
        independent.Count(optimum => optimum.Value > best - 0.1) < Math.Min(3, independent.Count);

    // A stored end whose height is not this likelihood's is only a start.
    private static Optimum Renewed(Likelihood likelihood, Optimum end) =>
        Math.Abs(likelihood.Log(end.Point) - end.Value) > Tolerance ? likelihood.Climb(end.Point, likelihood.Bounds(), Tolerance) : end;

    private static Optimum[] Ranked(Optimum[] optima) => [.. optima.OrderByDescending(optimum => optimum.Value)];

    // The likeliest of a few points, scattered about a centre or else over the whole box.
    private static double[] Choose(Likelihood likelihood, double[]? centre, ref RandomStream random)
    {
        var box = likelihood.Bounds();
        double[] best = likelihood.Starts[0];
        double highest = double.NegativeInfinity;
        for (int tried = 0; tried < (double.IsFinite(highest) ? Candidates : MostCandidates); tried++)
        {
            var point = new double[best.Length];
            for (int i = 0; i < point.Length; i++)
            {
                point[i] = centre is null
                    ? likelihood.Parameters[i].Scatter(random.NextUniform())
                    : Math.Clamp(centre[i] + ContinuousSampler.Normal(ref random), box.Lower[i], box.Upper[i]);
            }
            double value = likelihood.Log(point);
            (best, highest) = value > highest ? (point, value) : (best, highest);
        }
        return best;
    }
}
