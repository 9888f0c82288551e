using System.CommandLine;
using Sirkit.Cli.Options;
using Sirkit.Comparison;
using Sirkit.Data.Series;
using Sirkit.Reports;
using Sirkit.Reports.Comparison;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Commands;

internal sealed class CompareCommand : ReportingCommand
{
    private readonly Argument<string[]> _runs = new("RUN.csv")
    {
        Description = "Tables that --out wrote, from run, exact, fit or network simulate.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<string?> _data = Text(
        "--data",
        "FILE",
        "A time series to judge the runs by. Without it, the first run is the reference."
    );
    private readonly SeriesFlags _series = new();

    public CompareCommand()
        : base(
            "compare",
            "Lays runs over data, with each one's error.",
            "sirkit run examples/eyam/plague.epi --until 124 --out ode.csv && sirkit compare ode.csv --data examples/eyam/parish.csv --plot eyam.svg"
        )
    {
        Arguments.Add(_runs);
        AddOptions([_data, .. _series.All, .. OutputOptions]);
    }

    protected override Report Describe(Invocation call, IProgress<double> progress)
    {
        string[] paths = call.Get(_runs);
        if (paths.CountBy(path => path).FirstOrDefault(count => count.Value > 1).Key is { } repeated)
            throw new InputException($"{repeated} is given twice.");
        string Label(string path) =>
            Path.GetFileNameWithoutExtension(path) is var name && paths.Count(other => Path.GetFileNameWithoutExtension(other) == name) == 1
                ? name
                : path;
        List<RunCourses> runs = [.. paths.SelectMany(path => RunFile.Read(call.Read(path), Label(path), call.CancellationToken))];
        if (call.Get(_data) is not { } data)
        {
            call.Refuse("is for reading --data", _series.All);
            return runs.Count > 1
                ? CompareReport.Describe(new RunComparison(runs, null, new Dictionary<string, string>()), null, [])
                : throw new InputException("One run needs something to be compared with. Give another, or --data FILE.");
        }
        var options = _series.Read(call);
        string[] names = [.. runs.SelectMany(run => run.Courses).Select(course => course.Name).Distinct()];
        if (options.Table.Columns.Keys.FirstOrDefault(name => name != "time" && !names.Contains(name)) is { } unknown)
        {
            throw new InputException(
                $"--column cannot map {Prose.Quote(unknown)}. The runs have {Prose.List(names)}.{Prose.Suggest(unknown, names)}"
            );
        }

        var series = SeriesReader.Read(
            call.Read(data),
            model: null,
            options,
            call.CancellationToken,
            prefersDates: runs.Exists(run => run.Start is not null)
        );
        return CompareReport.Describe(
            new RunComparison(runs, series, options.Table.Columns),
            Path.GetFileName(series.Name),
            series.Warnings
        );
    }
}
