using Sirkit.Ensembles;
using Sirkit.Estimation;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Calibration;

/// <summary>
/// The parameters' uncertainty by the parametric bootstrap: data are simulated from the best fit and fitted again. Each refit sets out from
/// a near-best fit picked at random, so the draws spread along whatever the data leave open.
/// </summary>
internal sealed class Resampler
{
    private readonly FitProblem _problem;
    private readonly LikelihoodSurface _surface;
    private readonly Residuals[] _residuals;
    private readonly long _seed;
    private readonly Prediction _atBest;

    // The unknowns that the data never touch, such as those of a period after they end; and the others that are not identifiable.
    private readonly int[] _unseen;
    private readonly int[] _ridges;

    public Resampler(ModelFit fit)
    {
        _problem = fit.Problem;
        _surface = fit.Surface;
        _residuals = fit.Residuals;
        _seed = Calibrator.SeedFor(fit.Seed, Calibrator.Purpose.Bootstrap);

        var likelihood = new SeriesLikelihood(_problem);
        int size = Best.Length;
        double[] information = new double[size * size];
        _atBest = likelihood.Predict(Best)!;
        likelihood.Score(Best, new double[size], information);
        _unseen = [.. fit.NonIdentifiable.Where(index => _surface.IsFlat[index] && information[index * size + index] < 1e-8)];
        _ridges = [.. fit.NonIdentifiable.Except(_unseen)];
    }

    private double[] Best => _surface.Best.Point;

    public double[][] Draws(Ensemble threads) => (threads with { Runs = _problem.IsSmall ? 400 : 200 }).Map(Draw);

    private static double Within(double lower, double upper, double share) => lower + share * (upper - lower);

    private double[] Draw(int number)
    {
        var random = new RandomStream(_seed, number);
        var (start, source) = _ridges.Length > 0 ? AlongRidge(ref random) : (Best, _atBest);
        double[] found = Refit(Simulate(source, ref random), start);

        // What the data never touch may be anything within its interval.
        foreach (int index in _unseen)
        {
            var unknown = _problem.Unknowns[index];
            var (lower, upper) = _surface.Interval(index);
            found[index] = unknown.ToSearch(Within(unknown.FromSearch(lower), unknown.FromSearch(upper), random.NextUniform()));
        }
        return found;
    }

    // Where a refit starts, and what its data are simulated from.
    private (double[] Start, Prediction Source) AlongRidge(ref RandomStream random)
    {
        int index = _ridges[(int)(random.NextUniform() * _ridges.Length)];
        var points = _surface.Along(index);
        var (lower, upper) = _surface.Interval(index);
        double place = Within(lower, upper, random.NextUniform());
        double[] start = points.MinBy(point => Math.Abs(point.Point[index] - place))!.Point;
        if (!_surface.IsOnBound(index))
            return (start, _atBest);

        // An estimate of 0 would give only data that confirm it, so these come from as far along its profile as chance allows.
        double z = _surface.CutOff.Root;
        double[] end = points.MaxBy(point => Math.Abs(point.Point[index] - Best[index]))!.Point;
        double share = Math.Min(1, Math.Abs(ContinuousSampler.Normal(ref random)) / z);
        double[] between = [.. Best.Zip(end, (from, to) => double.Lerp(from, to, share))];
        var likelihood = new SeriesLikelihood(_problem);
        bool fitsWell = _surface.Best.Value - likelihood.Log(between) < z * z;
        return fitsWell ? (between, likelihood.Predict(between)!) : (start, _atBest);
    }

    // Continuous noise keeps each series' own spread, and any correlation from one row to the next.
    private double[] Simulate(Prediction source, ref RandomStream random)
    {
        var values = new double[_problem.Data.Length];
        foreach (var series in _residuals)
        {
            double carried = series.IsCorrelated ? Math.Min(0.95, series.Correlation) : 0;
            double z = ContinuousSampler.Normal(ref random);
            foreach (int each in series.Places)
            {
                values[each] = source.Draw(each, ref random, series.Scale * z);
                z = carried * z + Math.Sqrt(1 - carried * carried) * ContinuousSampler.Normal(ref random);
            }
        }
        return values;
    }

    private double[] Refit(double[] values, double[] start)
    {
        var likelihood = new SeriesLikelihood(_problem, values).Climbable([start]);
        double[] possible = double.IsFinite(likelihood.Log(start)) ? start : Best;
        return likelihood.Climb(possible, likelihood.Bounds(), tolerance: _problem.IsSmall ? 1e-3 : 2e-2).Point;
    }
}
