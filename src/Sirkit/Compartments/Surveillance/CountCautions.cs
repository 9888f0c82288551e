namespace Sirkit.Compartments.Surveillance;

/// <summary>What in the reporting of new counts could mislead a model, each with the option that deals with it.</summary>
internal sealed class CountCautions
{
    private readonly TimeSeries _series;
    private readonly string _column;
    private readonly ReportingPeriods _periods;
    private readonly double _period;
    private readonly int[] _rows;

    private CountCautions(TimeSeries series, string column, double? period)
    {
        _series = series;
        _column = column;
        _periods = new ReportingPeriods(series, column, period);
        _period = _periods.Usual ?? 1;
        _rows = [.. Enumerable.Range(0, series.Times.Count).Where(row => !double.IsNaN(series.Columns[column][row]))];
    }

    private bool IsDaily => _series.IsDated && _period == 1 && _series.Times.All(double.IsInteger);

    /// <summary>A caution that several columns share is given once.</summary>
    /// <param name="series">The data.</param>
    /// <param name="columns">Those that count what happened in a period.</param>
    /// <param name="period">The period of every column that does not state its own.</param>
    public static IEnumerable<string> Of(TimeSeries series, IEnumerable<string> columns, double? period = null)
    {
        var found = columns
            .SelectMany(column => new CountCautions(series, column, period).All().Select(caution => (column, caution)))
            .ToList();
        foreach (var kind in found.GroupBy(each => each.caution.Kind))
        {
            string[] others = [.. kind.Skip(1).Select(each => Prose.Quote(each.column))];
            string also = others.Length > 0 && kind.Key != Kind.AbsentRows ? $" The like holds for {Prose.List(others, most: 4)}." : "";
            yield return kind.First().caution.Text + also;
        }
    }

    /// <summary>Only those about rows and values that are absent, for work that allows for weekdays and late reports by itself.</summary>
    public static IEnumerable<string> OfGaps(TimeSeries series, string column)
    {
        var cautions = new CountCautions(series, column, period: null);
        return new[] { cautions.OwnPeriod(), cautions.AbsentRows(), cautions.EmptyDays() }.OfType<string>();
    }

    /// <summary>With no model to say which columns are new counts, all are taken for such that hold whole numbers and do not keep rising.</summary>
    public static IEnumerable<string> WithoutModel(TimeSeries series)
    {
        var rising = series.Columns.Keys.ToLookup(series.LooksCumulative);
        bool IsWhole(string column) => series.Columns[column].Where(double.IsFinite).All(double.IsInteger);
        bool MayBeCount(string column) =>
            IsWhole(column)
            && !(rising[true].Contains(column) && series.Times.Count >= 20)
            && series.Columns[column].Distinct().Count() > 1;
        string[] counts = [.. series.Columns.Keys.Where(MayBeCount)];
        return rising[true]
            .Select(series.Falls)
            .OfType<string>()
            .Concat(Of(series, counts.Length > 0 ? counts : series.Columns.Keys.Take(1)));
    }

    private IEnumerable<(Kind Kind, string Text)> All()
    {
        var pattern = IsDaily ? new WeekdayPattern(_rows.Where(row => _periods[row] == 1).ToDictionary(TimeOf, ValueOf)) : null;
        (Kind Kind, string? Text)[] all =
        [
            (Kind.OwnPeriod, OwnPeriod()),
            (Kind.AbsentRows, AbsentRows()),
            (Kind.EmptyDays, EmptyDays()),
            (Kind.Weekdays, pattern is null ? null : ZeroDays(pattern) ?? Swing(pattern)),
            (Kind.LateReports, Late()),
        ];
        return all.Where(each => each.Text is not null).Select(each => (each.Kind, each.Text!));
    }

    private double TimeOf(int row) => _series.Times[row];

    private double ValueOf(int row) => _series.Columns[_column][row];

