using Sirkit.Forecasting;
using Sirkit.Forecasting.Scoring;
using Sirkit.Reports.Json;
using Sirkit.Results;
using static Sirkit.Reports.Json.JsonTree;

namespace Sirkit.Reports.Forecasting;

/// <summary>A forecast without a model. One series has its keys here, and many have theirs under their labels.</summary>
internal sealed class OutlookJson(ForecastOutcome outcome, ForecastSource source)
{
    private readonly SeriesOutlookJson? _only = outcome.IsGrouped ? null : new(outcome, outcome.Series[0], source.Name);

    public string Column => source.Header;

    /// <summary>"day" or "week".</summary>
    public string Period => outcome.Clock.Period;

    public object Origin => outcome.Clock.CellOf(outcome.Panel.Origin);

    public int Horizon => outcome.Plan.Horizon;

    public double Level => outcome.Plan.Level;

    public object[] Time => [.. outcome.AllRows.Select(outcome.Clock.CellOf)];

    [OmitNull]
    public Dictionary<string, CountsJson>? Series => _only?.Series;

    [OmitNull]
    public BandsJson? Rt => _only?.Rt;

    [OmitNull]
    public BandsJson? GrowthRate => _only?.GrowthRate;

    [OmitNull]
    public NowJson? Now => _only?.Now;

    [OmitNull]
    public AdjustmentJson[]? Adjustments => _only?.Adjustments;

    [OmitNull]
    public double? ModelWeight => _only?.ModelWeight;

    [OmitNull]
    public Dictionary<string, SeriesOutlookJson>? Groups =>
        outcome.IsGrouped
            ? Named(outcome.Series, series => series.Label!, series => new SeriesOutlookJson(outcome, series, source.Name))
            : null;

    public Dictionary<string, double> Weights => Named(outcome.Weights, each => each.Member, each => each.Weight);

    public BacktestJson Backtest => new(outcome);
}

internal sealed class SeriesOutlookJson(ForecastOutcome outcome, SeriesOutlook series, string name)
{
    public object[] Time => [.. outcome.AllRows.Select(outcome.Clock.CellOf)];

    public Dictionary<string, CountsJson> Series =>
        new() { [name] = new([.. series.Data.Counts, .. Enumerable.Repeat(double.NaN, outcome.Plan.Horizon)], new(Course.Counts)) };

    [OmitNull]
    public BandsJson? Rt => Course.R is { } bands ? new(bands) : null;

    public BandsJson GrowthRate => new(Course.Growth);

    public NowJson Now => new(outcome, series);

    public AdjustmentJson[] Adjustments =>
        [
            .. series.Screened.Adjustments.Select(each => new AdjustmentJson(
                outcome.Clock.CellOf(each.Row),
                Prose.Hyphenated(each.Kind),
                series.Data.Counts[each.Row]
            )),
        ];

    [OmitNull]
    public double? ModelWeight => series.Model?.Weight;

    public SkillJson Backtest => new(series.Skill);

    private SeriesCourse Course => field ??= series.Course();
}

internal sealed record CountsJson(double[] Observed, [property: Inline] BandsJson Bands);

internal sealed class BandsJson(MedianBand[] bands)
{
    public double[] Median => Array.ConvertAll(bands, band => band.Median);

    public double[] Lower => Array.ConvertAll(bands, band => band.Lower);

    public double[] Upper => Array.ConvertAll(bands, band => band.Upper);
}

internal sealed record BandJson(double Median, double Lower, double Upper)
{
    public static BandJson Of(MedianBand band) => new(band.Median, band.Lower, band.Upper);
}

internal sealed class NowJson(ForecastOutcome outcome, SeriesOutlook series)
{
    public string Trend => GrowthWords.Verdict(series);

    public double ChanceOfGrowth => series.ChanceOfGrowth;

    public BandJson GrowthRate => BandJson.Of(series.Growth);

    public double DoublingTime => series.DoublingTime;

    [OmitNull]
    public BandJson? Rt => outcome.Renewal.Generation is null ? null : BandJson.Of(series.LatestR);
}

internal sealed record AdjustmentJson(object Time, string Kind, double Value);

internal sealed class SkillJson(ForecastSkill skill)
{
    public long Forecasts => skill.Forecasts;

    public double Wis => skill.Wis;

    public double BaselineWis => skill.BaselineWis;

    public double RelativeWis => skill.RelativeWis;

    public CoverageJson Coverage => new(skill.Coverage50, skill.Coverage95);

    public CoverageJson BaselineCoverage => new(skill.OfBaseline.Coverage50, skill.OfBaseline.Coverage95);

    public double Bias => skill.Bias;

    public double BaselineBias => skill.OfBaseline.Bias;
}

internal sealed record CoverageJson(double Band50, double Band95);

internal sealed record HorizonSkillJson(int Horizon, [property: Inline] SkillJson Skill);

internal sealed class BacktestJson(ForecastOutcome outcome)
{
    public object[] Origins => [.. Backtest.Origins.Select(past => outcome.Clock.CellOf(past.Origin))];

    [Inline]
    public SkillJson Skill => new(Backtest.Skill);

    /// <summary>From 0, as in the table of quantiles.</summary>
    public HorizonSkillJson[] ByHorizon =>
        [.. Enumerable.Range(0, outcome.Plan.Horizon).Select(ahead => new HorizonSkillJson(ahead, new(Backtest.SkillAt([ahead]))))];

    private Backtest Backtest => outcome.Backtest;
}
