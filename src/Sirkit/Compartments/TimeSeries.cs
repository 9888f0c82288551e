using System.Globalization;
using Sirkit.Compartments.Surveillance;

namespace Sirkit.Compartments;

/// <summary>Named columns of numbers beside rising times or dates, to fit a model to. NaN is a missing value. It is immutable.</summary>
public sealed class TimeSeries
{
    private readonly double[] _times;
    private readonly bool _hasClock;

    /// <summary>Rows at the model's own times.</summary>
    /// <exception cref="InputException">The times do not rise, a column's length differs from theirs, or a value is infinite.</exception>
    public TimeSeries(IEnumerable<double> times, IReadOnlyDictionary<string, double[]> columns)
        : this([.. times], columns, isDated: false) { }

    /// <summary>Rows on dates. They are counted from the model's start, or if it has none, from the first of them.</summary>
    /// <exception cref="InputException">The dates do not rise, a column's length differs from theirs, or a value is infinite.</exception>
    public TimeSeries(IEnumerable<DateOnly> dates, IReadOnlyDictionary<string, double[]> columns)
        : this([.. dates.Select(date => (double)date.DayNumber)], columns, isDated: true) { }

    internal TimeSeries(double[] times, IReadOnlyDictionary<string, double[]> columns, bool isDated)
    {
        ArgumentNullException.ThrowIfNull(columns);
        if (times.Length == 0 || !times.All(double.IsFinite) || times.Zip(times.Skip(1)).Any(pair => pair.First >= pair.Second))
            throw new InputException("A time series needs one or more times, each later than the one before.");
        if (columns.FirstOrDefault(column => column.Value.Length != times.Length || column.Value.Any(double.IsInfinity)).Key is { } bad)
            throw new InputException($"The column {Prose.Quote(bad)} must have a finite number, or NaN, for each time.");
        _times = times;
        _hasClock = !times.All(double.IsInteger);
        IsDated = isDated;
        Period = ReportingPeriods.UsualGap(times);
        Columns = columns.ToDictionary(column => column.Key, column => (IReadOnlyList<double>)[.. column.Value]);
    }

    /// <summary>Things in the file that were left out or may have been misread.</summary>
    public IReadOnlyList<string> Warnings
    {
        get;
        internal init => field = [.. value];
    } = [];

    /// <summary>Plain numbers, or for dates, day numbers.</summary>
    internal IReadOnlyList<double> Times => _times;

    internal bool IsDated { get; }

    internal DateOnly? FirstDate => IsDated ? DateOnly.FromDayNumber((int)_times[0]) : null;

    internal IReadOnlyDictionary<string, IReadOnlyList<double>> Columns { get; }

    internal string Name { get; init; } = "the data";

    /// <summary>The header of the time column; null where the dates run across the header.</summary>
    internal string? TimeColumn { get; init; }

    /// <summary>Each row's line in its file, where it has one.</summary>
    internal IReadOnlyList<int?>? Lines { get; init; }

    /// <summary>The columns that hold no numbers.</summary>
    internal IReadOnlyList<string> TextColumns { get; init; } = [];

    /// <summary>How the file was reshaped, in sentences.</summary>
    internal IReadOnlyList<string> Steps { get; init; } = [];

    internal IReadOnlyDictionary<string, ColumnReporting> Reporting { get; init; } = new Dictionary<string, ColumnReporting>();

    /// <summary>Whether the user has said what an absent row means.</summary>
    internal bool ExplainsAbsence { get; init; }

    /// <summary>Whether its values are days added up to weeks.</summary>
    internal bool IsWeeklySum { get; init; }

    /// <summary>How many last rows were left out as incomplete.</summary>
    internal int IncompleteRows { get; init; }

    /// <summary>The usual gap between rows; null if there is one row.</summary>
    internal double? Period { get; }

    /// <summary>A date, with its clock time if it has one; or "t = 45".</summary>
    internal static string When(double time, bool isDated) => When(time, isDated, hasClock: !double.IsInteger(time));

    /// <summary>A warning for one who gives a period for dates, with a model that does not count in days.</summary>
    internal static string PeriodIsInDays(TimeUnit unit) =>
        $"The data have dates, so `period` is in days, although the model counts in {unit.Name}.";

    /// <summary>Whether some values keep rising, but for a few small corrections.</summary>
    internal static bool KeepsRising(double[] values)
    {
        double[] changes = [.. values.Zip(values.Skip(1), (before, after) => after - before).Where(change => change != 0)];
        return changes.Length >= 4
            && values[0] >= 0
            && changes.Count(change => change < 0) <= Math.Max(1, 0.1 * changes.Length)
            && changes[^1] + values[^1] * 0.1 >= 0
            && -changes.Where(change => change < 0).Sum() <= 0.15 * changes.Where(change => change > 0).Sum();
    }

    /// <summary>The rows up to a time, of which there must be one.</summary>
    internal TimeSeries Through(double time)
    {
        int rows = _times.Count(each => each <= time);
        return new(_times[..rows], Columns.ToDictionary(column => column.Key, column => column.Value.Take(rows).ToArray()), IsDated)
        {
            Name = Name,
            TimeColumn = TimeColumn,
            Lines = Lines,
            Reporting = Reporting,
            ExplainsAbsence = ExplainsAbsence,
            IsWeeklySum = IsWeeklySum,
        };
    }

    /// <summary>Whether another, with the same columns, has the same times and values.</summary>
    internal bool HasRowsOf(TimeSeries other) =>
        _times.SequenceEqual(other._times) && Columns.All(column => column.Value.SequenceEqual(other.Columns[column.Key]));

    internal string When(int row) => When(_times[row], IsDated, _hasClock);

    /// <summary>"7 days", or for plain times "7".</summary>
    internal string Length(double time)
    {
        string days = time == 1 ? " day" : " days";
        return Invariant($"{time:g6}{(IsDated ? days : "")}");
    }

    internal string Origin(int row) => Lines?[row] is { } line ? $"{Name}, line {line} ({When(row)})" : $"{Name}, at {When(row)}";

    internal bool LooksCumulative(string column) => KeepsRising([.. Columns[column].Where(double.IsFinite)]);

    /// <summary>A warning for a cumulative column that falls; null if it never does.</summary>
    internal string? Falls(string column)
    {
        var known = Columns[column].Index().Where(row => double.IsFinite(row.Item)).ToList();
        string[] falls =
        [
            .. known
                .Zip(known.Skip(1))
                .Where(pair => pair.Second.Item < pair.First.Item)
                .Select(pair => Invariant($"{When(pair.Second.Index)} (from {pair.First.Item:0.###} to {pair.Second.Item:0.###})")),
        ];
        return falls.Length == 0
            ? null
            : $"{Prose.Quote(column)} seems to be cumulative, but falls {(IsDated ? "on" : "at")} {Prose.List(falls, most: 5)}. If that is a correction, the values before it are too high.";
    }

    private static string When(double time, bool isDated, bool hasClock)
    {
        if (!isDated)
            return Invariant($"t = {time:g8}");
        var moment = new DateTime((long)Math.Round(time * TimeSpan.SecondsPerDay) * TimeSpan.TicksPerSecond, DateTimeKind.Unspecified);
        return moment.ToString(hasClock ? "yyyy-MM-ddTHH:mm:ss" : "yyyy-MM-dd", CultureInfo.InvariantCulture);
    }
}
