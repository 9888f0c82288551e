using Sirkit.Compartments;
using Sirkit.Compartments.Calibration;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Compartments;
using Sirkit.Reports.Description;
using Sirkit.Results;

namespace Sirkit.Reports.Calibration;

/// <summary>A fit's charts over time.</summary>
internal sealed class CalibrationCharts(FitOutlook outlook)
{
    private ModelFit Fit => outlook.Fit;

    private FitProblem Problem => outlook.Problem;

    private IReadOnlyList<ModelForecast> Forecasts => outlook.SmoothForecasts;

    private double Until => outlook.Until;

    private Layer[] Shading => SwitchShapes.Shading(outlook.Forecasts[0].Switches, " in the best fit");

    private string CentreLabel =>
        (Problem.IsStochastic, Fit.Posterior) switch
        {
            (true, _) => "Median course",
            (_, null) => "Best fit",
            _ => "Posterior mean",
        };

    private Axis TimeAxis => CourseShapes.TimeAxis(outlook.Calendar, Problem.Model.Unit);

    public Chart Series(int series)
    {
        var points = Forecasts[0].Series[series];
        double[] times = [.. points.Select(point => point.Time)];
        List<Layer> layers = [.. Shading, Band($"{Prose.Level(outlook.Level)} band", points, point => point.Band, 5)];
        if (outlook.AreCoursesSpread)
        {
            layers.Add(Band("All near-best fits", points, point => point.NearBest, 4));
            layers.AddRange(
                points[0]
                    .Examples.Select(
                        (_, each) =>
                            CourseShapes.Line(
                                each == 0 ? "Some of them" : null,
                                times,
                                [.. points.Select(point => point.Examples[each])],
                                1
                            ) with
                            {
                                IsFaint = true,
                            }
                    )
            );
        }
        else
        {
            layers.Add(Band("Without the noise", points, point => point.Expected, 0));
            layers.Add(
                CourseShapes.Line(
                    CentreLabel,
                    times,
                    [.. points.Select(point => Fit.Posterior is null || Problem.IsStochastic ? point.Fitted : point.Mean)],
                    1
                )
            );
        }
        return Framed(series, layers, points);
    }

    public Chart Scenarios(int series) =>
        Framed(
            series,
            [
                .. Forecasts
                    .Take(CourseShapes.MostLines)
                    .Select((each, colour) => Band(null, each.Series[series], point => point.Band, colour)),
                .. Forecasts
                    .Take(CourseShapes.MostLines)
                    .Select(
                        (each, colour) =>
                            CourseShapes.Line(
                                each.Label,
                                [.. each.Series[series].Select(point => point.Time)],
                                [.. each.Series[series].Select(point => point.Median)],
                                colour
                            )
                    ),
            ],
            [.. Forecasts.SelectMany(each => each.Series[series])]
        );

    public Chart Residuals() =>
        new(
            TimeAxis,
            new Axis("Standardised residual"),
            [
                new Band(
                    "Where 95% should lie",
                    [Problem.Data.Min(datum => datum.Reading.Time), Problem.End],
                    [-1.96, -1.96],
                    [1.96, 1.96],
                    5
                ),
                new Rule(null, 0, IsVertical: false),
                .. Fit
                    .Residuals.Take(CourseShapes.MostLines)
                    .Select(
                        (own, colour) =>
                            new Points(own.Column, [.. own.Places.Select(each => Problem.Data[each].Reading.Time)], own.Values, colour)
                    ),
            ]
        );

    /// <summary>Null if the model is too large for R(t), or has none.</summary>
    public Func<Chart>? Reproduction() => outlook.Forecasts[0].ReproductionNumber is null ? null : ReproductionChart;

    private Chart ReproductionChart()
    {
        var points = outlook.SmoothReproduction();
        double[] Along(Func<ReproductionPoint, double> value) => [.. points.Select(value)];
        double[] times = Along(point => point.Time);
        double[] lower = Along(point => point.Band.Lower);
        double[] upper = Along(point => point.Band.Upper);
        Layer Example(int each) =>
            CourseShapes.Line(each == 0 ? "Some of them" : null, times, Along(point => point.Examples[each]), 1) with
            {
                IsFaint = true,
            };
        Layer[] layers = outlook.AreCoursesSpread
            ? [CourseShapes.Band("All near-best fits", times, lower, upper, 4), .. points[0].Examples.Select((_, each) => Example(each))]
            :
            [
                CourseShapes.Band($"{Prose.Level(outlook.Level)} band", times, lower, upper, 0),
                CourseShapes.Line(
                    Problem.IsStochastic ? "Median" : "Fit",
                    times,
                    Along(point => Problem.IsStochastic ? point.Median : point.Fitted),
                    1
                ),
            ];

        var axis =
            upper.Max() > 12
                ? new Axis("R(t) (log scale)") { Least = Math.Clamp(0.8 * lower.Min(), 0.01, 0.5), Scale = Scale.Logarithmic }
                : new Axis("R(t)") { Least = 0 };
        var timeAxis = TimeAxis with { Least = 0, Most = Until };
        return new Chart(timeAxis, axis, [.. Shading, .. layers, new Rule(null, 1, IsVertical: false), .. EndOfData()]);
    }

    private static Band Band(string? name, ForecastPoint[] points, Func<ForecastPoint, (double Lower, double Upper)> range, int colour) =>
        CourseShapes.Band(
            name,
            [.. points.Select(point => point.Time)],
            [.. points.Select(point => range(point).Lower)],
            [.. points.Select(point => range(point).Upper)],
            colour
        );

    private IEnumerable<Layer> EndOfData() => outlook.LooksAhead ? [new Rule("Fitted to here", Problem.End, IsVertical: true)] : [];

    // Adds the data. A band that runs away is cut off, lest it flatten all else.
    private Chart Framed(int series, List<Layer> layers, ForecastPoint[] points)
    {
        double highest = points.Max(point => point.Median);
        foreach (var (name, data, colour) in new[] { ("Data", Problem.Data, Layer.Black), ("Held out", Problem.HeldOut, 2) })
        {
            var own = Array.FindAll(data, datum => datum.Reading.Series == series && datum.Reading.Time <= Until);
            if (own.Length > 0)
                layers.Add(new Points(name, [.. own.Select(datum => datum.Reading.Time)], [.. own.Select(datum => datum.Value)], colour));
            highest = own.Select(datum => datum.Value).Append(highest).Max();
        }
        bool runsAway =
            highest > 0
            && points.Max(point => Math.Max(point.Band.Upper, outlook.IsAmbiguous && outlook.HasNearBestCourses ? point.NearBest.Upper : 0))
                > 3 * highest;
        return new Chart(
            TimeAxis,
            new Axis(outlook.Columns[series] + (runsAway ? " (cut off above)" : ""))
            {
                Least = Fit.Least(series) == 0 ? 0 : null,
                Most = runsAway ? 3 * highest : null,
            },
            [.. layers, .. EndOfData()]
        );
    }
}
