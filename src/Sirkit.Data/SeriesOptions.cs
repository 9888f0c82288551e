using System.Collections.Immutable;

namespace Sirkit.Data;

/// <summary>How the weeks of a year are numbered. Either way, week 1 holds 4 January.</summary>
public enum WeekNumbering
{
    /// <summary>ISO 8601: Monday to Sunday.</summary>
    Iso,

    /// <summary>The CDC's epidemiological weeks: Sunday to Saturday.</summary>
    Mmwr,
}

/// <summary>What it means when a time series has no row for some period.</summary>
public enum AbsentRows
{
    /// <summary>What happened then is unknown.</summary>
    Missing,

    /// <summary>Nothing happened.</summary>
    Zero,

    /// <summary>It is counted in the next value, as Monday holds a weekend.</summary>
    Carried,
}

/// <summary>Which end of its reporting period a row's time marks.</summary>
public enum DatedBy
{
    /// <summary>The first day, as in "week commencing".</summary>
    Start,

    /// <summary>The last day, as in "week ending".</summary>
    End,
}

/// <summary>How to reshape a published table into a time series.</summary>
public sealed record SeriesOptions
{
    /// <summary>How to read the table.</summary>
    public TableOptions Table { get; init; } = new();

    /// <summary>Null means ISO weeks, unless the header says MMWR.</summary>
    public WeekNumbering? Weeks { get; init; }

    /// <summary>Whether each row is one case. The rows are then counted by date, zeros included.</summary>
    public bool Count { get; init; }

    /// <summary>Whether rows that share a time are added up.</summary>
    public bool Sum { get; init; }

    /// <summary>Whether days are added up to whole weeks.</summary>
    public bool Weekly { get; init; }

    /// <summary>The columns that hold running totals, to be turned into new counts.</summary>
    public IReadOnlyList<string> Cumulative { get; init; } = [];

    /// <summary>Null means <see cref="AbsentRows.Missing"/>, with a warning.</summary>
    public AbsentRows? Absent { get; init; }

    /// <summary>Null means the end, unless the header says otherwise.</summary>
    public DatedBy? Dated { get; init; }

    /// <summary>The time over which a value counts. Null judges it for each column from the gaps between its values.</summary>
    public double? Period { get; init; }

    /// <summary>The same for single columns, by name. It overrules <see cref="Period"/>.</summary>
    public IReadOnlyDictionary<string, double> Periods { get; init; } = ImmutableDictionary<string, double>.Empty;

    /// <summary>How many of the last rows to leave out, after all other reshaping.</summary>
    public int Incomplete { get; init; }

    internal void Check()
    {
        if (Count && (Sum || Cumulative.Count > 0 || Absent is not null))
            throw new InputException("`count` makes a count for every date, so it cannot go with `sum`, `cumulative` or `absent`.");
        if (Periods.Values.Append(Period ?? 1).Any(period => period is not (> 0 and <= 1e12)))
            throw new InputException("A period must be above 0 and at most 1e12.");
        if (Incomplete < 0)
            throw new InputException("The number of incomplete rows cannot be negative.");
        if (!Enum.IsDefined(Weeks ?? default) || !Enum.IsDefined(Absent ?? default) || !Enum.IsDefined(Dated ?? default))
            throw new InputException("The weeks, the absent rows and the dating must each be one of their named values.");
    }
}
