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
    private const int Leaders = 3;

    /// <summary>
    /// The ends of all the climbs, best first, and those of them that are independent. The last third, or 60 at most, are not independent:
    /// they set out from near the best that the others found.
    /// </summary>
    /// <param name="create">Gives a likelihood for one thread, whose first start is the user's.</param>
    /// <param name="seed">Fixes the starts.</param>
    /// <param name="ensemble">One run for each start. Shards share the independent ones.</param>
    public static (Optimum[] Ends, Optimum[] Independent) Climb(Func<Likelihood> create, long seed, Ensemble ensemble)
    {
        int count = (int)(ensemble.Runs - Math.Min(ensemble.Runs / 3, MostDependent));
        double share = (double)count / ensemble.Runs;
        var independent = ClimbIndependently(create, seed, ensemble with { Runs = count, Progress = ensemble.Progress.Between(0, share) });

        Optimum ClimbNearLeader(int number)
        {
            var leader = independent[number % Math.Min(Leaders, count)];
            return ClimbFromRandom(create(), double.IsFinite(leader.Value) ? leader.Point : null, new RandomStream(seed, count + number));
        }
        var rest = ensemble with { Runs = ensemble.Runs - count, Progress = ensemble.Progress.Between(share, 1), Job = null };
        return (independent.Concat(rest.Map(ClimbNearLeader)).BestFirst(), independent);
    }

    /// <summary>Takes the end of a climb the rest of the way to its maximum.</summary>
    public static Optimum Polish(Likelihood likelihood, Optimum end)
    {
        var best = likelihood.MaximizeFrom(end.Point);
        return best with { Converged = best.Converged || end.Converged };
    }

    /// <summary>Whether too few of some independent climbs reached a height to show that nothing is higher.</summary>
    public static bool IsDoubtful(IReadOnlyList<Optimum> independent, double best, double within = 0.1, int enough = 3) =>
        independent.Count(optimum => optimum.Value > best - within) < Math.Min(enough, independent.Count);

    // The first sets out from the user's own start, every third from near it, and the others from anywhere.
    private static Optimum[] ClimbIndependently(Func<Likelihood> create, long seed, Ensemble ensemble)
    {
        Optimum ClimbOne(int number)
        {
            var likelihood = create();
            double[] given = likelihood.Starts[0];
            if (number == 0)
                return likelihood.Climb(given, likelihood.Bounds(), Tolerance);
            return ClimbFromRandom(likelihood, number % 3 == 2 ? given : null, new RandomStream(seed, number));
        }
        var ends = ensemble.Map<Optimum>(ClimbOne, Transfer).BestFirst();
        return ensemble.Job is { Sharing.IsFromOtherVersion: true } ? ends.Select(end => Renewed(create(), end)).BestFirst() : ends;
    }

    private static Optimum Transfer(Archive archive, Optimum? end) =>
        new(archive.Numbers(end?.Point), archive.Number(end?.Value), archive.Flag(end?.Converged));

    // A stored end whose height is not this likelihood's is only a start.
    private static Optimum Renewed(Likelihood likelihood, Optimum end) =>
        Math.Abs(likelihood.Log(end.Point) - end.Value) > Tolerance ? likelihood.Climb(end.Point, likelihood.Bounds(), Tolerance) : end;

    // From the likeliest of a few points, scattered about a centre or else over the whole box.
    private static Optimum ClimbFromRandom(Likelihood likelihood, double[]? centre, RandomStream random)
    {
        double[] likeliest = likelihood.Starts[0];
        double highest = double.NegativeInfinity;
        for (int tried = 0; tried < (double.IsFinite(highest) ? Candidates : MostCandidates); tried++)
        {
            double[] point = RandomPoint(likelihood.Parameters, centre, ref random);
            double value = likelihood.Log(point);
            if (value > highest)
            {
                likeliest = point;
                highest = value;
            }
        }
        return likelihood.Climb(likeliest, likelihood.Bounds(), Tolerance);
    }

    private static double[] RandomPoint(IReadOnlyList<Parameter> parameters, double[]? centre, ref RandomStream random)
    {
        var point = new double[parameters.Count];
        for (int i = 0; i < point.Length; i++)
        {
            point[i] = centre is null
                ? parameters[i].Scatter(random.NextUniform())
                : Math.Clamp(centre[i] + ContinuousSampler.Normal(ref random), parameters[i].Lower, parameters[i].Upper);
        }
        return point;
    }
}
