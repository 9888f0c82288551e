using Sirkit.Compartments;
using Sirkit.Compartments.Surveillance;

namespace Sirkit.Comparison;

/// <summary>How far one run is from the reference in one series.</summary>
/// <param name="Run">Its label.</param>
/// <param name="RootMeanSquare">Of the differences.</param>
/// <param name="MeanAbsolute">Likewise.</param>
/// <param name="Bias">Their mean; above 0 where the run is too high.</param>
/// <param name="Coverage">The share of the reference's values within the run's band; NaN if it has none.</param>
internal sealed record RunError(string Run, double RootMeanSquare, double MeanAbsolute, double Bias, double Coverage);

/// <summary>A value to compare with. If it counts what happened, that is in the period which ends at its time.</summary>
internal readonly record struct Reading(double Time, double Value, double Period);

/// <summary>One series: the values that the runs are held to, and their errors over the times that they all cover.</summary>
internal sealed record ComparedSeries(string Name, string? Column, Reading[] Reference, int Compared, RunError[] Errors)
{
    /// <summary>The usual time over which it is counted, if it is a flow.</summary>
    public double Period =>
        Reference.CountBy(point => point.Period).DefaultIfEmpty(new(1, 1)).MaxBy(count => (count.Value, -count.Key)).Key;
}

/// <summary>Runs laid over data, or without data, over the first of them. All are put on the clock of the first that has dates.</summary>
internal sealed class RunComparison
{
    private static readonly (string Name, string[] Columns)[] UsualNames =
    [
        ("S", ["susceptible", "susceptibles"]),
        ("E", ["exposed"]),
        ("I", ["infected", "infectious", "infectives"]),
        ("R", ["recovered", "removed"]),
    ];

    // The columns whose values are each taken to count all since the row before.
    private readonly List<string> _sinceLastRow = [];

    /// <param name="runs">One at least, or without data, two.</param>
    /// <param name="data">Null to compare with the first run.</param>
    /// <param name="headers">The data's own names for any columns that were mapped to a series.</param>
    public RunComparison(IReadOnlyList<RunCourses> runs, TimeSeries? data, IReadOnlyDictionary<string, string> headers)
    {
        var leading = runs.FirstOrDefault(run => run.Start is not null, runs[0]);
        Unit = leading.Unit;
        Calendar = Calendar.Of(leading.Start ?? data?.FirstDate, Unit);
        WarnOfUndated(runs);
        WarnOfUnits(runs);
        Runs = Aligned(runs, headers);
        var courses = Runs.SelectMany(run => run.Courses).DistinctBy(course => course.Name).ToList();
        var compared = data is null ? WithFirst() : WithData(courses, data);
        Series = [.. compared.OrderBy(series => series.Name.Contains('[', StringComparison.Ordinal))];
        WarnOfUnmatched(data);
        RequireSomethingCompared(courses, data);
    }

    public TimeUnit Unit { get; }

    public Calendar? Calendar { get; }

    public IReadOnlyList<RunCourses> Runs { get; }

    public IReadOnlyList<ComparedSeries> Series { get; }

    public List<string> Warnings { get; } = [];

    private IEnumerable<ComparedSeries> WithFirst()
    {
        double period = Runs[0].Courses[0].Times is [var first, var second, ..] ? second - first : 1;
        return Runs[0]
            .Courses.Where(course => Runs.Skip(1).Any(run => run[course.Name] is not null))
            .Select(course =>
                Compare(
                    course.Name,
                    null,
                    [
                        .. course
                            .Times.Select(time => new Reading(time, course.At(time, period), period))
                            .Where(point => double.IsFinite(point.Value)),
                    ],
                    Runs.Skip(1)
                )
            );
    }

