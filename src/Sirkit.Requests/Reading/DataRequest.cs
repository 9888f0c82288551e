using Sirkit.Compartments;
using Sirkit.Data.Series;
using Sirkit.Reports;
using Sirkit.Reports.Series;

namespace Sirkit.Requests;

/// <summary>Shows how a time series is read, and reshapes it.</summary>
public sealed record DataRequest : SeriesRequest
{
    /// <summary>A CSV or TSV file or a workbook, perhaps in gzip or zip; or - for standard input.</summary>
    [DataSetting]
    public required string Data { get; init; }

    /// <inheritdoc cref="Request.Run"/>
    public new DataResult Run(RequestContext? context = null, CancellationToken cancellationToken = default) =>
        (DataResult)base.Run(context, cancellationToken);

    internal override Result Execute(Job job)
    {
        var series = SeriesReader.Read(job.Read(Data), model: null, SeriesOptions(), job.CancellationToken);
        return new DataResult(SeriesReport.Describe(series), series);
    }
}

/// <summary>A time series as it was read. The report's table has its rows.</summary>
public sealed class DataResult : Result
{
    internal DataResult(Report report, TimeSeries series)
        : base(report) => Series = series;

    /// <summary>The series, ready to be fitted.</summary>
    public TimeSeries Series { get; }
}
