using Sirkit.Data;

namespace Sirkit.Requests;

/// <summary>A request that reads a time series.</summary>
public abstract record SeriesRequest : TabularRequest
{
    private protected SeriesRequest() { }

    /// <summary>Counts the rows of a line list by date, zeros included.</summary>
    [Setting("Counts the rows of a line list by date, zeros included.")]
    public bool Count { get; init; }

    /// <summary>Adds up rows that share a time.</summary>
    [Setting("Adds up rows that share a time.")]
    public bool Sum { get; init; }

    /// <summary>Adds days up to whole weeks.</summary>
    [Setting("Adds days up to whole weeks.")]
    public bool Weekly { get; init; }

    /// <summary>Turns a running total into new counts.</summary>
    [Setting("Turns a running total into new counts. May be repeated.", Placeholder = "COLUMN")]
    public IReadOnlyList<string> Cumulative
    {
        get => field ?? [];
        init => field = SettingValues.Copy(value);
    }

    /// <summary>What an absent row means: missing, zero, or carried into the next, as Monday holds a weekend.</summary>
    [Setting("What an absent row means: missing, zero, or carried into the next, as Monday holds a weekend.")]
    public AbsentRows? Absent { get; init; }

    /// <summary>iso (default; Monday to Sunday), or the CDC's mmwr (Sunday to Saturday).</summary>
    [Setting("iso (default; Monday to Sunday), or the CDC's mmwr (Sunday to Saturday).")]
    public WeekNumbering? Weeks { get; init; }

    /// <summary>Whether a row's date is the start or the end of its period. Default: end, unless the header says otherwise.</summary>
    [Setting("Whether a row's date is the start or the end of its period. Default: end, unless the header says otherwise.")]
    public DatedBy? Dated { get; init; }

    /// <summary>The time over which a value counts, for all columns or for one. Default: from the gaps between its values.</summary>
    [Setting("The time over which a value counts, for all columns or for one. Default: from the gaps between its values.")]
    public IReadOnlyList<CountingPeriod> Period
    {
        get => field ?? [];
        init => field = SettingValues.Copy(value);
    }

    /// <summary>Leaves out this many last rows, whose reports are not all in.</summary>
    [Setting("Leaves out this many last rows, whose reports are not all in.", Least = 0, Most = 1e6)]
    public int? Incomplete { get; init; }

    private protected static string[] SeriesSettings =>
        [
            nameof(Count),
            nameof(Sum),
            nameof(Weekly),
            nameof(Cumulative),
            nameof(Absent),
            nameof(Weeks),
            nameof(Dated),
            nameof(Period),
            nameof(Incomplete),
            .. TableSettings,
        ];

    private protected SeriesOptions SeriesOptions()
    {
        var forAll = Period.Where(period => period.Column is null).ToList();
        var forOne = Period.Except(forAll).ToList();
        if (forAll.Count > 1)
            throw new InputException("`period` is given more than once.");
        if (Repeats.FirstIn(forOne.Select(period => period.Column!)) is { } column)
            throw new InputException($"`period` is given more than once for {Prose.Quote(column)}.");
        return new()
        {
            Table = TableOptions(),
            Count = Count,
            Sum = Sum,
            Weekly = Weekly,
            Cumulative = Cumulative,
            Absent = Absent,
            Weeks = Weeks,
            Dated = Dated,
            Period = forAll.FirstOrDefault()?.Length,
            Periods = forOne.ToDictionary(period => period.Column!, period => period.Length),
            Incomplete = Incomplete ?? 0,
        };
    }
}
