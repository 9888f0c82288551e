namespace Sirkit.Data.Tables;

/// <summary>One way to see a file as rows: a sheet of a workbook, or text split at one delimiter.</summary>
/// <param name="Sheet">The sheet's name; null for text.</param>
/// <param name="Delimiter">Null for a workbook.</param>
/// <param name="Rows">Reads from the start each time it is enumerated. Empty rows may be skipped.</param>
internal sealed record RowSource(string? Sheet, char? Delimiter, IEnumerable<Row> Rows)
{
    /// <summary>Whether a date that is given as a plain serial number counts from 1904, and not from 1900.</summary>
    public bool CountsFrom1904 { get; init; }

    /// <summary>Whether a cell with an error cannot be told from an empty one.</summary>
    public bool HidesErrors { get; init; }
}
