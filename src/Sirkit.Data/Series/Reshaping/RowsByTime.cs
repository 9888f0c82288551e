using Sirkit.Compartments.Surveillance;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Series.Reshaping;

/// <summary>Puts records in order of time, one row for each. Those that share a time are added up if that was asked for, and else refused.</summary>
internal sealed class RowsByTime
{
    private readonly SeriesRecords _records;
    private readonly List<IGrouping<double, int>> _rows;
    private readonly SeriesDraft _draft;
    private double? _rowPeriod;

    private RowsByTime(SeriesRecords records)
    {
        _records = records;
        _rows = [.. records.Timed.GroupBy(records.TimeOf).OrderBy(row => row.Key)];
        _draft = new SeriesDraft(records, []);
    }

    private List<string> Warnings => _records.Table.Warnings;

    public static SeriesDraft Gather(SeriesRecords records, bool sum) =>
        new RowsByTime(sum ? records with { Time = records.Time.WithoutClock() } : records).Gather(sum);

    private SeriesDraft Gather(bool sum)
    {
        if (_records.UntimedLines is [_, ..] untimed)
            Warnings.Add($"Left out {Table.Lines(untimed)}, where the time is missing.");
        if (_rows.Find(row => row.Count() > 1) is { } repeated)
        {
            if (!sum)
                throw RepeatedTimes.Refusal(_records, repeated.First(), repeated.ElementAt(1));
            TotalRows.Check(_records);
            DescribeSum();
        }
        WarnOfClockTimes();

        _draft.SetRows(_rows.Select(row => KeyValuePair.Create(row.Key, (int?)_records.LineOf(row.First()))));
        _rowPeriod = _draft.RowPeriod;
        _draft.Columns.AddRange(_records.Values.Select(Gather));
        return _draft;
    }

    private DraftColumn Gather(ValueColumn values)
    {
        var merged = new MergedValues(_records, values);
        List<Entry> entries = [];
        List<double> partlyKnown = [];
        foreach (var row in _rows)
        {
            double?[] parts = [.. row.Select(merged.ValueOf)];
            if (!parts.Contains(null))
                entries.Add(new(row.Key, parts.Sum()!.Value, SpanOf(row, merged)));
            else if (parts.Any(part => part is not null))
                partlyKnown.Add(row.Key);
        }

        Warnings.AddRange(merged.Warnings());
        if (partlyKnown.Count > 0)
        {
            Warnings.Add(
                $"The sum of {Prose.Quote(values.Name)} is missing for {Prose.List(partlyKnown.Select(_draft.When), most: 3)}, where some of "
                    + "its rows have no value. If those are 0, write that; or keep only complete series with `where`."
            );
        }
        return new DraftColumn(values.Name, values.Cells.Name, values.Use) { Entries = entries };
    }

    // A merged count covers its first row's period too.
    private double? SpanOf(IGrouping<double, int> row, MergedValues merged)
    {
        double first = row.Min(merged.FirstTimeOf);
        return first < row.Key ? ReportingPeriods.Gap(first, row.Key) + _rowPeriod : null;
    }

    private void DescribeSum()
    {
        _draft.Steps.Add($"Rows that share a time are added up: {Prose.Count(_records.Timed.Length)} become {Prose.Count(_rows.Count)}.");
        int most = _rows.Max(row => row.Count());
        var fewer = _rows.FindAll(row => row.Count() < most);
        if (fewer.Count > 0 && fewer.Count <= _rows.Count / 2)
        {
            Warnings.Add(
                $"Most times have {Prose.Count(most, "row")} to add up, but there are fewer for {Prose.List(fewer.Select(row => _draft.When(row.Key)), most: 3)}. "
                    + "Those sums are too low, unless an absent row means 0."
            );
        }

        string[] fractional =
        [
            .. _records
                .Values.Where(values => _records.Timed.Any(record => values.Numbers(record) is { } number && !double.IsInteger(number)))
                .Select(values => Prose.Quote(values.Name)),
        ];
        if (fractional.Length > 0)
        {
            Warnings.Add(
                $"`sum` added up {Prose.List(fractional, most: 4)} too, which are not whole counts. A sum of rates or shares means nothing."
            );
        }

        if (
            fewer.Count <= _rows.Count / 2
            && RepeatedTimes.Copies(_records) is [_, ..] copies
            && _records.Labels.Count > _records.Values.Count
        )
        {
            Warnings.Add($"`sum` counted {Table.Lines(copies)}, which repeat an earlier row in every column. Remove any that are copies.");
        }
    }

    private void WarnOfClockTimes()
    {
        var days = _rows.GroupBy(row => Math.Floor(row.Key)).ToList();
        var crowded = days.FindAll(day => day.Count() > 1);
        if (_records.Time.IsDated && crowded.Count > 0 && crowded.Count < days.Count / 2.0)
        {
            Warnings.Add(
                $"There is more than one row on {Prose.List(crowded.Select(day => _draft.When(day.Key)), most: 3)}, so all clock times are kept. "
                    + "If the rows are daily, remove the extra ones, or add them up with `sum`."
            );
        }
    }
}
