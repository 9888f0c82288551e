using Sirkit.Compartments;
using Sirkit.Compartments.Filtering;
using Sirkit.Reports.Description;
using Sirkit.Results;

namespace Sirkit.Reports.Calibration;

/// <summary>What a stochastic fit's filter found at each row that has values.</summary>
internal sealed class FilterJson(FitOutlook outlook, FilterSummary filter)
{
    public double[] Time => [.. filter.Rows.Select(row => row.Time)];

    public double[] ConditionalLogLikelihood => [.. filter.Rows.Select(row => row.LogLikelihood)];

    public double[]? Ess => filter.Particles is null ? null : [.. filter.Rows.Select(row => row.EffectiveSize!.Value)];

    public double[] LogLikelihoods => filter.Replicates;

    public int? ParticlesForIntervals => filter.Tuning?.Particles;

    public double? SdForIntervals => filter.Tuning?.Noise.Deviation;

    public SurpriseJson[] Surprising => Array.ConvertAll(filter.Surprises, Surprise);

    private SurpriseJson Surprise(OneStep step)
    {
        var (series, time) = step.Datum.Reading;
        return new(
            time,
            CourseShapes.DateAt(outlook.Calendar, time),
            outlook.Columns[series],
            step.Datum.Value,
            step.Median,
            step.Band.Lower,
            step.Band.Upper,
            step.Tail
        );
    }
}

internal sealed record SurpriseJson(
    double Time,
    string? Date,
    string Column,
    double Value,
    double Median,
    double Lower,
    double Upper,
    double Chance
);

/// <summary>Something unseen, at each of the forecast's times.</summary>
internal sealed class StateJson(StatePoint[] points)
{
    public double[] Mean => [.. points.Select(point => point.Mean)];

    public double[] Median => [.. points.Select(point => point.Median)];

    public double[] Lower => [.. points.Select(point => point.Band.Lower)];

    public double[] Upper => [.. points.Select(point => point.Band.Upper)];
}
