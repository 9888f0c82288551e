using Sirkit.Compartments;

namespace Sirkit.Comparison;

/// <summary>How far one run is from the reference in one series.</summary>
/// <param name="Run">Its label.</param>
/// <param name="RootMeanSquare">Of the differences.</param>
/// <param name="MeanAbsolute">Likewise.</param>
/// <param name="Bias">Their mean; above 0 where the run is too high.</param>
/// <param name="Coverage">The share of the reference's values within the run's band; NaN if it has none.</param>
internal sealed record RunError(string Run, double RootMeanSquare, double MeanAbsolute, double Bias, double Coverage);

/// <summary>One series: the values that the runs are held to, and their errors over the times that they all cover.</summary>
internal sealed record ComparedSeries(string Name, string? Column, (double Time, double Value)[] Reference, int Compared, RunError[] Errors);

/// <summary>Runs laid over data, or without data, over the first of them. All are put on the clock of the first that has dates.</summary>
internal sealed class RunComparison
{
    private const int MostSeries = 40;

    private static readonly (string Name, string[] Columns)[] UsualNames =
    [
        ("S", ["susceptible", "susceptibles"]),
        ("E", ["exposed"]),
        ("I", ["infected", "infectious", "infectives"]),
        ("R", ["recovered", "removed"]),
    ];

    public RunComparison(IReadOnlyList<RunCourses> runs, TimeSeries? data)
    {
        Start = runs.Select(run => run.Start).FirstOrDefault(start => start is not null) ?? (data is { IsDated: true } ? DateOnly.FromDayNumber((int)data.Times[0]) : null);
        if (Start is { } start && runs.Where(run => run.Start is null).ToList() is [_, ..] undated)
            Warnings.Add(Invariant($"There are no dates in {Prose.List(undated.Select(run => run.Label))}, so t = 0 there is taken as {start:yyyy-MM-dd}."));
        Runs = [.. runs.Select(run => run with { Courses = [.. run.Courses.Select(course => Shifted(course, (run.Start?.DayNumber - Start?.DayNumber) ?? 0))] })];
        var courses = Runs.SelectMany(run => run.Courses).DistinctBy(course => course.Name).ToList();
        Series = [.. (data is null ? WithFirst() : WithData(courses, data)).Take(MostSeries)];
        if (Series.Count == 0)
        {
            throw new InputException(
                data is null
                    ? "The runs have no series in common."
                    : $"No column of {data.Name} is named like a series of the runs, which are {Prose.List(courses.Select(course => course.Name))}. "
                        + $"Match them, as in --column {courses[0].Name}={data.Columns.Keys.FirstOrDefault("HEADER")}."
            );
        }
    }

    public DateOnly? Start { get; }

    public IReadOnlyList<RunCourses> Runs { get; }

    public IReadOnlyList<ComparedSeries> Series { get; }

    /// <summary>The time over which flows are counted.</summary>
    public double Period { get; private set; } = 1;

    public List<string> Warnings { get; } = [];

    private static Course Shifted(Course course, int days) => days == 0 ? course : new(course.Name, course.IsFlow, [.. course.Times.Select(time => time + days)], course.Values, course.Band);

    private IEnumerable<ComparedSeries> WithFirst()
    {
        Period = Runs[0].Courses[0].Times is [var first, var second, ..] ? second - first : 1;
        return Runs[0]
            .Courses.Where(course => Runs.Count == 1 || Runs.Skip(1).Any(run => run[course.Name] is not null))
            .Select(course => Compare(course.Name, null, [.. course.Times.Select(time => (Time: time, Value: course.At(time, Period))).Where(point => double.IsFinite(point.Value))], Runs.Skip(1)));
    }

    private IEnumerable<ComparedSeries> WithData(List<Course> courses, TimeSeries data)
    {
        Period = data.Period ?? 1;
        foreach (var course in courses)
        {
            string[] names = [course.Name, .. UsualNames.Where(usual => usual.Name == course.Name).SelectMany(usual => usual.Columns)];
            string? column = data.Columns.ContainsKey(course.Name)
                ? course.Name
                : names.SelectMany(name => data.Columns.Keys.Where(own => own.Equals(name, StringComparison.OrdinalIgnoreCase) && !courses.Exists(other => other.Name == own && other.Name.Length == 1))).FirstOrDefault();
            if (column is null)
                continue;
            var points = data.Times.Zip(data.Columns[column], (time, value) => (Time: data.IsDated ? time - Start!.Value.DayNumber : time, Value: value));
            yield return Compare(course.Name, column, [.. points.Where(point => double.IsFinite(point.Value))], Runs);
        }
    }

    private ComparedSeries Compare(string name, string? column, (double Time, double Value)[] reference, IEnumerable<RunCourses> runs)
    {
        var own = runs.Where(run => run[name] is not null).Select(run => (run.Label, Course: run[name]!)).ToList();
        var shared = Array.FindAll(reference, point => own.TrueForAll(run => double.IsFinite(run.Course.At(point.Time, Period))));
        if (shared.Length < reference.Length && column is not null)
            Warnings.Add($"{Prose.Count(reference.Length - shared.Length)} of the {Prose.Count(reference.Length, "value")} of {Prose.Quote(column)} lie outside some run's times, and are left out of every error.");
        RunError Error((string Label, Course Course) run)
        {
            double[] gaps = [.. shared.Select(point => run.Course.At(point.Time, Period) - point.Value)];
            double Inside((double Time, double Value) point) => run.Course.BandAt(point.Time, Period) is var (lower, upper) && double.IsNaN(lower + upper) ? double.NaN : lower <= point.Value && point.Value <= upper ? 1 : 0;
            return new(run.Label, Math.Sqrt(gaps.Average(gap => gap * gap)), gaps.Average(Math.Abs), gaps.Average(), shared.Average(Inside));
        }
        return new(name, column, reference, shared.Length, shared.Length == 0 ? [] : [.. own.Select(Error)]);
    }
}