    private string? OwnPeriod()
    {
        if (_periods.IsStated || !(_period > _series.Period))
            return null;
        return $"{Prose.Quote(_column)} has a value only every {_series.Length(_period)}, so each is taken to count that long. "
            + $"If it counts only its own row, give `period: {Prose.Quote(Invariant($"{_column}={_series.Period:g6}"))}`.";
    }

    private string? AbsentRows()
    {
        if (_series.ExplainsAbsence || _periods.UnevenRows.Count > 0)
            return null;
        bool FollowsGap(int row) => row > 0 && TimeOf(row) - TimeOf(row - 1) > Math.Max(1.5 * _period, 1.01 * _periods[row]);
        int[] gaps = [.. Enumerable.Range(0, _series.Times.Count).Where(FollowsGap)];
        if (gaps.Length == 0)
            return null;
        string where = gaps.Zip(gaps.Skip(2)).FirstOrDefault(run => run.Second == run.First + 2).First is > 0 and var sparse
            ? $"From {_series.When(sparse - 1)} the rows lie further apart"
            : $"Rows are absent after {Prose.List(gaps.Select(row => _series.When(row - 1)), most: 3)}";
        return $"{where}. The absent rows are taken as unknown, and the next "
            + $"row as counting only one period, {_series.Length(_period)}. If it holds them, as Monday holds a weekend, give `absent: carried`; "
            + "if nothing happened, `absent: zero`; to keep it so, `absent: missing`.";
    }

    private string? EmptyDays()
    {
        if (_series.ExplainsAbsence || !IsDaily)
            return null;
        DayOfWeek[] empty =
        [
            .. Enumerable
                .Range(0, _series.Times.Count)
                .GroupBy(row => WeekdayPattern.WeekdayOf(TimeOf(row)))
                .Where(weekday => weekday.Count() >= 2 && weekday.All(row => double.IsNaN(ValueOf(row))))
                .Select(weekday => weekday.Key),
        ];
        return empty.Length is 0 or 7
            ? null
            : $"{Prose.Quote(_column)} is empty on {WeekdayPattern.Names(empty)}, which are taken as unknown. "
                + "If the next value holds those days, give `absent: carried`; to keep it so, `absent: missing`.";
    }

    private string? ZeroDays(WeekdayPattern pattern) =>
        pattern.ZeroDays is [_, ..] days
            ? $"{Prose.Quote(_column)} is nearly always 0 on {WeekdayPattern.Names(days)}, as when nobody reports then. "
                + (_series.ExplainsAbsence ? "" : "If the next day holds their counts, give `absent: carried`. ")
                + "`weekly` adds the days up."
            : null;

    private string? Swing(WeekdayPattern pattern) =>
        pattern.Swing() is var (low, high, ratio)
            ? $"{Prose.Quote(_column)} has a weekly pattern: "
                + (double.IsFinite(ratio) ? $"{high}s have {Prose.Number(ratio, 2)} times as many as {low}s. " : $"{low}s have none. ")
                + "A model without one takes that for noise; `weekly` adds the days up."
            : null;

    private string? Late()
    {
        double[] rates = [.. _rows.Select(row => Math.Max(0, ValueOf(row)) * _period / _periods[row])];
        int lag = 1;
        if (IsDaily && _rows.Length > 0 && TimeOf(_rows[^1]) - TimeOf(_rows[0]) >= 14)
            lag = _rows.Count(row => TimeOf(row) > TimeOf(_rows[^1]) - 7);
        int late = LateReports.Count(rates, lag);
        if (late == 0)
            return null;
        int rows = _series.Times.Count - _rows[^late] + _series.IncompleteRows;
        return $"{Prose.Quote(_column)} falls away from {_series.When(_rows[^late])} on, as counts do when reports come late. "
            + Invariant($"If so, leave the last rows out with `incomplete: {rows}`, or more.");
    }

    private enum Kind
    {
        OwnPeriod,
        AbsentRows,
        EmptyDays,
        Weekdays,
        LateReports,
    }
}
