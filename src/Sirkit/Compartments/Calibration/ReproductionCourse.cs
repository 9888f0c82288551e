using MathNet.Numerics.Statistics;
using Sirkit.Compartments.Analysis;
using Sirkit.Compartments.Engines;
using Sirkit.Ensembles;

namespace Sirkit.Compartments.Calibration;

/// <summary>R(t) under a fit, with its band.</summary>
internal sealed class ReproductionCourse(ModelFit fit, string? scenario, Ensemble threads)
{
    // Beyond this many times, the draws are run to only some, and the band keeps its proportions in between.
    private const int MostKnots = 130;

    private const int MostDraws = 200;

    /// <summary>Null if the model has no R(t), or is too large for it.</summary>
    /// <param name="times">Rising, from 0 or later.</param>
    public ReproductionPoint[]? At(double[] times)
    {
        if (fit.Periods.Count == 0 || times[^1] == 0 || Curves([fit.Point], times) is not [var best])
            return null;
        int[] knots = Knots(times);
        double[] knotTimes = [.. knots.Select(knot => times[knot])];
        double[][] drawn = fit.IsSpread ? [] : Curves(Draws(), knotTimes);
        double[][] near = fit.BandsTakeInNearBest ? Curves([.. fit.NearBest.Select(each => each.Point)], knotTimes) : [];
        var known = knots.Select((knot, place) => Summary(times[knot], best[knot], Column(drawn, place), Column(near, place))).ToArray();
        return [.. times.Select((time, place) => Between(known, Array.BinarySearch(knots, place), time, best[place]))];
    }

    private static double[] Column(double[][] curves, int place) => [.. curves.Select(curve => curve[place])];

    private static ReproductionPoint Between(ReproductionPoint[] known, int found, double time, double best)
    {
        if (found >= 0)
            return known[found];
        var before = known[~found - 1];
        var after = known[~found];
        double share = (time - before.Time) / (after.Time - before.Time);
        double Scaled(Func<ReproductionPoint, double> value)
        {
            double Ratio(ReproductionPoint point) => point.Fitted > 0 ? value(point) / point.Fitted : 1;
            return best * double.Lerp(Ratio(before), Ratio(after), share);
        }
        return new(time, best, Scaled(point => point.Median), (Scaled(point => point.Band.Lower), Scaled(point => point.Band.Upper)))
        {
            Examples = [.. before.Examples.Select((_, each) => Scaled(point => point.Examples[each]))],
        };
    }

    private double[][] Draws()
    {
        double[][] draws = fit.Draws(threads);
        int stride = Math.Max(1, draws.Length / MostDraws);
        return [.. draws.Where((_, draw) => draw % stride == 0)];
    }

    // Evenly spread, with the end of the data and both sides of every switch.
    private int[] Knots(double[] times)
    {
        int stride = (times.Length + MostKnots - 1) / MostKnots;
        var stops = new Timeline(Forecaster.Under(fit.Problem.At(fit.Point), scenario), times[^1])
            .Stops.Take(MostKnots)
            .Append(fit.Problem.End);
        var beside = stops.Select(stop => Array.BinarySearch(times, stop)).Select(found => found < 0 ? ~found : found);
        var even = Enumerable.Range(0, times.Length).Where(place => place % stride == 0).Append(times.Length - 1);
        return
        [
            .. even.Union(beside.SelectMany(place => new[] { place - 1, place }))
                .Where(place => place >= 0 && place < times.Length)
                .Order(),
        ];
    }

    private ReproductionPoint Summary(double time, double best, double[] drawn, double[] near)
    {
        double[] sorted = [.. drawn.Where(double.IsFinite).DefaultIfEmpty(best).Order()];
        double tail = (1 - fit.Problem.Options.Level) / 2;
        double[] ends =
        [
            SortedArrayStatistics.Quantile(sorted, tail),
            SortedArrayStatistics.Quantile(sorted, 1 - tail),
            .. near.Where(double.IsFinite),
        ];
        return new(time, best, SortedArrayStatistics.Median(sorted), (ends.Min(), ends.Max()))
        {
            Examples = [.. near.Take(ModelForecast.MostExamples)],
        };
    }

    // A point at which the model cannot be run gives none.
    private double[][] Curves(double[][] points, double[] times)
    {
        var problem = fit.Problem;
        double[] fromStart = times[0] == 0 ? times : [0, .. times];
        double[]? Curve(int each)
        {
            try
            {
                var run = problem.Run(Forecaster.Under(problem.At(points[each]), scenario), fromStart);
                return Reproduction.From(run, fromStart.Length - times.Length);
            }
            catch (Exception error) when (error is InputException or ComputationException)
            {
                return null;
            }
        }
        return [.. (threads with { Runs = points.Length }).Map(Curve).OfType<double[]>()];
    }
}
