using Sirkit.Estimation;

namespace Sirkit.Compartments.Calibration;

/// <summary>One series' standardised residuals at the best fit, and what they say of the noise.</summary>
internal sealed class Residuals
{
    private readonly FitProblem _problem;
    private readonly int _series;

    public Residuals(FitProblem problem, int series, double[] arguments)
    {
        _problem = problem;
        _series = series;
        Places = [.. Enumerable.Range(0, problem.Data.Length).Where(each => problem.Data[each].Reading.Series == series)];
        double[] raw =
        [
            .. Places.Select(each => problem.Laws[series].Residual(problem.Data[each].Value, arguments[2 * each], arguments[2 * each + 1])),
        ];
        double squares = raw.Sum(residual => residual * residual);
        Freedom = raw.Length * Math.Max(0, 1 - (double)problem.Unknowns.Length / problem.Data.Length);
        Dispersion = squares / Freedom;
        Scale = problem.IsLeastSquares ? (raw.Length > 0 ? Math.Sqrt(Dispersion) : double.NaN) : 1;
        Values = [.. raw.Select(residual => Scale > 0 ? residual / Scale : 0)];
        Correlation = squares > 0 ? raw.Zip(raw.Skip(1), (earlier, later) => earlier * later).Sum() / squares : 0;
        double largest = Places.Select(each => Math.Abs(problem.Data[each].Value)).DefaultIfEmpty().Max();
        IsExact = Places.All(each =>
            Math.Abs(problem.Data[each].Value - problem.Laws[series].Centre(arguments[2 * each], arguments[2 * each + 1])) <= 1e-5 * largest
        );
    }

    /// <summary>Among the problem's data.</summary>
    public int[] Places { get; }

    public double[] Values { get; }

    /// <summary>Pearson's χ² over its degrees of freedom, which is near 1 under a law that fits.</summary>
    public double Dispersion { get; }

    /// <summary>The noise's deviation in the law's own units: 1, or for least squares, that at a weight of 1.</summary>
    public double Scale { get; }

    /// <summary>Between each residual and the next.</summary>
    public double Correlation { get; }

    public bool IsCorrelated => !IsExact && Correlation > Math.Max(0.3, 2.6 / Math.Sqrt(Values.Length));

    public bool IsOverdispersed =>
        !_problem.IsLeastSquares && Freedom >= 1 && Dispersion > 1.5 && ChiSquare.Tail(Dispersion * Freedom, (int)Freedom) < 0.005;

    public string Column => _problem.Model.Observations[_series].Column;

    private double Freedom { get; }

    private bool IsExact { get; }

    public static IEnumerable<string> Cautions(FitProblem problem, IReadOnlyList<Residuals> all)
    {
        foreach (var each in all.Where(each => each.IsOverdispersed))
        {
            string law = problem.Model.Observations[each._series].Law.Name;
            yield return $"{Prose.Quote(each.Column)} scatters about the fit with {Prose.Number(each.Dispersion, 2)} times the variance that {law} allows, so the intervals and bands are too narrow. "
                + (
                    law is "poisson" or "binomial"
                        ? "Try negbin with an estimated size."
                        : "Estimate its spread too, or widen the bounds on that."
                );
        }
        var runs = all.Where(each => each.IsCorrelated).ToList();
        if (runs.Count > 0)
        {
            yield return $"The residuals of {Prose.List(runs.Select(each => $"{Prose.Quote(each.Column)} ({Prose.Number(each.Correlation, 2)})"))} are correlated from one row to the next, "
                + "so the intervals, which assume that they are not, are too narrow. "
                + (
                    runs.Exists(each => problem.Alignment.IsCumulative(problem.Model.Observations[each._series]))
                        ? "Running totals always do this; new counts are better to fit."
                        : "The model misses some pattern in the data."
                );
        }
    }
}
