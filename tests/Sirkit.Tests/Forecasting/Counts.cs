using System.Globalization;
using Sirkit.Numerics;
using Sirkit.Requests;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Forecasting;

/// <summary>Made-up files of counts, which start on a Monday.</summary>
internal static class Counts
{
    public static DateOnly Start { get; } = new(2025, 1, 6);

    public static string Date(int day) => Start.AddDays(day).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

    public static string File(IEnumerable<double> counts, int step = 1) =>
        "date,cases\n"
        + string.Concat(counts.Select((count, row) => FormattableString.Invariant($"{Date(step * row)},{count}\n"))).Replace("NaN", "");

    public static double[] Exact(int rows, Func<int, double> mean) => [.. Enumerable.Range(0, rows).Select(row => Math.Round(mean(row)))];

    public static double[] Noisy(int rows, Func<int, double> mean, int seed = 1)
    {
        var random = new RandomStream(seed, 0);
        var counts = new double[rows];
        for (int row = 0; row < rows; row++)
            counts[row] = CountSampler.Poisson(ref random, mean(row) * Math.Exp(0.05 * ContinuousSampler.Normal(ref random)));
        return counts;
    }

    public static ForecastResult Forecast(string file, Func<ForecastRequest, ForecastRequest> change = null)
    {
        using var work = new Workspace();
        work["c.csv"] = file;
        var request = new ForecastRequest { Data = Path.Combine(work.Folder, "c.csv") };
        return (change?.Invoke(request) ?? request).Run();
    }
}
