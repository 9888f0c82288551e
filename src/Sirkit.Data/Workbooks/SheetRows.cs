using Sirkit.Data.Tables;

namespace Sirkit.Data.Workbooks;

/// <summary>Gives a sheet's rows to the table reader. A cell merged down a column is repeated in each row, and marked as a repeat.</summary>
internal sealed class SheetRows(Sheet sheet)
{
    private readonly Row _row = new();
    private readonly Queue<MergedRange> _coming = new(sheet.Merges.Value.OrderBy(range => range.FirstLine));
    private readonly List<(MergedRange Range, SheetCell Value)> _open = [];

    // Of the rows so far. A merge is not followed beyond it.
    private int _lastColumn;

    public static IEnumerable<Row> Of(Sheet sheet)
    {
        var rows = new SheetRows(sheet);
        foreach (var row in sheet.Rows)
        {
            if (row.Line > Sheet.MostLines)
                throw new InvalidDataException();
            yield return rows.Fill(row);
        }
    }

    private Row Fill(SheetRow source)
    {
        _row.Start(source.Line);
        int next = 0;
        foreach (var cell in WithMerges(source).TakeWhile(cell => cell.Column <= Row.MostCells))
        {
            for (; next < cell.Column; next++)
                _row.Add([]);
            _row.Add(cell.Text, cell.Kind);
            next++;
        }
        return _row;
    }

    private IEnumerable<SheetCell> WithMerges(SheetRow source)
    {
        _lastColumn = Math.Max(_lastColumn, source.Cells.Count == 0 ? 0 : Math.Min(source.Cells[^1].Column, Row.MostCells));
        _open.RemoveAll(merge => merge.Range.LastLine < source.Line);
        while (_coming.TryPeek(out var range) && range.FirstLine <= source.Line)
        {
            _coming.Dequeue();
            var value = source.Cells.FirstOrDefault(cell => cell.Column == range.FirstColumn);
            if (range.FirstLine == source.Line && value.Text is not null)
                _open.Add((range, value));
        }
        if (_open.Count == 0)
            return source.Cells;

        // What a merge hides is overwritten, though LibreOffice keeps it in the file.
        var cells = new SortedDictionary<int, SheetCell>(source.Cells.ToDictionary(cell => cell.Column));
        foreach (var (range, value) in _open)
        {
            var part = source.Line > range.FirstLine ? CellKind.Merged : CellKind.StartsMerge;
            cells[range.FirstColumn] = value with { Kind = value.Kind | part };
            for (int column = range.FirstColumn + 1; column <= Math.Min(range.LastColumn, _lastColumn); column++)
                cells[column] = new(column, "", CellKind.Merged);
        }
        return cells.Values;
    }
}
