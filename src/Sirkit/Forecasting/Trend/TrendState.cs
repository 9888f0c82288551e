namespace Sirkit.Forecasting.Trend;

/// <summary>A normal belief about the log of the expected count in a week, and about its growth in a week.</summary>
internal readonly record struct TrendState(double Level, double Growth, double LevelVariance, double Covariance, double GrowthVariance)
{
    /// <summary>After a count, which moves the level alone; the growth follows through their covariance.</summary>
    /// <param name="level">The posterior's mode.</param>
    /// <param name="information">The curvature of the count's log-likelihood.</param>
    public TrendState Updated(double level, double information)
    {
        double kept = 1 / (1 + LevelVariance * information);
        return new(
            level,
            Growth + Covariance / LevelVariance * (level - Level),
            LevelVariance * kept,
            Covariance * kept,
            GrowthVariance - Covariance * Covariance * information * kept
        );
    }
}
