using Sirkit.Ensembles;
using Sirkit.Estimation;

namespace Sirkit.Forecasting.Scoring;

/// <summary>The scores of some forecasts, added up.</summary>
/// <param name="Count">How many.</param>
/// <param name="Wis">The weighted interval score.</param>
/// <param name="In50">The outcomes inside the 50% band.</param>
/// <param name="In95">Those inside the 95% band.</param>
/// <param name="Bias">1 for each median that was too high, and -1 for each that was too low.</param>
internal readonly record struct ScoreSums(double Count, double Wis, double In50, double In95, double Bias)
{
    /// <param name="outcome">What was reported.</param>
    /// <param name="quantiles">At the hubs' levels.</param>
    public static ScoreSums Of(double outcome, double[] quantiles)
    {
        double At(double probability) => quantiles[HubLevels.PlaceOf(probability)];
        double Holds(double level) => At((1 - level) / 2) <= outcome && outcome <= At((1 + level) / 2) ? 1 : 0;
        return new(1, IntervalScore.Weighted(outcome, At), Holds(0.5), Holds(0.95), Math.Sign(At(0.5) - outcome));
    }

    public static ScoreSums Transfer(Archive archive, ScoreSums sums) =>
        new(
            archive.Number(sums.Count),
            archive.Number(sums.Wis),
            archive.Number(sums.In50),
            archive.Number(sums.In95),
            archive.Number(sums.Bias)
        );

    public ScoreSums Plus(ScoreSums other) =>
        new(Count + other.Count, Wis + other.Wis, In50 + other.In50, In95 + other.In95, Bias + other.Bias);
}

/// <summary>The scores of some forecasts, and of the flat baseline on the same outcomes.</summary>
internal readonly record struct PairedScores(ScoreSums Forecast, ScoreSums Baseline)
{
    public static PairedScores Sum(IEnumerable<PairedScores> all) => all.Aggregate(default(PairedScores), (sum, next) => sum.Plus(next));

    public static PairedScores Transfer(Archive archive, PairedScores scores) =>
        new(ScoreSums.Transfer(archive, scores.Forecast), ScoreSums.Transfer(archive, scores.Baseline));

    public PairedScores Plus(PairedScores other) => new(Forecast.Plus(other.Forecast), Baseline.Plus(other.Baseline));
}
