using Sirkit.Compartments.Language;
using Sirkit.Estimation;

namespace Sirkit.Compartments.Calibration;

/// <summary>One series' standardised residuals at the best fit, and what they say of the noise.</summary>
internal sealed class Residuals
{
    private readonly FitProblem _problem;
    private readonly Observation _observation;

    private Residuals(FitProblem problem, int series, Func<int, double> residual, Func<int, double> centre)
    {
        var data = problem.Data;
        _problem = problem;
        _observation = problem.Model.Observations[series];
        Places = [.. Enumerable.Range(0, data.Length).Where(each => data[each].Reading.Series == series)];

        double[] raw = [.. Places.Select(residual)];
        double squares = raw.Sum(each => each * each);
        Freedom = raw.Length * Math.Max(0, 1 - (double)problem.Unknowns.Length / data.Length);
        Dispersion = squares / Freedom;
        double estimatedScale = raw.Length > 0 ? Math.Sqrt(Dispersion) : double.NaN;
        Scale = problem.IsLeastSquares ? estimatedScale : 1;
        Values = [.. raw.Select(each => Scale > 0 ? each / Scale : 0)];
        Correlation = squares > 0 ? raw.Zip(raw.Skip(1), (earlier, later) => earlier * later).Sum() / squares : 0;

        double largest = Places.Select(each => Math.Abs(data[each].Value)).DefaultIfEmpty().Max();
        IsExact = Places.All(each => Math.Abs(data[each].Value - centre(each)) <= 1e-5 * largest);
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

    public string Column => _observation.Column;

    private double Freedom { get; }

    private bool IsExact { get; }

    public static Residuals[] OfEachSeries(FitProblem problem, Prediction prediction) =>
        OfEachSeries(problem, each => prediction.Residual(each, problem.Data[each].Value), prediction.Centre);

    /// <summary>From each datum's standardised residual and expected value, by its place.</summary>
    public static Residuals[] OfEachSeries(FitProblem problem, Func<int, double> residual, Func<int, double> centre) =>
        [.. problem.Model.Observations.Select((_, series) => new Residuals(problem, series, residual, centre))];

    public static IEnumerable<string> Cautions(FitProblem problem, IReadOnlyList<Residuals> all)
    {
        var advice = new ResidualAdvice(problem);
        foreach (var each in all.Where(each => each.IsOverdispersed))
        {
            yield return Sentences(
                $"{Prose.Quote(each.Column)} scatters about the fit with {Prose.Number(each.Dispersion, 2)} times the variance that {each._observation.Law.Name} allows, "
                    + "so the intervals and bands are too narrow.",
                advice.ForOverdispersion(each._observation)
            );
        }

        var correlated = all.Where(each => each.IsCorrelated).ToList();
        if (correlated.Count == 0)
            yield break;
        bool hasTotals = correlated.Exists(each => problem.Alignment.IsCumulative(each._observation));
        string columns = Prose.List(correlated.Select(each => $"{Prose.Quote(each.Column)} ({Prose.Number(each.Correlation, 2)})"));
        string finding =
            $"The residuals of {columns} are correlated from one row to the next, "
            + "so the intervals, which assume that they are not, are too narrow.";
        yield return hasTotals
            ? Sentences(finding, "Running totals always do this; new counts are better to fit.")
            : Sentences(
                finding,
                "The model misses some pattern in the data.",
                advice.ForCorrelation(),
                advice.ForSmallPopulation(),
                advice.ForLeastSquares()
            );
    }

    private static string Sentences(params string?[] sentences) => string.Join(' ', sentences.OfType<string>());
}
