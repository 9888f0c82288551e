using Sirkit.Reports.Rendering;

namespace Sirkit.Reports;

/// <summary>A table with one row for each observation, for other programs.</summary>
public sealed class TidyTable
{
    internal TidyTable(IReadOnlyList<string> headers, IEnumerable<object?[]> rows)
    {
        Headers = [.. headers];
        Rows = rows;
    }

    /// <summary>The columns' names. Later versions may add to them.</summary>
    public IReadOnlyList<string> Headers { get; }

    /// <summary>
    /// A cell is a string, an int, a long or a double; what is unknown is null or NaN. The rows may be worked out as they are read.
    /// </summary>
    public IEnumerable<object?[]> Rows { get; }

    /// <summary>Writes it as CSV, in which what is unknown or infinite is empty.</summary>
    public void WriteCsv(TextWriter output, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(output);
        CsvWriter.Write(this, output, cancellationToken);
    }
}
