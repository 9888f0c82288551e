using Sirkit.Compartments;
using Sirkit.Compartments.Calibration;
using Sirkit.Reports.Description;
using Sirkit.Results;

namespace Sirkit.Reports.Calibration;

/// <summary>A fit as a tidy table.</summary>
internal static class CalibrationData
{
    private static readonly (string Name, Func<ForecastPoint, double> Value)[] Measures =
    [
        ("fitted", point => point.Fitted),
        ("mean", point => point.Mean),
        ("median", point => point.Median),
        ("lower", point => point.Band.Lower),
        ("upper", point => point.Band.Upper),
        ("expected_lower", point => point.Expected.Lower),
        ("expected_upper", point => point.Expected.Upper),
        ("near_best_lower", point => point.NearBest.Lower),
        ("near_best_upper", point => point.NearBest.Upper),
    ];

    private static readonly (string Name, Func<ReproductionPoint, double> Value)[] ReproductionMeasures =
    [
        ("fitted", point => point.Fitted),
        ("median", point => point.Median),
        ("lower", point => point.Band.Lower),
        ("upper", point => point.Band.Upper),
    ];

    /// <summary>The value is the best fit's expected value, as in the table of a run.</summary>
    public static TidyTable Tidy(FitOutlook outlook) =>
        new(
            ["scenario", .. CourseShapes.Headers, .. Measures.Skip(1).Select(measure => measure.Name), "observed", "held_out", "period"],
            outlook.Forecasts.SelectMany(forecast =>
                ObservationRows(outlook, forecast).Concat(ReproductionRows(outlook, forecast)).Concat(StateRows(outlook, forecast))
            )
        );

    private static object?[] Keys(FitOutlook outlook, ModelForecast forecast, double time, string kind, string name) =>
        [forecast.Label, time, CourseShapes.DateAt(outlook.Calendar, time), kind, name];

    private static IEnumerable<object?[]> ObservationRows(FitOutlook outlook, ModelForecast forecast)
    {
        var alignment = outlook.Problem.Alignment;
        foreach (var (series, points) in forecast.Series.Index())
        {
            foreach (var (point, observed) in points.Zip(outlook.Observed(series, points.Select(point => point.Time))))
            {
                string heldOut = point.Time > outlook.Problem.Options.FitUntil ? "yes" : "no";
                yield return
                [
                    .. Keys(outlook, forecast, point.Time, "observation", outlook.Columns[series]),
                    .. Measures.Select(measure => (object)measure.Value(point)),
                    observed,
                    double.IsNaN(observed) ? null : heldOut,
                    alignment.UsesNew[series] ? alignment.PeriodOf(new Reading(series, point.Time)) : null,
                ];
            }
        }
    }

    private static IEnumerable<object?[]> ReproductionRows(FitOutlook outlook, ModelForecast forecast)
    {
        foreach (var point in forecast.ReproductionNumber ?? [])
        {
            var values = Measures.Select(measure =>
                (object?)Array.Find(ReproductionMeasures, own => own.Name == measure.Name).Value?.Invoke(point)
            );
            yield return [.. Keys(outlook, forecast, point.Time, "reproduction_number", "rt"), .. values, null, null, null];
        }
    }

    // The smoothed course has the kind that it has in a run's table.
    private static IEnumerable<object?[]> StateRows(FitOutlook outlook, ModelForecast forecast)
    {
        object?[] Row(string kind, string name, StatePoint point) =>
            [
                .. Keys(outlook, forecast, point.Time, kind, name),
                .. (object?[])[point.Mean, point.Mean, point.Median, point.Band.Lower, point.Band.Upper],
                .. new object?[Measures.Length - 2],
            ];
        var smoothed = forecast.States.SelectMany(state => state.Smoothed, (state, point) => Row(state.Kind, state.Name, point));
        var all = forecast.States.Append(forecast.ReproductionStates).OfType<StateCourse>();
        return smoothed.Concat(all.SelectMany(state => state.Filtered, (state, point) => Row($"filtered_{state.Kind}", state.Name, point)));
    }
}
