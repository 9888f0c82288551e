using Sirkit.Compartments;
using Sirkit.Compartments.Surveillance;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Series.Reshaping;

/// <summary>A known value, and the time over which it counts if that is not its column's period.</summary>
internal readonly record struct Entry(double Time, double Value, double? Span = null);

/// <summary>A column while it is being reshaped.</summary>
internal sealed class DraftColumn(string name, string header, ColumnUse? use)
{
    public string Name => name;

    public string Header => header;

    /// <summary>Whether a model takes it for a level at a time, such as the number in hospital, and not for what happened in a period.</summary>
    public bool IsLevel => use is { IsIncidence: false };

    /// <summary>In order of time.</summary>
    public List<Entry> Entries { get; set; } = [];

    /// <summary>Null until it is given or follows from a reshaping.</summary>
    public double? Period { get; set; }

    /// <summary>Whether it has been turned from a running total into new counts.</summary>
    public bool WasCumulative { get; set; }

    /// <summary>Whether its values alone, with no model or option to say otherwise, suggest a running total.</summary>
    public bool LooksCumulative =>
        use is null
        && !WasCumulative
        && Entries.Count >= 20
        && Entries.Zip(Entries.Skip(1)).Count(pair => pair.Second.Value < pair.First.Value) <= Entries.Count / 50
        && TimeSeries.KeepsRising([.. Entries.Select(entry => entry.Value)]);
}

/// <summary>A time series while it is being reshaped, with an account of what was done to it.</summary>
internal sealed class SeriesDraft(SeriesRecords records, List<DraftColumn> columns)
{
    private const int MostRows = 2_000_000;

    private static readonly int LastDay = new DateOnly(9998, 12, 31).DayNumber;

    private int _incomplete;

    public Table Table => records.Table;

    public TimeColumn Time => records.Time;

    public List<DraftColumn> Columns => columns;

    /// <summary>Each row's line in the file, by its time. A row that was not read from one line has none.</summary>
    public SortedList<double, int?> Rows { get; private set; } = [];

    /// <summary>What was done, in sentences.</summary>
    public List<string> Steps { get; } = [];

    public bool ExplainsAbsence { get; set; }

    public bool IsWeeklySum { get; set; }

    /// <summary>The usual gap between rows; null if there is one row.</summary>
    public double? RowPeriod => AreWeeks ? 7 : ReportingPeriods.UsualGap([.. Rows.Keys]);

    /// <summary>Whether the rows are weeks by their numbers or their header, however few weeks have one.</summary>
    private bool AreWeeks =>
        Time.Weeks is not null
        || (Time.IsDated && PeriodHeader.NamesOneWeek(Time.Name) && Rows.Keys.All(day => (day - Rows.Keys[0]) % 7 == 0));

    public double? PeriodOf(DraftColumn column) =>
        column.Period
        ?? (
            column.Entries.Count == Rows.Count
                ? RowPeriod
                : ReportingPeriods.OfColumn([.. column.Entries.Select(entry => entry.Time)], RowPeriod)
        );

    public string When(double time) => TimeSeries.When(time, Time.IsDated);

    /// <summary>Replaces the rows. Of several with one time, the first is kept.</summary>
    public void SetRows(IEnumerable<KeyValuePair<double, int?>> rows)
    {
        Rows = new(rows.DistinctBy(row => row.Key).ToDictionary());
        if (!Time.IsDated || Rows.Count == 0 || Rows.Keys[^1] <= LastDay)
            return;
        const string cause = "A period ends in the year 9999 or later. Check the last date and any `period`; leave an unknown date empty.";
        throw Rows.Values[^1] is { } line ? Table.ErrorAtLine(line, cause) : Table.Error(cause);
    }

    /// <summary>The times that lie a whole number of periods after one time, and at least half a period before the next.</summary>
    public IEnumerable<double> TimesBetween(double earlier, double later, double period)
    {
        double count = Math.Round((later - earlier) / period) - 1;
        if (Rows.Count + count > MostRows)
            throw Table.Error($"Filling the gap from {When(earlier)} to {When(later)} would take too many rows. Check those two times.");
        return Enumerable.Range(1, (int)Math.Max(0, count)).Select(step => Numerics.Rounding.Tidy(earlier + step * period));
    }

    /// <summary>The column that an option names, by its name in the series or its header in the file.</summary>
    public DraftColumn Named(string name, string option)
    {
        bool IsAlike(DraftColumn column) => Header.Key(column.Name) == Header.Key(name) || Header.Key(column.Header) == Header.Key(name);
        string[] names = [.. columns.Select(column => column.Name)];
        return columns.Find(column => column.Name == name)
            ?? columns.Find(IsAlike)
            ?? throw Table.Error(
                $"{option} names {Prose.Quote(name)}, but the columns that are read are {Prose.List(names.Select(Prose.Quote))}."
                    + Prose.Suggest(name, names)
            );
    }

    public void StatePeriods(SeriesOptions options)
    {
        foreach (var column in columns)
            column.Period = options.Period ?? column.Period;
        foreach (var (name, period) in options.Periods)
            Named(name, "`period`").Period = period;
    }

    public void LeaveOutLast(int count)
    {
        if (count == 0)
            return;
        if (count >= Rows.Count)
            throw Table.Error(Invariant($"`incomplete: {count}` leaves nothing of the {Prose.Count(Rows.Count, "row")}."));
        double first = Rows.Keys[^count];
        SetRows(Rows.SkipLast(count));
        foreach (var column in columns)
            column.Entries.RemoveAll(entry => entry.Time >= first);
        _incomplete = count;
        Steps.Add(
            $"The last {(count == 1 ? "row" : Prose.Count(count, "row"))}, from {When(first)}, {(count == 1 ? "is" : "are")} left out as incomplete."
        );
    }

    public TimeSeries ToSeries() =>
        new([.. Rows.Keys], columns.ToDictionary(column => column.Name, ValuesByRow), Time.IsDated)
        {
            Name = Table.Name,
            TimeColumn = Time.Name,
            Lines = [.. Rows.Values],
            TextColumns = records.TextColumns,
            Warnings = Table.Warnings,
            Steps = Steps,
            Reporting = columns.ToDictionary(column => column.Name, ReportingOf),
            ExplainsAbsence = ExplainsAbsence,
            IsWeeklySum = IsWeeklySum,
            IncompleteRows = _incomplete,
        };

    private ColumnReporting ReportingOf(DraftColumn column)
    {
        bool areSparseWeeks = AreWeeks && ReportingPeriods.UsualGap([.. Rows.Keys]) != 7;
        var spans = column.Entries.Where(entry => entry.Span is not null).ToDictionary(entry => entry.Time, entry => entry.Span!.Value);
        return new(column.Period ?? (areSparseWeeks ? 7 : null), spans);
    }

    private double[] ValuesByRow(DraftColumn column)
    {
        double[] values = [.. Enumerable.Repeat(double.NaN, Rows.Count)];
        foreach (var entry in column.Entries)
            values[Rows.IndexOfKey(entry.Time)] = entry.Value;
        return values;
    }
}
