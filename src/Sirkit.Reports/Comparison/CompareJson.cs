using Sirkit.Comparison;
using static Sirkit.Reports.Json.JsonTree;

namespace Sirkit.Reports.Comparison;

internal sealed class CompareJson(RunComparison comparison, string reference)
{
    public string[] Labels => [.. comparison.Runs.Select(run => run.Label)];

    public string Reference => reference;

    public Dictionary<string, ComparedSeriesJson> Series =>
        Named(comparison.Series, series => series.Name, series => new ComparedSeriesJson(series));
}

internal sealed class ComparedSeriesJson(ComparedSeries series)
{
    public string? Column => series.Column;

    public int Observations => series.Compared;

    public Dictionary<string, RunErrorJson> Errors =>
        Named(
            series.Errors,
            error => error.Run,
            error => new RunErrorJson(error.RootMeanSquare, error.MeanAbsolute, error.Bias, error.Coverage)
        );
}

internal sealed record RunErrorJson(double Rmse, double Mae, double Bias, double Coverage);
