using Sirkit.Compartments;
using Sirkit.Data.Series;

namespace Sirkit.Data;

/// <summary>Reads surveillance data as agencies publish them.</summary>
public static class TimeSeriesFile
{
    /// <summary>Reads the columns that a model observes from a CSV or TSV file or a workbook, with one row for each time.</summary>
    /// <exception cref="InputException">The file cannot be read, lacks a column, or is ambiguous in a way that the options must settle.</exception>
    public static TimeSeries Read(
        string path,
        CompartmentModel model,
        TableOptions? options = null,
        CancellationToken cancellationToken = default
    ) => ReadReshaped(path, model, new SeriesOptions { Table = options ?? new() }, cancellationToken);

    /// <summary>As <see cref="Read"/>, for a line list, running totals, rows to add up and the like.</summary>
    /// <exception cref="InputException">The file cannot be read, lacks a column, or does not suit the options.</exception>
    public static TimeSeries ReadReshaped(
        string path,
        CompartmentModel model,
        SeriesOptions options,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(options);
        return SeriesReader.Read(InputFile.Load(path, cancellationToken), model, options, cancellationToken);
    }
}
