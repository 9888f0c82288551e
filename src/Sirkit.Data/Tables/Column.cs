namespace Sirkit.Data.Tables;

/// <summary>A column's cells. Each distinct text is stored, and later parsed, once.</summary>
internal sealed class Column(Table table, string name)
{
    private readonly TextCodes _distinct = new();
    private readonly List<int> _codes = [];
    private readonly HashSet<string> _trueNumbers = [];
    private readonly HashSet<int> _mergedRows = [];
    private readonly HashSet<int> _mergeStarts = [];
    private readonly List<int> _notAvailableRows = [];

    public Table Table => table;

    /// <summary>The header as the file has it.</summary>
    public string Name => name;

    /// <summary>For cells that were gathered from several columns, the line of each.</summary>
    public Func<int, int>? LineOf { get; init; }

    public int RowCount => _codes.Count;

    /// <summary>The different cells, less those that are missing.</summary>
    public IEnumerable<string> Known => Distinct.Where(cell => !Cells.IsMissingNumber(cell));

    /// <summary>The different cells, in order of first appearance.</summary>
    public IReadOnlyList<string> Distinct => _distinct.Texts;

    public string this[int row] => Distinct[_codes[row]];

    /// <summary>The place of a row's cell in <see cref="Distinct"/>.</summary>
    public int Code(int row) => _codes[row];

    /// <summary>Whether a workbook holds this as a number, and not as text.</summary>
    public bool IsTrueNumber(string cell) => _trueNumbers.Contains(cell);

    /// <summary>Whether a row's cell only continues a merged one.</summary>
    public bool IsMerged(int row) => _mergedRows.Contains(row);

    /// <summary>Whether a row's cell is any part of a merged one.</summary>
    public bool IsInMerge(int row) => IsMerged(row) || _mergeStarts.Contains(row);

    public void Add(ReadOnlySpan<char> cell, CellKind kind = CellKind.Text)
    {
        int row = _codes.Count;
        _codes.Add(_distinct.CodeOf(cell));
        if ((kind & CellKind.Number) != 0 && cell.Contains('.'))
            _trueNumbers.Add(this[row]);
        if ((kind & CellKind.Merged) != 0)
            _mergedRows.Add(row);
        if ((kind & CellKind.StartsMerge) != 0)
            _mergeStarts.Add(row);
        if ((kind & CellKind.Error) != 0 && Cells.IsMissing(cell))
            _notAvailableRows.Add(row);
    }

    /// <summary>Adds another column's cell as it is.</summary>
    public void Add(Column other, int row)
    {
        var kind = other.IsTrueNumber(other[row]) ? CellKind.Number : CellKind.Text;
        if (other.IsMerged(row))
            kind |= CellKind.Merged;
        if (other._notAvailableRows.BinarySearch(row) >= 0)
            kind |= CellKind.Error;
        Add(other[row], kind);
    }

    /// <summary>For amounts, which would count once for each row that they are merged over.</summary>
    public Column Unmerged() =>
        _mergedRows.Count == 0
            ? this
            : throw Error(
                _mergedRows.Min(),
                "The cell is merged with its neighbour, so its number may be for each or for both. Give each its own."
            );

    /// <summary>Parses every cell and gives the values by row. An <see cref="InputException"/> from the parser gets its line and column.</summary>
    public Func<int, T> Parse<T>(Func<string, T> parse)
    {
        WarnOfErrorsReadAsMissing();
        var values = new T[Distinct.Count];
        for (int code = 0; code < values.Length; code++)
        {
            try
            {
                string cell = Distinct[code];
                values[code] = Cells.IsError(cell) ? throw new InputException(Cells.ErrorCause(cell)) : parse(cell);
            }
            catch (InputException error)
            {
                throw Error(_codes.IndexOf(code), error.Message);
            }
        }
        return row => values[_codes[row]];
    }

    public InputException Error(int row, string cause) =>
        LineOf is null ? new($"{table.Origin(row)}, column {Prose.Quote(name)}: {cause}") : table.ErrorAtLine(LineOf(row), cause);

    private void WarnOfErrorsReadAsMissing()
    {
        if (_notAvailableRows.Count > 0)
        {
            string lines = Table.Lines([.. _notAvailableRows.Select(LineOf ?? table.Line).Distinct()]);
            table.WarnOnce($"{Prose.Quote(name)} has the error #N/A on {lines}, which is read as missing.");
        }
        if (table.Header.Source.HidesErrors && Distinct.Contains(""))
            table.WarnOnce("In an xls workbook, a cell with an error such as #REF! reads as empty. To have any named, save it as xlsx.");
    }
}
