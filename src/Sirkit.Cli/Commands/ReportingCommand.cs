using System.CommandLine;
using Sirkit.Cli.Output;
using Sirkit.Reports;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;
using Sirkit.Reports.Rendering;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Commands;

/// <summary>A command that describes its result once, and has it printed and written in whatever forms were asked for.</summary>
internal abstract class ReportingCommand(string name, string description, string example) : SirkitCommand(name, description, example)
{
    private readonly Option<bool> _json = Flag("--json", "Prints the whole result as JSON.");

    private readonly Option<string?> _out = OutputPath("--out", "Writes the result as a tidy table.", ".csv"),
        _plot = OutputPath("--plot", "Draws the main chart.", ".svg", ".png"),
        _chart = Text("--chart", "NAME", "Makes --plot draw another of the report's charts."),
        _report = OutputPath("--report", "Writes a report that opens offline.", ".html");

    protected Option[] OutputOptions => [_json, _out, _plot, _chart, _report];

    public sealed override void Run(Invocation call)
    {
        if (!call.Has(_plot))
            call.Refuse("chooses what --plot draws, so it needs --plot", _chart);
        using var outputs = call.Outputs;
        foreach (var option in (Option<string?>[])[_out, _plot, _report])
        {
            if (call.Get(option) is { } path)
                outputs.Plan(path);
        }

        Report report;
        using (var progress = new ProgressBar(call.Terminal))
        {
            report = Describe(call, progress);
            if (call.Get(_out) is { } table)
                outputs.StageText(table, text => CsvWriter.Write(report.Tidy, text));
            if (call.Get(_plot) is { } plot)
                StagePlot(outputs, plot, ChooseChart(report, call.Get(_chart)));
            if (call.Get(_report) is { } page)
                outputs.StageText(page, text => text.Write(HtmlWriter.Write(report, call.Provenance)));
        }
        var written = outputs.Commit();

        if (call.Get(_json))
            JsonWriter.Write(report, call.Terminal.Output);
        else if (PrintsTable(call) && !call.Has(_out))
            PrintTable(report, call);
        else
            TerminalWriter.Write(report, call.Terminal.Output, call.Terminal.OutputWidth);
        call.Terminal.Output.Flush();
        foreach (string warning in report.Warnings)
            call.Terminal.Tell($"warning: {warning}");
        if (written.Count > 0)
            call.Terminal.Tell($"Wrote {Prose.List(written)}.");
    }

    protected abstract Report Describe(Invocation call, IProgress<double> progress);

    /// <summary>Whether anything more than the short text is asked for.</summary>
    protected bool WantsWhole(Invocation call) => OutputOptions.Any(call.Has);

    /// <summary>Whether the result is simulated data, which go to standard output as CSV unless --out takes them.</summary>
    protected virtual bool PrintsTable(Invocation call) => false;

    private static void PrintTable(Report report, Invocation call)
    {
        CsvWriter.Write(report.Tidy, call.Terminal.Output);
        call.Terminal.Output.Flush();
        call.Terminal.Tell(Invariant($"Simulated with seed {report.Seed}."));
    }

    private static ChartBlock ChooseChart(Report report, string? name)
    {
        var charts = report.Body().OfType<ChartBlock>().ToList();
        if (charts.Count == 0)
            throw new InputException("This result has no chart. Leave out --plot.");
        return name is null
            ? charts.Find(chart => chart.IsMain) ?? charts[0]
            : charts.Find(chart => chart.Name == name)
                ?? throw new InputException(
                    $"--chart must be {Prose.List(charts.Select(chart => chart.Name), "or", most: 40)}, not {Prose.Quote(name)}."
                );
    }

    private static void StagePlot(OutputFiles outputs, string path, ChartBlock chart)
    {
        if (path.EndsWith(".png", StringComparison.OrdinalIgnoreCase))
            outputs.Stage(path, stream => stream.Write(ChartImage.Png(chart.Chart())));
        else
            outputs.StageText(path, text => text.Write(ChartImage.Svg(chart.Chart(), chart.Caption, "chart") + "\n"));
    }
}
