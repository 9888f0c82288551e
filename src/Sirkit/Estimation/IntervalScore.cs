namespace Sirkit.Estimation;

internal static class IntervalScore
{
    // The shares outside the eleven intervals that forecast hubs collect.
    private static readonly double[] Outside = [0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];

    /// <summary>
    /// The weighted interval score of a forecast, given by its quantiles (Bracher and others 2021). It is in the observation's units, lower is
    /// better, and for a forecast without spread it is the absolute error.
    /// </summary>
    public static double Weighted(double observed, Func<double, double> quantile)
    {
        double OfInterval(double outside)
        {
            double lower = quantile(outside / 2);
            double upper = quantile(1 - outside / 2);
            return outside / 2 * (upper - lower) + Math.Max(0, lower - observed) + Math.Max(0, observed - upper);
        }
        double ofMedian = 0.5 * Math.Abs(observed - quantile(0.5));
        return (ofMedian + Outside.Sum(OfInterval)) / (Outside.Length + 0.5);
    }
}
