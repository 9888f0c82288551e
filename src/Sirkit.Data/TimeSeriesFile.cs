using Sirkit.Compartments;
using Sirkit.Data.Series;

namespace Sirkit.Data;

/// <summary>Reads surveillance data as agencies publish them.</summary>
public static class TimeSeriesFile
{
    /// <summary>Reads the columns that a model observes from a CSV, TSV or xlsx file.</summary>
    /// <exception cref="InputException">The file cannot be read, lacks a column, or is ambiguous in a way that the options must settle.</exception>
    public static TimeSeries Read(
        string path,
        CompartmentModel model,
        TableOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        return SeriesReader.Read(InputFile.Load(path, cancellationToken), model, options ?? new(), cancellationToken);
    }
}
