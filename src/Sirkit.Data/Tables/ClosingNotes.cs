namespace Sirkit.Data.Tables;

/// <summary>
/// Holds back rows that may be notes below the table: they have words where the data have numbers or dates. If more data follow, the rows
/// are handed back, to be read or refused like any other.
/// </summary>
internal sealed class ClosingNotes(int columns)
{
    private const int RowsSampled = 100;
    private const int MostHeld = 200;

    private readonly int[] _values = new int[columns];
    private readonly int[] _words = new int[columns];
    private readonly List<Row> _held = [];
    private int[] _valueColumns = [];
    private int _sampled;
    private int _lastLine;

    public IEnumerable<int> Lines => _held.Select(row => row.Line);

    public bool Holds(Row row)
    {
        bool isSetApart = _held.Count > 0 || row.Line > _lastLine + 1;
        _lastLine = row.Line;
        if (_held.Count < MostHeld && _valueColumns.Length > 0 && MayBeNote(row, isSetApart))
        {
            _held.Add(row.Copy());
            return true;
        }
        if (_sampled++ < RowsSampled)
            Sample(row);
        return false;
    }

    public IReadOnlyList<Row> Release()
    {
        if (_held.Count == 0)
            return [];
        Row[] rows = [.. _held];
        _held.Clear();
        return rows;
    }

    /// <summary>Whether a row of words is a record whose numbers and dates are missing, as in a line list.</summary>
    public bool IsRecord(Row row) => _valueColumns.Length > 0 && Filled(row) > 1 && !_valueColumns.Any(index => IsWords(row[index]));

    private static int Filled(Row row) => Enumerable.Range(0, row.Count).Count(index => !row[index].IsEmpty);

    private static bool IsWords(ReadOnlySpan<char> cell)
    {
        if (!Cells.HasLetter(cell) || Cells.IsMissing(cell) || Cells.IsError(cell))
            return false;
        string text = cell.ToString();
        return !Cells.IsMissingNumber(text) && !NumberColumn.LooksNumeric(text) && !DateText.IsDateOrWeek(text);
    }

    private static bool IsValue(ReadOnlySpan<char> cell) => cell.ContainsAnyInRange('0', '9') && !IsWords(cell);

    private bool MayBeNote(Row row, bool isSetApart)
    {
        bool hasWords = false;
        bool hasValue = false;
        foreach (int index in _valueColumns)
        {
            hasValue |= IsValue(row[index]);
            if (hasValue && !isSetApart)
                return false;
            hasWords |= IsWords(row[index]);
        }
        if (!isSetApart)
            return hasWords && columns > 1 && (Filled(row) == 1 || row[0].Contains(':'));

        // "Population,8900000" is a note, but a row that starts with its date is data whatever stands beside that.
        return hasWords ? !IsValue(row[_valueColumns[0]]) : !hasValue && Filled(row) == 1 && IsWords(row[0]);
    }

    private void Sample(Row row)
    {
        for (int index = 0; index < Math.Min(columns, row.Count); index++)
        {
            if (IsValue(row[index]))
                _values[index]++;
            else if (IsWords(row[index]))
                _words[index]++;
        }
        _valueColumns = [.. Enumerable.Range(0, columns).Where(index => _values[index] > 0 && _words[index] == 0)];
    }
}
