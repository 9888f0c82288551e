namespace Sirkit.Reports.Description;

/// <summary>One row for each observation, for other programs. A cell is a string, a number or null; the rows may be computed as they are read.</summary>
internal sealed record TidyTable(IReadOnlyList<string> Headers, IEnumerable<object?[]> Rows);
