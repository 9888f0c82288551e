namespace Sirkit.Forecasting.Trend;

/// <summary>How a trend moves from one row to the next: its growth drifts and relaxes towards 0, and its level has shocks of its own.</summary>
internal sealed class TrendLaw
{
    private const double UsualGrowthSd = 0.3;
    private const double PriorSpread = 0.8;

    // After long runs of zeros or gaps, the level must stay where a new outbreak can lift it.
    private const double MostLevelVariance = 2;
    private static readonly double LeastLevel = Math.Log(0.2);

    private readonly double _drift;
    private readonly double _shocks;

    /// <param name="rowsInWeek">7 or 1.</param>
    /// <param name="growthSd">Of the growth in a week, in the long run.</param>
    /// <param name="memory">The weeks in which growth relaxes by the factor e.</param>
    /// <param name="shockShare">The deviation of a week's shocks to the level, as a share of that of the growth.</param>
    public TrendLaw(int rowsInWeek, double growthSd, double memory, double shockShare)
    {
        Weeks = 1.0 / rowsInWeek;
        Persistence = Math.Exp(-Weeks / memory);
        LogPrior = -0.5 * Math.Pow(Math.Log(growthSd / UsualGrowthSd) / PriorSpread, 2);
        _drift = growthSd * growthSd * (1 - Persistence * Persistence);
        _shocks = Math.Pow(shockShare * growthSd, 2) * Weeks;
    }

    /// <summary>The length of a row.</summary>
    public double Weeks { get; }

    /// <summary>The share of the growth that is left after a row.</summary>
    public double Persistence { get; }

    public double LogPrior { get; }

    /// <summary>A vague belief, about a first count.</summary>
    public TrendState Start(double count) => new(Math.Log((count + 0.5) / Weeks), 0, MostLevelVariance, 0, 0.3);

    public TrendState Next(TrendState now)
    {
        double growth = Persistence * now.Growth;
        double growthVariance = Persistence * Persistence * now.GrowthVariance + _drift;
        double carried = Persistence * now.Covariance;
        return new(
            now.Level + Weeks * growth,
            growth,
            now.LevelVariance + 2 * Weeks * carried + Weeks * Weeks * growthVariance + _shocks,
            carried + Weeks * growthVariance,
            growthVariance
        );
    }

    public static TrendState Bounded(TrendState state)
    {
        if (state.Level < LeastLevel)
            state = state with { Level = LeastLevel, Growth = Math.Max(0, state.Growth) };
        if (state.LevelVariance <= MostLevelVariance)
            return state;
        double kept = Math.Sqrt(MostLevelVariance / state.LevelVariance);
        return state with { LevelVariance = MostLevelVariance, Covariance = state.Covariance * kept };
    }
}
