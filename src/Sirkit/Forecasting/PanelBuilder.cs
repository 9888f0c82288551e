using Sirkit.Compartments;
using Sirkit.Compartments.Surveillance;

namespace Sirkit.Forecasting;

/// <summary>One of the series in a file.</summary>
/// <param name="Label">Null for a series that stands alone.</param>
/// <param name="Series">After any reshaping.</param>
/// <param name="FirstListed">The time of its first record.</param>
internal sealed record LabelledSeries(string? Label, TimeSeries Series, double FirstListed = double.NegativeInfinity);

/// <summary>Lays one column of some time series on common rows of days or weeks.</summary>
internal sealed class PanelBuilder(IReadOnlyList<LabelledSeries> all, string column)
{
    /// <summary>The share of the gaps that must be about a week long, for the rows to be weeks.</summary>
    public const double ShareOfWeeklyGaps = 0.6;

    private const int MostRows = 100_000;
    private const long MostCells = 50_000_000;

    /// <summary>Whether plain times count weeks, and not days.</summary>
    public bool CountsWeeks { get; init; }

    /// <summary>How many of the last rows to leave out.</summary>
    public int Incomplete { get; init; }

    public List<string> Warnings { get; } = [];

    private TimeSeries First => all[0].Series;

    /// <exception cref="InputException">The rows are neither days nor weeks, or none is left.</exception>
    public CountPanel Build()
    {
        double step = Step();
        var rowOf = Rows(step);
        int rowsInWeek = step == 1 && !CountsWeeks ? 7 : 1;
        var clock = new RowClock(Times(rowOf, step), step, rowsInWeek, First.IsDated);
        var panel = new CountPanel(column, clock, [.. all.Select(each => Place(each, rowOf, clock))]);
        int lastComplete = rowOf.Values.Distinct().Order().SkipLast(Incomplete).LastOrDefault(-1);
        int last = panel.FilledRows.LastOrDefault(row => row <= lastComplete, -1);
        if (last < 0)
            throw Error(Invariant($"`incomplete: {Incomplete}` leaves no value of {Prose.Quote(column)}."));
        return last == panel.Origin ? panel : panel.Through(last);
    }

    private IEnumerable<int> KnownRows(TimeSeries series) =>
        Enumerable.Range(0, series.Times.Count).Where(row => double.IsFinite(series.Columns[column][row]));

    // The series with the most values shows it best.
    private double Step()
    {
        var longest = all.Select(each => each.Series).MaxBy(series => KnownRows(series).Count())!;
        double[] times = KnownTimes(longest);
        if (times.Length == 0)
            throw Error($"The column {Prose.Quote(column)} has no values.");
        double? stated = longest.Reporting.GetValueOrDefault(column)?.Period;
        double gap = ReportingPeriods.OfColumn(times, longest.Period) ?? stated ?? 1;
        if (gap == 1 || (stated == 1 && gap < 7))
            return Checked(step: 1, stated);
        if (!CountsWeeks && (gap == 7 || AreRoughlyWeeks(times)))
            return Checked(step: 7, stated);
        string fix = gap switch
        {
            < 1 => " Add each day's rows up with `sum`.",
            < 7 =>
                " If the days between had no case, give `absent: zero` `period: 1`; if the next row holds them, `absent: carried` `period: 1`.",
            _ => " For longer periods, fit a model.",
        };
        throw Error($"A forecast needs daily or weekly rows, and these lie {longest.Length(gap)} apart.{fix}");
    }

    private double Checked(double step, double? stated)
    {
        if (stated > step)
            Warnings.Add($"By `period`, each value counts {First.Length(stated.Value)}, and so does each value of the forecast.");
        bool IsWeekly(TimeSeries series) =>
            !series.ExplainsAbsence && KnownTimes(series) is { Length: > 3 } times && AreRoughlyWeeks(times);
        if (step == 1 && !CountsWeeks && all.FirstOrDefault(each => IsWeekly(each.Series)) is { Label: { } label })
        {
            throw Error(
                $"The series {Prose.Quote(label)} has a row a week, and others have one a day. If each row holds the days before it, give "
                    + "`absent: carried`; if only its own, `absent: missing`."
            );
        }
        return step;
    }