    private List<ComparedSeries> WithData(List<Course> courses, TimeSeries data)
    {
        List<ComparedSeries> compared = [];
        List<string> counts = [];
        foreach (var course in courses)
        {
            if (ColumnFor(course, courses, data) is not { } column)
                continue;
            Caution(course, column, data);
            if (course.Spans is not null)
                counts.Add(column);
            compared.Add(Compare(course.Name, column, Readings(data, column, isFlow: course.Spans is not null), Runs));
        }
        Warnings.AddRange(CountCautions.Of(data, counts.Except(_sinceLastRow)));
        return compared;
    }

    private static string? ColumnFor(Course course, List<Course> courses, TimeSeries data)
    {
        if (data.Columns.ContainsKey(course.Name))
            return course.Name;
        string[] names = [course.Name, .. UsualNames.Where(usual => usual.Name == course.Name).SelectMany(usual => usual.Columns)];
        var free = data.Columns.Keys.Where(own => !courses.Exists(other => other.Name == own && other.Name.Length == 1)).ToList();
        return names.SelectMany(name => free.Where(own => Spelling.AreAlike(own, name))).FirstOrDefault();
    }

    private void Caution(Course course, string column, TimeSeries data)
    {
        if (course.Spans is null && data.IsWeeklySum)
        {
            throw new InputException(
                $"`weekly` adds {Prose.Quote(column)} up over each week, but {course.Name} is a number at one time. Leave out `weekly`."
            );
        }
        if (course.Spans is not null && data.Times.Count >= 10 && data.LooksCumulative(column))
        {
            Warnings.Add(
                $"{Prose.Quote(column)} hardly ever falls. If it is a running total, give `cumulative: {Prose.Quote(column)}`, "
                    + $"or match it to a compartment, and not to the flow {course.Name}."
            );
        }
    }

    // As in a fit, an absent row does not lengthen the next one's period. But where the values are uneven, each counts from the one before.
    private Reading[] Readings(TimeSeries data, string column, bool isFlow)
    {
        var periods = new ReportingPeriods(data, column);
        int[] rows = [.. Enumerable.Range(0, data.Times.Count).Where(row => double.IsFinite(data.Columns[column][row]))];
        Reading At(int row, double period) => OnClock(new(data.Times[row], data.Columns[column][row], period), data);
        int[] spaced = periods.Usual > data.Period ? rows : [.. Enumerable.Range(0, data.Times.Count)];
        var gaps = spaced
            .Zip(spaced.Skip(1))
            .ToDictionary(pair => pair.Second, pair => ReportingPeriods.Gap(data.Times[pair.First], data.Times[pair.Second]));
        bool isUsualRare = !periods.IsStated && !periods.Vary && 2 * gaps.Values.Count(gap => gap == periods.Usual) < gaps.Count;
        bool isUneven = periods.UnevenRows.Count > 0 || isUsualRare;
        if (!isFlow || data.ExplainsAbsence || !isUneven)
            return [.. rows.Select(row => At(row, periods[row]))];

        Warnings.Add(
            $"The rows are unevenly spaced, so each {Prose.Quote(column)} is taken to count all since the row before, and the first is left out. "
                + "If each counts the same length of time, give `period`."
        );
        _sinceLastRow.Add(column);
        return [.. rows.Where(gaps.ContainsKey).Select(row => At(row, gaps[row]))];
    }

    private Reading OnClock(Reading reading, TimeSeries data)
    {
        if (!data.IsDated)
            return reading;
        if (Unit == TimeUnit.Day)
            return reading with { Time = reading.Time - Calendar!.Start.DayNumber };
        return reading with { Time = Calendar!.TimeOf(reading.Time), Period = Unit.FromDays(reading.Period) };
    }

