namespace Sirkit.Data.Tables;

/// <summary>One way to see a file as rows: a sheet of a workbook, or text split at one delimiter.</summary>
/// <param name="Sheet">The sheet's name; null for text.</param>
/// <param name="Delimiter">Null for a workbook.</param>
/// <param name="Rows">Reads from the start each time it is enumerated.</param>
internal sealed record RowSource(string? Sheet, char? Delimiter, IEnumerable<Row> Rows);
