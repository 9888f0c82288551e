using Sirkit.Data.Tables;

namespace Sirkit.Data.Series.Reshaping;

/// <summary>Counts a number that is merged over several records once: in the latest of them, for all the time that they cover.</summary>
internal sealed class MergedValues
{
    private readonly SeriesRecords _records;
    private readonly ValueColumn _values;
    private readonly Dictionary<int, double?> _replaced = [];
    private readonly Dictionary<int, double> _firstTimes = [];
    private readonly List<int> _lines = [];

    public MergedValues(SeriesRecords records, ValueColumn values)
    {
        _records = records;
        _values = values;
        int[] timed = records.Timed;
        for (int start = 0, end = 1; end <= timed.Length; end++)
        {
            if (end < timed.Length && Continues(timed[end]))
                continue;
            if (end - start > 1)
                Merge(timed[start..end]);
            start = end;
        }
    }

    public IEnumerable<string> Warnings =>
        _lines.Count == 0
            ? []
            :
            [
                $"{Prose.Quote(_values.Name)} has merged cells from {Table.Lines([.. _lines.Distinct()])}. Each such number is counted once, in the "
                    + "latest of its rows and for all their time. If it holds for each row, unmerge and repeat it.",
            ];

    public double? ValueOf(int record) => _replaced.TryGetValue(record, out double? value) ? value : _values.Numbers(record);

    public double FirstTimeOf(int record) => _firstTimes.GetValueOrDefault(record, _records.TimeOf(record));

    // Down a column, a merged cell repeats its text. Along a row it is empty.
    private bool Continues(int record) =>
        record > 0
        && _values.Cells.IsMerged(record)
        && (_records.RecordsInRow > 1 ? _values.Cells[record] == "" : _values.Cells[record] == _values.Cells[record - 1]);

    private void Merge(int[] records)
    {
        if (_values.Numbers(records[0]) is not { } value)
            return;
        int latest = records.MaxBy(_records.TimeOf);
        foreach (int record in records)
            _replaced[record] = _records.TimeOf(record) == _records.TimeOf(latest) ? 0 : null;
        _replaced[latest] = value;
        _firstTimes[latest] = records.Min(_records.TimeOf);
        _lines.Add(_records.LineOf(records[0]));
    }
}
