using Sirkit.Compartments;
using Sirkit.Compartments.Calibration;
using Sirkit.Reports.Json;
using Sirkit.Results;
using static Sirkit.Reports.Json.JsonTree;

namespace Sirkit.Reports.Calibration;

internal sealed class ForecastJson(FitOutlook outlook, ModelForecast forecast)
{
    public Dictionary<string, ColumnForecastJson> Series =>
        Named(outlook.Columns.Index(), each => each.Item, each => new ColumnForecastJson(outlook, forecast, each.Index));

    public RtJson? Rt => forecast.ReproductionNumber is { } points ? new(points) : null;

    [OmitNull]
    public Dictionary<string, StateJson>? Filtered => States(state => state.Filtered);

    [OmitNull]
    public Dictionary<string, StateJson>? Smoothed => States(state => state.Smoothed);

    [OmitNull]
    public StateJson? FilteredRt => forecast.ReproductionStates is { } states ? new(states.Filtered) : null;

    public SpreadEstimateJson? CasesToCome =>
        outlook.Cases(forecast) is { } cases ? new(new(cases), forecast.Cases!.Least, forecast.Cases.Most) : null;

    private Dictionary<string, StateJson>? States(Func<StateCourse, StatePoint[]> points) =>
        forecast.States.Count == 0 ? null : Named(forecast.States, state => state.Name, state => new StateJson(points(state)));
}

internal sealed record ScenarioForecastJson([property: Inline] ForecastJson Forecast, EstimateJson? CasesAverted);

/// <summary>One observed column, at each of the forecast's times.</summary>
internal sealed class ColumnForecastJson(FitOutlook outlook, ModelForecast forecast, int series)
{
    private readonly Dictionary<double, ForecastPoint> _points = forecast.Series[series].ToDictionary(point => point.Time);

    public double[] Fitted => Along(point => point.Fitted);

    public double[] Mean => Along(point => point.Mean);

    public double[] Median => Along(point => point.Median);

    public double[] Lower => Along(point => point.Band.Lower);

    public double[] Upper => Along(point => point.Band.Upper);

    public double[] ExpectedLower => Along(point => point.Expected.Lower);

    public double[] ExpectedUpper => Along(point => point.Expected.Upper);

    public double[] NearBestLower => Along(point => point.NearBest.Lower);

    public double[] NearBestUpper => Along(point => point.NearBest.Upper);

    public double? Period => outlook.Problem.Alignment.UsesNew[series] ? outlook.Problem.Alignment.PeriodOf(series) : null;

    public double[] Observed => outlook.Observed(series, forecast.Times);

    private double[] Along(Func<ForecastPoint, double> value) =>
        [.. forecast.Times.Select(time => _points.TryGetValue(time, out var point) ? value(point) : double.NaN)];
}

internal sealed class RtJson(IReadOnlyList<ReproductionPoint> points)
{
    public double[] Fitted => [.. points.Select(point => point.Fitted)];

    public double[] Median => [.. points.Select(point => point.Median)];

    public double[] Lower => [.. points.Select(point => point.Band.Lower)];

    public double[] Upper => [.. points.Select(point => point.Band.Upper)];
}

internal sealed class ScoreJson(ForecastScore score)
{
    public int Observations => score.Rows;

    public double Coverage => score.Coverage;

    public double Wis => score.Score;

    public double? NaiveCoverage => score.NaiveCoverage;

    public double? NaiveWis => score.NaiveScore;
}
