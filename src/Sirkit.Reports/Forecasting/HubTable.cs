using Sirkit.Compartments;
using Sirkit.Estimation;
using Sirkit.Reports.Description;
using Sirkit.Results;

namespace Sirkit.Reports.Forecasting;

/// <summary>Quantiles in the layout of forecast hubs. A forecast's reference date ends its first period, which is its horizon 0.</summary>
internal static class HubTable
{
    public const string NeedsForecast = "`quantiles` is for a forecast, so it needs an `until` after the data, or a `fit_until`.";

    private static readonly string[] Headers =
    [
        "reference_date",
        "target",
        "horizon",
        "target_end_date",
        "location",
        "output_type",
        "output_type_id",
        "value",
    ];

    public static TidyTable Of(ForecastOutcome outcome, string target, string? location) => new(Headers, Rows(outcome, target, location));

    /// <exception cref="InputException">The fit has no forecast.</exception>
    public static TidyTable Of(FitOutlook outlook, string? target, string? location) =>
        outlook.LooksAhead ? new(Headers, Rows(outlook, target, location)) : throw new InputException(NeedsForecast);

    private static IEnumerable<object?[]> Rows(ForecastOutcome outcome, string target, string? location)
    {
        foreach (var (origin, forecast) in outcome.Submitted)
        {
            object reference = outcome.Clock.CellOf(origin + 1);
            for (int ahead = 0; ahead < forecast.Horizon; ahead++)
            {
                object end = outcome.Clock.CellOf(origin + 1 + ahead);
                foreach (var (place, level) in HubLevels.All.Index())
                    yield return [reference, target, ahead, end, forecast.Label ?? location, "quantile", level, forecast[ahead, place]];
            }
        }
    }

    private static IEnumerable<object?[]> Rows(FitOutlook outlook, string? target, string? location)
    {
        object CellOf(ForecastPoint point) => outlook.Calendar is null ? point.Time : CourseShapes.When(outlook.Calendar, point.Time);
        foreach (var (series, column) in outlook.Columns.Index())
        {
            string ownTarget = outlook.Columns.Length > 1 && target is not null ? $"{target} {column}" : target ?? column;
            var points = Array.FindAll(outlook.Forecasts[0].Series[series], point => point.Time > outlook.Problem.End);
            foreach (var (ahead, point) in points.Index())
            {
                foreach (var (level, value) in HubLevels.All.Zip(point.Quantiles))
                    yield return [CellOf(points[0]), ownTarget, ahead, CellOf(point), location, "quantile", level, Math.Max(0, value)];
            }
        }
    }
}
