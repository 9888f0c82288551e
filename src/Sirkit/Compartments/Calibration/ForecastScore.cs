using MathNet.Numerics.Distributions;
using Sirkit.Estimation;

namespace Sirkit.Compartments.Calibration;

/// <summary>How one series' forecast did on the rows that were held out, beside a naive one.</summary>
/// <param name="Rows">How many.</param>
/// <param name="Coverage">The share inside the band.</param>
/// <param name="Score">The mean weighted interval score.</param>
/// <param name="NaiveCoverage">NaN with fewer than three rows to go on.</param>
/// <param name="NaiveScore">Likewise.</param>
internal sealed record ForecastScore(int Rows, double Coverage, double Score, double NaiveCoverage, double NaiveScore)
{
    /// <summary>Null if nothing of the series was held out.</summary>
    public static ForecastScore? Of(FitProblem problem, int series, IReadOnlyList<ForecastPoint> points, double least)
    {
        var byTime = points.ToDictionary(point => point.Time);
        var later = problem
            .HeldOut.Where(datum => datum.Reading.Series == series && byTime.GetValueOrDefault(datum.Reading.Time)?.Score is not null)
            .ToList();
        if (later.Count == 0)
            return null;
        var naive = Naive(problem, series, least);
        double level = problem.Options.Level;
        double Coverage(Func<double, (double Lower, double Upper)> band) =>
            later.Average(datum => IsInside(datum.Value, band(datum.Reading.Time)) ? 1 : 0);
        double coverage = Coverage(time => byTime[time].Band);
        double score = later.Average(datum => byTime[datum.Reading.Time].Score!.Value);
        if (naive is null)
            return new ForecastScore(later.Count, coverage, score, double.NaN, double.NaN);

        double naiveCoverage = Coverage(time => (naive(time, (1 - level) / 2), naive(time, (1 + level) / 2)));
        double naiveScore = later.Average(datum =>
            IntervalScore.Weighted(datum.Value, probability => naive(datum.Reading.Time, probability))
        );
        return new ForecastScore(later.Count, coverage, score, naiveCoverage, naiveScore);
    }

    private static bool IsInside(double value, (double Lower, double Upper) band) => band.Lower <= value && value <= band.Upper;

    // The quantiles, by time, of a random walk from the last value with steps like the past ones. For a running total it is the rate of
    // rising that walks, and the total cannot fall.
    private static Func<double, double, double>? Naive(FitProblem problem, int series, double least)
    {
        double Periods(double time) => problem.Alignment.PeriodOf(new Reading(series, time)) / problem.Alignment.PeriodOf(series);
        var past = problem
            .Data.Where(datum => datum.Reading.Series == series)
            .Select(datum =>
                (Time: datum.Reading.Time / problem.Alignment.PeriodOf(series), Value: datum.Value / Periods(datum.Reading.Time))
            )
            .ToList();
        if (past.Count < 3)
            return null;
        bool isTotal = problem.Alignment.IsCumulative(problem.Model.Observations[series]);
        var walk = isTotal
            ? [.. past.Zip(past.Skip(1), (before, after) => (after.Time, (after.Value - before.Value) / (after.Time - before.Time)))]
            : past;
        double step = Math.Sqrt(
            walk.Zip(walk.Skip(1), (before, after) => Math.Pow(after.Value - before.Value, 2) / (after.Time - before.Time)).Average()
        );
        return (time, probability) =>
        {
            double ahead = time / problem.Alignment.PeriodOf(series) - past[^1].Time;
            double deviation = step * Normal.InvCDF(0, 1, probability);
            return isTotal
                ? past[^1].Value + Math.Max(0, ahead * walk[^1].Value + deviation * Math.Sqrt(ahead * (ahead + 1) * (2 * ahead + 1) / 6))
                : Periods(time) * Math.Max(least, past[^1].Value + deviation * Math.Sqrt(ahead));
        };
    }
}
