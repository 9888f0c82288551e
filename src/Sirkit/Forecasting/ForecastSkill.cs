using Sirkit.Forecasting.Scoring;

namespace Sirkit.Forecasting;

/// <summary>How past forecasts scored against what was then reported. With no forecast to score, its numbers are NaN.</summary>
public sealed class ForecastSkill
{
    private readonly PairedScores _scores;

    internal ForecastSkill(PairedScores scores) => _scores = scores;

    /// <summary>How many were scored: one for each origin, series and period ahead.</summary>
    public long Forecasts => (long)Own.Count;

    /// <summary>The mean weighted interval score, in the counts' units. Lower is better.</summary>
    public double Wis => Own.Wis / Own.Count;

    /// <summary>That of the flat baseline, "the same as last week".</summary>
    public double BaselineWis => Baseline.Wis / Baseline.Count;

    /// <summary>The one over the other. Below 1, the forecasts beat the baseline.</summary>
    public double RelativeWis => Own.Wis / Baseline.Wis;

    /// <summary>The share of the outcomes inside the 50% bands, ends included.</summary>
    public double Coverage50 => Own.In50 / Own.Count;

    /// <summary>The same for the 95% bands.</summary>
    public double Coverage95 => Own.In95 / Own.Count;

    /// <summary>From -1, if every median was too low, to 1, if every one was too high.</summary>
    public double Bias => Own.Bias / Own.Count;

    internal ForecastSkill OfBaseline => new(new(Baseline, Baseline));

    internal bool Lost => Own.Wis > Baseline.Wis;

    private ScoreSums Own => _scores.Forecast;

    private ScoreSums Baseline => _scores.Baseline;
}
