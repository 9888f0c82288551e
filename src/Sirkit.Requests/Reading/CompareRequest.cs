using Sirkit.Comparison;
using Sirkit.Data.Series;
using Sirkit.Reports;
using Sirkit.Reports.Comparison;

namespace Sirkit.Requests;

/// <summary>Lays runs over data, with each one's error.</summary>
public sealed record CompareRequest : SeriesRequest
{
    /// <summary>Tidy tables of results, from run, exact, fit or network simulate.</summary>
    [Setting(
        "Tidy tables of results, from run, exact, fit or network simulate.",
        IsPositional = true,
        IsRequired = true,
        Placeholder = "RUN.csv"
    )]
    public required IReadOnlyList<string> Runs
    {
        get => field ?? [];
        init => field = SettingValues.Copy(value);
    }

    /// <summary>A time series to judge the runs by. Without it, the first run is the reference.</summary>
    [Setting("A time series to judge the runs by. Without it, the first run is the reference.", Placeholder = "FILE")]
    public string? Data { get; init; }

    /// <inheritdoc cref="Request.Run"/>
    public new CompareResult Run(RequestContext? context = null, CancellationToken cancellationToken = default) =>
        (CompareResult)base.Run(context, cancellationToken);

    internal override Result Execute(Job job)
    {
        if (Repeats.FirstIn(Runs) is { } repeated)
            throw new InputException($"{repeated} is given twice.");
        List<RunCourses> runs = [.. Runs.SelectMany(path => RunFile.Read(job.Read(path), Label(path), job.CancellationToken))];
        return Data is null ? AgainstFirst(runs) : AgainstData(job, runs, Data);
    }

    private string Label(string path)
    {
        string name = Path.GetFileNameWithoutExtension(path);
        return Runs.Count(other => Path.GetFileNameWithoutExtension(other) == name) == 1 ? name : path;
    }

    private CompareResult AgainstFirst(List<RunCourses> runs)
    {
        Refuse("is for reading `data`", SeriesSettings);
        if (runs.Count < 2)
            throw new InputException("One run needs something to be compared with. Give another, or `data: FILE`.");
        var comparison = new RunComparison(runs, null, new Dictionary<string, string>());
        return new(CompareReport.Describe(comparison, null, []), comparison);
    }

    private CompareResult AgainstData(Job job, List<RunCourses> runs, string data)
    {
        var options = SeriesOptions();
        string[] names = [.. runs.SelectMany(run => run.Courses).Select(course => course.Name).Distinct()];
        if (Column.Keys.FirstOrDefault(name => name != "time" && !names.Contains(name)) is { } unknown)
        {
            throw new InputException(
                $"`column` cannot map {Prose.Quote(unknown)}. The runs have {Prose.List(names)}.{Prose.Suggest(unknown, names)}"
            );
        }
        bool runsHaveDates = runs.Exists(run => run.Start is not null);
        var series = SeriesReader.Read(job.Read(data), model: null, options, job.CancellationToken, prefersDates: runsHaveDates);
        var comparison = new RunComparison(runs, series, Column);
        return new(CompareReport.Describe(comparison, Path.GetFileName(series.Name), series.Warnings), comparison);
    }
}

/// <summary>How far some runs lie from data, or from the first of them.</summary>
public sealed class CompareResult : Result
{
    internal CompareResult(Report report, RunComparison comparison)
        : base(report) =>
        Errors = [.. comparison.Series.SelectMany(series => series.Errors, (series, error) => new SeriesError(series.Name, error))];

    /// <summary>For each series, and each run that has it.</summary>
    public IReadOnlyList<SeriesError> Errors { get; }
}

/// <summary>One run's error in one series.</summary>
public sealed class SeriesError
{
    private readonly RunError _error;

    internal SeriesError(string series, RunError error)
    {
        Series = series;
        _error = error;
    }

    /// <summary>The compartment, flow or observed column.</summary>
    public string Series { get; }

    /// <summary>The run's label.</summary>
    public string Run => _error.Run;

    /// <summary>The root mean square error.</summary>
    public double RootMeanSquare => _error.RootMeanSquare;

    /// <summary>The mean absolute error.</summary>
    public double MeanAbsolute => _error.MeanAbsolute;

    /// <summary>The mean error, which is above 0 if the run is too high.</summary>
    public double Bias => _error.Bias;

    /// <summary>The share of the values within the run's band; NaN if it has none.</summary>
    public double Coverage => _error.Coverage;
}
