using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Sirkit.Compartments.Calibration;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Filtering;

/// <summary>One value beside what the model predicted of it from the rows before.</summary>
/// <param name="Datum">The value.</param>
/// <param name="Median">Of the prediction.</param>
/// <param name="Band">Where 95% of the prediction lies.</param>
/// <param name="Below">The chance of a lower value, and half that of the same.</param>
/// <param name="Tail">Twice the chance of a value so far out on its side, or further.</param>
internal sealed record OneStep(Datum Datum, double Median, (double Lower, double Upper) Band, double Below, double Tail)
{
    /// <summary>Under a model that fits, it is about standard normal.</summary>
    public double Residual => Normal.InvCDF(0, 1, Below);

    public static OneStep Of(FitProblem problem, Datum datum, Samples predicted, int least, long seed)
    {
        var random = new RandomStream(seed, (long)datum.Row * problem.Model.Observations.Count + datum.Reading.Series);
        double[] draws = Predictive.SortedDraws(problem.Model, datum.Reading.Series, [predicted], least, ref random);
        double lower = draws.Count(draw => draw < datum.Value);
        double higher = draws.Count(draw => draw > datum.Value);
        double total = draws.Length + 1;
        double below = 0.5 + (lower - higher) / (2 * total);
        double tail = Math.Min(1, 2 * (total - Math.Max(lower, higher)) / total);
        double Quantile(double probability) => Predictive.Quantile(draws, probability);
        return new(datum, Quantile(0.5), (Quantile(0.025), Quantile(0.975)), below, tail);
    }
}

/// <summary>What the filters say of a stochastic fit, and how far they can be trusted.</summary>
/// <param name="Rows">At the best fit.</param>
/// <param name="Steps">For each of the problem's data.</param>
internal sealed record FilterSummary(FilteredRow[] Rows, OneStep[] Steps)
{
    /// <summary>The chance below which a value is surprising.</summary>
    public const double Surprising = 0.005;

    /// <summary>Null for an exact filter, as is the next.</summary>
    public int? Particles { get; init; }

    public int? Filters { get; init; }

    /// <summary>Each filter's log-likelihood.</summary>
    public double[] Replicates { get; init; } = [];

    /// <summary>Of the filters from which the intervals came.</summary>
    public Tuning? Tuning { get; init; }

    /// <summary>Whether the profiles stopped moving.</summary>
    public bool HasSettled { get; init; } = true;

    /// <summary>The largest Monte Carlo error in the fall from the peak to the end of an interval.</summary>
    public double ErrorAtEnds { get; init; }

    /// <summary>Why some particle could not go on at values near the best; null if all could.</summary>
    public string? Breakdown { get; init; }

    /// <summary>The standard error of the log of the replicates' mean likelihood, by the jackknife; null with fewer than two.</summary>
    public double? Error
    {
        get
        {
            if (Replicates.Length < 2)
                return null;
            var without = Replicates.Select((_, left) => LogMean([.. Replicates.Where((_, each) => each != left)]));
            return Math.Sqrt(Replicates.Length - 1) * without.PopulationStandardDeviation();
        }
    }

    /// <summary>The most surprising first.</summary>
    public OneStep[] Surprises => [.. Steps.Where(step => step.Tail < Surprising).OrderBy(step => step.Tail)];

    public static double LogMean(double[] logs)
    {
        double highest = logs.Max();
        return highest + Math.Log(logs.Average(log => Math.Exp(log - highest)));
    }
}
