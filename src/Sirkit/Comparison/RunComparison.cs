using Sirkit.Compartments;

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
internal sealed record ComparedSeries(string Name, string? Column, Reading[] Reference, int Compared, RunError[] Errors);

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

    /// <param name="runs">One at least, or without data, two.</param>
    /// <param name="data">Null to compare with the first run.</param>
    /// <param name="headers">The data's own names for any columns that were mapped to a series.</param>
    /// <param name="period">The time that a row of the data counts, if not as their spacing suggests.</param>
    public RunComparison(
        IReadOnlyList<RunCourses> runs,
        TimeSeries? data,
        IReadOnlyDictionary<string, string> headers,
        double? period = null
    )
    {
        // A fit's series are named after its data, and go with the series of other runs that those data would.
        var synonyms = headers
            .Select(pair => (Name: pair.Key, Columns: new[] { pair.Value }))
            .Concat(UsualNames)
            .Where(each => runs.Any(run => run[each.Name] is not null))
            .ToList();
        string Shared(RunCourses run, string name) =>
            synonyms.Find(each => run[each.Name] is null && each.Columns.Contains(name, StringComparer.OrdinalIgnoreCase)).Name ?? name;
        Start = runs.Select(run => run.Start).FirstOrDefault(start => start is not null) ?? data?.FirstDate;
        if (Start is { } start && runs.Where(run => run.Start is null).ToList() is [_, ..] undated)
        {
            Warnings.Add(
                Invariant(
                    $"There are no dates in {Prose.List(undated.Select(run => run.Label))}, so t = 0 there is taken as {start:yyyy-MM-dd}."
                )
            );
        }

        Runs =
        [
            .. runs.Select(run =>
                run with
                {
                    Courses =
                    [
                        .. run.Courses.Select(course =>
                            course with
                            {
                                Name = Shared(run, course.Name),
                                Times = [.. course.Times.Select(time => time + (run.Start?.DayNumber - Start?.DayNumber ?? 0))],
                            }
                        ),
                    ],
                }
            ),
        ];
        var courses = Runs.SelectMany(run => run.Courses).DistinctBy(course => course.Name).ToList();
        Series =
        [
            .. (data is null ? WithFirst() : WithData(courses, data, period)).OrderBy(series =>
                series.Name.Contains('[', StringComparison.Ordinal)
            ),
        ];
        if (Runs.Where(run => !Series.Any(series => run[series.Name] is not null)).ToList() is [_, ..] unused)
            Warnings.Add($"Left out {Prose.List(unused.Select(run => run.Label))}, which has none of the series compared.");
        if (data?.Columns.Keys.Except(Series.Select(series => series.Column!)).ToList() is [_, ..] unmatched)
            Warnings.Add($"No series goes with {Prose.List(unmatched.Select(Prose.Quote))}. To match one, give --column SERIES=HEADER.");
        if (Series.Count == 0)
        {
            throw new InputException(
                data is null
                    ? "The runs have no series in common."
                    : $"No column of {data.Name} is named like a series of the runs, which are {Prose.List(courses.Select(course => course.Name))}. "
                        + $"Match them, as in --column {courses[0].Name}={data.Columns.Keys.FirstOrDefault("HEADER")}."
            );
        }
        if (Series.All(series => series.Compared == 0))
        {
            throw new InputException(
                $"{data?.Name ?? "The first run"} has no time that all the runs cover. Check their --until and the model's start."
            );
        }
    }

    public DateOnly? Start { get; }

    public IReadOnlyList<RunCourses> Runs { get; }

    public IReadOnlyList<ComparedSeries> Series { get; }

    /// <summary>The usual time over which flows are counted.</summary>
    public double Period { get; private set; } = 1;

    public List<string> Warnings { get; } = [];

    private IEnumerable<ComparedSeries> WithFirst()
    {
        Period = Runs[0].Courses[0].Times is [var first, var second, ..] ? second - first : 1;
        return Runs[0]
            .Courses.Where(course => Runs.Skip(1).Any(run => run[course.Name] is not null))
            .Select(course =>
                Compare(
                    course.Name,
                    null,
                    [
                        .. course
                            .Times.Select(time => new Reading(time, course.At(time, Period), Period))
                            .Where(point => double.IsFinite(point.Value)),
                    ],
                    Runs.Skip(1)
                )
            );
    }

    private IEnumerable<ComparedSeries> WithData(List<Course> courses, TimeSeries data, double? period)
    {
        // As in a fit, a missing row does not lengthen the next one's period. But where the rows are uneven, each counts from the one before.
        double[] gaps = [.. data.Times.Zip(data.Times.Skip(1), (before, after) => Math.Round(after - before, 8))];
        Period = period ?? (gaps.Length == 0 ? 1 : gaps.CountBy(gap => gap).MaxBy(count => (count.Value, -count.Key)).Key);
        bool isEven =
            period is not null
            || (
                2 * gaps.Count(gap => gap == Period) >= gaps.Length
                && Array.TrueForAll(gaps, gap => gap > 0.99 * Period && Math.Abs(gap / Period - Math.Round(gap / Period)) < 0.01)
            );
        foreach (var course in courses)
        {
            string[] names = [course.Name, .. UsualNames.Where(usual => usual.Name == course.Name).SelectMany(usual => usual.Columns)];
            string? column = data.Columns.ContainsKey(course.Name)
                ? course.Name
                : names
                    .SelectMany(name =>
                        data.Columns.Keys.Where(own =>
                            own.Equals(name, StringComparison.OrdinalIgnoreCase)
                            && !courses.Exists(other => other.Name == own && other.Name.Length == 1)
                        )
                    )
                    .FirstOrDefault();
            if (column is null)
                continue;
            bool isSinceLast = course.Spans is not null && !isEven;
            if (isSinceLast)
            {
                Warnings.Add(
                    $"The rows are unevenly spaced, so each {Prose.Quote(column)} is taken to count all since the row before, and the first is left out. "
                        + "If each counts the same length of time, give --period."
                );
            }
            else if (course.Spans is not null && period is null && gaps.Any(gap => gap > 1.5 * Period))
            {
                Warnings.Add(
                    Invariant(
                        $"Each {Prose.Quote(column)} is taken to count the last {Period:g6}, also after a gap in the rows. If not, give --period."
                    )
                );
            }

            if (course.Spans is not null && data.Times.Count >= 10 && data.LooksCumulative(column))
            {
                Warnings.Add(
                    $"{Prose.Quote(column)} hardly ever falls. If it is a running total, match it to a compartment, and not to the flow {course.Name}."
                );
            }

            var points = data.Times.Select(
                (time, row) =>
                    new Reading(
                        data.IsDated ? time - Start!.Value.DayNumber : time,
                        data.Columns[column][row],
                        isSinceLast && row > 0 ? gaps[row - 1] : Period
                    )
            );
            yield return Compare(
                course.Name,
                column,
                [.. points.Skip(isSinceLast ? 1 : 0).Where(point => double.IsFinite(point.Value))],
                Runs
            );
        }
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
            double Inside(Reading point) =>
                run.Course.BandAt(point.Time, point.Period) is var (lower, upper) && double.IsNaN(lower + upper) ? double.NaN
                : lower <= point.Value && point.Value <= upper ? 1
                : 0;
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
}
