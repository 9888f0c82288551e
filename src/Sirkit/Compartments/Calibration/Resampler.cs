using Sirkit.Ensembles;
using Sirkit.Estimation;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Calibration;

/// <summary>
/// The parameters' uncertainty by the parametric bootstrap: data are simulated from the best fit and fitted again. Each refit sets out from
/// a near-best fit picked at random, so the draws spread along whatever the data leave open.
/// </summary>
internal static class Resampler
{
    public static double[][] Draws(
        FitProblem problem,
        Landscape landscape,
        int[] unidentified,
        IReadOnlyList<Residuals> residuals,
        long seed,
        Ensemble ensemble
    )
    {
        var original = new SeriesLikelihood(problem);
        double[] best = landscape.Best.Point;
        int size = problem.Unknowns.Length;
        double[] arguments = original.Arguments(best)!;
        double[] information = new double[size * size];
        original.Score(best, new double[size], information);
        int[] unseen = [.. unidentified.Where(index => landscape.IsFlat[index] && information[index * size + index] < 1e-8)];
        var ridges = unidentified.Except(unseen).Select(index => (Index: index, Points: landscape.Along(index))).ToList();
        return ensemble.Map(draw =>
        {
            var random = new RandomStream(seed, draw);
            double[] start = [.. best];
            double[] source = arguments;
            if (ridges.Count > 0)
            {
                var (index, points) = ridges[(int)(random.NextUniform() * ridges.Count)];
                double place = Within(landscape.Interval(index), random.NextUniform());
                start = [.. points.MinBy(point => Math.Abs(point.Point[index] - place))!.Point];

                // An estimate of 0 would give only data that confirm it, so these come from as far along its profile as chance allows.
                if (best[index] <= problem.Unknowns[index].Coordinate.Lower || best[index] >= problem.Unknowns[index].Coordinate.Upper)
                {
                    double[] end = points.MaxBy(point => Math.Abs(point.Point[index] - best[index]))!.Point;
                    double share = Math.Min(1, Math.Abs(ContinuousSampler.Normal(ref random)) / problem.CutOff);
                    double[] between = [.. best.Zip(end, (from, to) => double.Lerp(from, to, share))];
                    var own = new SeriesLikelihood(problem);
                    if (landscape.Best.Value - own.Log(between) < problem.CutOff * problem.CutOff)
                    {
                        start = between;
                        source = own.Arguments(between)!;
                    }
                }
            }
            var refit = new SeriesLikelihood(problem, Simulate(problem, source, residuals, ref random)).Climbable([start]);
            double[] found = refit
                .Climb(double.IsFinite(refit.Log(start)) ? start : best, refit.Bounds(), tolerance: problem.IsSmall ? 1e-3 : 2e-2)
                .Point;

            // What the data never touch, such as a period after they end, may be anything within its bounds.
            foreach (int index in unseen)
            {
                var unknown = problem.Unknowns[index];
                var (lower, upper) = landscape.Interval(index);
                found[index] = unknown.ToSearch(Within((unknown.FromSearch(lower), unknown.FromSearch(upper)), random.NextUniform()));
            }
            return found;
        });
    }

    private static double Within((double Lower, double Upper) range, double share) => range.Lower + share * (range.Upper - range.Lower);

    // Continuous noise keeps each series' own spread, and any correlation from one row to the next.
    private static double[] Simulate(FitProblem problem, double[] arguments, IReadOnlyList<Residuals> residuals, ref RandomStream random)
    {
        var values = new double[problem.Data.Length];
        foreach (var (series, own) in residuals.Index())
        {
            double carried = own.IsCorrelated ? Math.Min(0.95, own.Correlation) : 0;
            double z = ContinuousSampler.Normal(ref random);
            foreach (int each in own.Places)
            {
                values[each] = problem.Laws[series].Draw(ref random, own.Scale * z, arguments[2 * each], arguments[2 * each + 1]);
                z = carried * z + Math.Sqrt(1 - carried * carried) * ContinuousSampler.Normal(ref random);
            }
        }
        return values;
    }
}
