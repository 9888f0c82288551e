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
    private readonly List<int> _sharedLines = [];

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
            else if (values.Cells.IsInMerge(timed[start]) && values.Numbers(timed[start]) is not null)
                _sharedLines.Add(records.LineOf(timed[start]));
            start = end;
        }
    }

    public IEnumerable<string> Warnings()
    {
        string name = Prose.Quote(_values.Name);
        if (_lines.Count > 0)
        {
            yield return $"{name} has merged cells from {Table.Lines([.. _lines.Distinct()])}. Each such number is counted once, in the "
                + "latest of its rows and for all their time. If it holds for each row, unmerge and repeat it.";
        }
        if (_sharedLines.Count > 0)
        {
            yield return $"On {Table.Lines([.. _sharedLines.Distinct()])}, the number of {name} is merged with another column, or with "
                + "a row that is left out. It is read whole, so it is too high if it counts those too.";
        }
    }

    public double? ValueOf(int record) => _replaced.TryGetValue(record, out double? value) ? value : _values.Numbers(record);

    public double FirstTimeOf(int record) => _firstTimes.GetValueOrDefault(record, _records.TimeOf(record));

    // Down a column, a merged cell repeats its text. Along a row it is empty.
    private bool Continues(int record) =>
        record > 0
        && _values.Cells.IsMerged(record)
        && (_records.RecordsInRow > 1 ? _values.Cells[record] == "" : RepeatsLineAbove(record));

    private bool RepeatsLineAbove(int record) =>
        _values.Cells[record] == _values.Cells[record - 1]
        && (_records.Table.Options.Where.Count == 0 || _records.LineOf(record) == _records.LineOf(record - 1) + 1);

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