    private ComparedSeries Compare(string name, string? column, Reading[] reference, IEnumerable<RunCourses> runs)
    {
        var own = runs.Where(run => run[name] is not null).Select(run => (run.Label, Course: run[name]!)).ToList();
        var shared = Array.FindAll(reference, point => own.TrueForAll(run => double.IsFinite(run.Course.At(point.Time, point.Period))));
        if (shared.Length < reference.Length)
        {
            Warnings.Add(
                $"{Prose.Count(reference.Length - shared.Length)} of the {Prose.Count(reference.Length, "value")} of {Prose.Quote(column ?? name)} lie outside some run's times or periods, and are left out of every error."
            );
        }

        RunError Error((string Label, Course Course) run)
        {
            double[] gaps = [.. shared.Select(point => run.Course.At(point.Time, point.Period) - point.Value)];
            double Inside(Reading point)
            {
                var (lower, upper) = run.Course.BandAt(point.Time, point.Period);
                if (double.IsNaN(lower + upper))
                    return double.NaN;
                return lower <= point.Value && point.Value <= upper ? 1 : 0;
            }
            return new(
                run.Label,
                Math.Sqrt(gaps.Average(gap => gap * gap)),
                gaps.Average(Math.Abs),
                gaps.Average(),
                shared.Average(Inside)
            );
        }
        return new(name, column, reference, shared.Length, shared.Length == 0 ? [] : [.. own.Select(Error)]);
    }

    // On one clock, and with one name for each series.
    private RunCourses[] Aligned(IReadOnlyList<RunCourses> runs, IReadOnlyDictionary<string, string> headers)
    {
        // A fit's series are named after its data, and go with the series of other runs that those data would.
        var synonyms = headers
            .Select(pair => (Name: pair.Key, Columns: new[] { pair.Value }))
            .Concat(UsualNames)
            .Where(each => runs.Any(run => run[each.Name] is not null))
            .ToList();
        Course Align(RunCourses run, Course course)
        {
            var synonym = synonyms.Find(each =>
                run[each.Name] is null && each.Columns.Contains(course.Name, StringComparer.OrdinalIgnoreCase)
            );
            int shift = run.Start?.DayNumber - Calendar?.Start.DayNumber ?? 0;
            return course.Moved(run.Unit, Unit, shift) with { Name = synonym.Name ?? course.Name };
        }
        return [.. runs.Select(run => run with { Courses = [.. run.Courses.Select(course => Align(run, course))] })];
    }

    private void WarnOfUndated(IReadOnlyList<RunCourses> runs)
    {
        string[] undated = [.. runs.Where(run => run.Start is null).Select(run => run.Label)];
        if (Calendar?.Start is { } start && undated.Length > 0)
            Warnings.Add(Invariant($"There are no dates in {Prose.List(undated)}, so t = 0 there is taken as {start:yyyy-MM-dd}."));
    }

    private void WarnOfUnits(IReadOnlyList<RunCourses> runs)
    {
        foreach (var others in runs.Where(run => run.Unit != Unit).GroupBy(run => run.Unit, run => run.Label))
            Warnings.Add($"The times of {Prose.List(others)} are taken as {others.Key.Name}, and turned into {Unit.Name}.");
    }

    private void WarnOfUnmatched(TimeSeries? data)
    {
        string[] unused = [.. Runs.Where(run => !Series.Any(series => run[series.Name] is not null)).Select(run => run.Label)];
        if (unused.Length > 0)
            Warnings.Add($"Left out {Prose.List(unused)}, which has none of the series compared.");
        string[] unmatched = [.. data?.Columns.Keys.Except(Series.Select(series => series.Column!)) ?? []];
        if (unmatched.Length > 0)
            Warnings.Add($"No series goes with {Prose.List(unmatched.Select(Prose.Quote))}. To match one, give `column: SERIES=HEADER`.");
    }

    private void RequireSomethingCompared(List<Course> courses, TimeSeries? data)
    {
        if (Series.Count == 0)
        {
            throw new InputException(
                data is null
                    ? "The runs have no series in common."
                    : $"No column of {data.Name} is named like a series of the runs, which are {Prose.List(courses.Select(course => course.Name))}. "
                        + $"Match them, as in `column: {courses[0].Name}={data.Columns.Keys.FirstOrDefault("HEADER")}`."
            );
        }
        if (Series.All(series => series.Compared == 0))
        {
            throw new InputException(
                $"{data?.Name ?? "The first run"} has no time that all the runs cover. Check their `until` and the model's start."
            );
        }
    }
}
