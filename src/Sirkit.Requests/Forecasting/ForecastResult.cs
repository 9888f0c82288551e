using Sirkit.Forecasting;
using Sirkit.Reports;
using Sirkit.Reports.Forecasting;
using Sirkit.Results;

namespace Sirkit.Requests;

/// <summary>Forecasts of one series or many, and how earlier ones scored.</summary>
public sealed class ForecastResult : Result
{
    private readonly ForecastOutcome _outcome;
    private readonly string _target;
    private readonly string? _location;

    internal ForecastResult(Report report, ForecastOutcome outcome, string target, string? location)
        : base(report)
    {
        _outcome = outcome;
        _target = target;
        _location = location;
    }

    /// <summary>In the order of their labels. One with too few rows is left out, with a warning.</summary>
    public IReadOnlyList<SeriesOutlook> Series => _outcome.Series.AsReadOnly();

    /// <summary>Of all series in the backtest that was asked for, or else in a short one of the last weeks.</summary>
    public ForecastSkill Skill => _outcome.Backtest.Skill;

    /// <summary>The same at each period ahead, from the first after an origin.</summary>
    public IReadOnlyList<ForecastSkill> SkillByHorizon =>
        [.. Enumerable.Range(0, _outcome.Plan.Horizon).Select(ahead => _outcome.Backtest.SkillAt([ahead]))];

    /// <summary>The forecast in the layout of forecast hubs, or if a backtest was asked for, each of its forecasts.</summary>
    public TidyTable Quantiles() => HubTable.Of(_outcome, _target, _location);
}