    private double[] KnownTimes(TimeSeries series) => [.. KnownRows(series).Select(row => series.Times[row])];

    private static bool AreRoughlyWeeks(double[] times)
    {
        double[] gaps = [.. times.Zip(times.Skip(1), ReportingPeriods.Gap)];
        return gaps.Count(gap => gap is >= 6 and <= 8) >= ShareOfWeeklyGaps * gaps.Length;
    }

    // Each time is counted from the one that began the row before, so a later time never moves an earlier one.
    private Dictionary<double, int> Rows(double step)
    {
        double[] times = [.. all.SelectMany(each => each.Series.Times).Distinct().Order()];
        var filled = all.SelectMany(each => KnownRows(each.Series).Select(row => each.Series.Times[row])).ToHashSet();
        double start = filled.Min();
        double row = 0;
        Dictionary<double, int> rowOf = [];
        List<double> uneven = [];
        foreach (double time in times.Where(time => time >= start))
        {
            double steps = (time - start) / step;
            bool isEven = Math.Abs(steps - Math.Round(steps)) < 1e-6;
            if (!isEven && !filled.Contains(time))
                continue;
            if (!isEven)
                uneven.Add(time);
            if (Math.Round(steps) > 0)
                start = time;
            row += Math.Round(steps);
            RequireRoom(row, time);
            rowOf[time] = (int)row;
        }

        if (uneven.Count > 0)
        {
            Warnings.Add(
                $"The rows are not evenly spaced at {Prose.List(uneven.Select(When), most: 3)}. Each is taken as the nearest whole period."
            );
        }
        return rowOf;
    }

    private void RequireRoom(double row, double time)
    {
        if (row >= MostRows || row * all.Count > MostCells)
        {
            throw Error(
                $"The rows up to {When(time)} are too many to forecast. Check the first and the last time, or keep fewer with `where`."
            );
        }
    }

    // Where series date a week differently, its row has the date that most of them give it.
    private double[] Times(Dictionary<double, int> rowOf, double step)
    {
        var uses = all.SelectMany(each => each.Series.Times).CountBy(time => time).ToDictionary();
        var usual = rowOf.GroupBy(each => each.Value, each => each.Key).ToDictionary(row => row.Key, row => row.MaxBy(time => uses[time]));
        var times = new double[usual.Keys.Max() + 1];
        for (int row = 0; row < times.Length; row++)
            times[row] = usual.TryGetValue(row, out double time) ? time : times[row - 1] + step;
        return times;
    }

    private CountSeries Place(LabelledSeries labelled, Dictionary<double, int> rowOf, RowClock clock)
    {
        var series = labelled.Series;
        var ownSpans = series.Reporting.GetValueOrDefault(column)?.Spans;
        double[] counts = [.. Enumerable.Repeat(double.NaN, clock.Rows)];
        double[] spans = [.. Enumerable.Repeat(1.0, clock.Rows)];
        foreach (int own in KnownRows(series))
        {
            double time = series.Times[own];
            int row = rowOf[time];
            if (double.IsFinite(counts[row]))
            {
                string fix = clock.IsDaily ? "Add the two up with `sum`." : "If some rows are days, add them up with `weekly`.";
                throw new InputException($"{series.Origin(own)}: This lies in the same {clock.Period} as the row before. {fix}");
            }
            counts[row] = series.Columns[column][own];
            if (ownSpans is not null && ownSpans.TryGetValue(time, out double span))
                spans[row] = Math.Max(1, Math.Round(span / clock.Step));
        }
        return new(labelled.Label, counts, spans, series) { FirstListed = labelled.FirstListed };
    }

    private string When(double time) => TimeSeries.When(time, First.IsDated);

    private InputException Error(string cause) => new($"{First.Name}: {cause}");
}
