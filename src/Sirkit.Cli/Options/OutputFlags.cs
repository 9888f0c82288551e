using System.CommandLine;
using Sirkit.Cli.Output;
using Sirkit.Reports;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;
using Sirkit.Reports.Rendering;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Options;

/// <summary>The options that say in which forms a result is wanted.</summary>
internal sealed class OutputFlags
{
    private readonly Option<string?> _plot = OutputPath("--plot", "Draws the main chart.", ".svg", ".png");
    private readonly Option<string?> _chart = Text("--chart", "NAME", "Makes --plot draw another of the report's charts.");
    private readonly Option<string?> _report = OutputPath("--report", "Writes a report that opens offline.", ".html");

    public Option<bool> Json { get; } = Flag("--json", "Prints the whole result as JSON.");

    public Option<string?> Table { get; } = OutputPath("--out", "Writes the result as a tidy table.", ".csv");

    public Option[] All => [Json, Table, _plot, _chart, _report];

    /// <summary>Checks the files before any work is done.</summary>
    public void Plan(Invocation call)
    {
        if (!call.Has(_plot))
            call.Refuse("chooses what --plot draws, so it needs --plot", _chart);
        foreach (var option in (Option<string?>[])[Table, _plot, _report])
        {
            if (call.Get(option) is { } path)
                call.Outputs.Plan(path);
        }
    }

    public void Stage(Invocation call, Report report)
    {
        if (call.Get(Table) is { } table)
            call.Outputs.StageText(table, text => CsvWriter.Write(report.Tidy, text, call.CancellationToken));
        if (call.Get(_plot) is { } plot)
            StagePlot(call.Outputs, plot, ChooseChart(report, call.Get(_chart)));
        if (call.Get(_report) is { } page)
            call.Outputs.StageText(page, text => text.Write(HtmlWriter.Write(report, call.Provenance)));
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
