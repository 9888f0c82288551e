using Sirkit.Data.Tables;

namespace Sirkit.Data.Series;

/// <summary>What a model takes a column for.</summary>
/// <param name="IsWhole">Whether its law is one of whole counts.</param>
/// <param name="IsIncidence">Whether it counts what happened in a period, and is not a level at a time.</param>
internal sealed record ColumnUse(bool IsWhole, bool IsIncidence);

/// <summary>A column of numbers, by record.</summary>
/// <param name="Name">As the series will call it.</param>
/// <param name="Cells">As the file has it.</param>
/// <param name="Numbers">Null where one is missing.</param>
/// <param name="Use">Null without a model.</param>
internal sealed record ValueColumn(string Name, Column Cells, Func<int, double?> Numbers, ColumnUse? Use);

/// <summary>
/// A table's times and numbers before any reshaping, in the order of the file. A record is a row, or where the dates run across the header,
/// one cell of a row.
/// </summary>
/// <param name="Table">The file.</param>
/// <param name="Time">Each record's.</param>
/// <param name="Values">The columns that are read as numbers.</param>
/// <param name="Labels">The columns that might tell records of one time apart.</param>
/// <param name="RecordsInRow">How many each row of the table gives.</param>
internal sealed record SeriesRecords(
    Table Table,
    TimeColumn Time,
    IReadOnlyList<ValueColumn> Values,
    IReadOnlyList<Column> Labels,
    int RecordsInRow = 1
)
{
    /// <summary>The columns that are not read as numbers.</summary>
    public IReadOnlyList<string> TextColumns { get; init; } = [];

    /// <summary>Whether the reader can take several series at once.</summary>
    public bool MayBeGrouped { get; init; }

    /// <summary>The records that have a time.</summary>
    public int[] Timed { get; init; } = [.. Enumerable.Range(0, Time.Times.Length).Where(record => Time.Times[record] is not null)];

    public int[] UntimedLines { get; init; } =
    [
        .. Enumerable
            .Range(0, Time.Times.Length)
            .Where(record => Time.Times[record] is null)
            .Select(record => Table.Line(record / RecordsInRow))
            .Distinct(),
    ];

    public double TimeOf(int record) => Time.Times[record]!.Value;

    public int LineOf(int record) => Table.Line(record / RecordsInRow);

    public string LabelOf(Column label, int record) => label[record / RecordsInRow];

    public bool IsFiltered(Column column) => Table.Options.Where.Any(pair => Table.Locate(pair.Key) == Table.PlaceOf(column));
}
