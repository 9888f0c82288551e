using MathNet.Numerics;

namespace Sirkit.Estimation;

internal static class ChiSquare
{
    /// <summary>The least expected count at which a cell is trusted to follow the χ² approximation.</summary>
    public const double LeastExpected = 5;

    public static double Tail(double statistic, int degreesOfFreedom) =>
        double.IsPositiveInfinity(statistic) ? 0 : SpecialFunctions.GammaUpperRegularized(degreesOfFreedom / 2.0, statistic / 2);

    /// <summary>The normal quantile of a two-sided interval, 1.96 at 0.95. Its square is the χ²₁ cut-off for profiles.</summary>
    public static double NormalQuantile(double level) => Math.Sqrt(2) * SpecialFunctions.ErfInv(level);

    public static double Term(double observed, double expected) =>
        observed == expected ? 0 : (observed - expected) * (observed - expected) / expected;

    /// <summary>
    /// Tests whether the rows share one distribution over ordered columns, merging the last columns until every expected count reaches
    /// <see cref="LeastExpected"/>. If only one column is then left, the test has no degrees of freedom.
    /// </summary>
    public static HypothesisTest Homogeneity(IReadOnlyList<long[]> rows)
    {
        double[] rowTotals = [.. rows.Select(row => (double)row.Sum())];
        double total = rowTotals.Sum();
        double smallestShare = rowTotals.Min() / total;
        var columns = Enumerable
            .Range(0, rows[0].Length)
            .Select(column => rows.Select(row => row[column]).ToArray())
            .Where(column => column.Sum() > 0)
            .ToList();
        while (columns.Count > 1 && columns.Any(column => column.Sum() * smallestShare < LeastExpected))
        {
            columns[^2] = [.. columns[^2].Zip(columns[^1], (left, right) => left + right)];
            columns.RemoveAt(columns.Count - 1);
        }
        double statistic = columns.Sum(column => column.Select((count, row) => Term(count, column.Sum() * rowTotals[row] / total)).Sum());
        return HypothesisTest.Of(statistic, (rows.Count - 1) * (columns.Count - 1));
    }
}
