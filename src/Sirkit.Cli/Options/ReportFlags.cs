using System.CommandLine;
using Sirkit.Reports;
using Sirkit.Requests;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Options;

/// <summary>The options that say in which forms a report is wanted.</summary>
internal sealed class ReportFlags : OutputFlags
{
    private readonly Option<string?> _plot = OutputPath("--plot", "Draws the main chart.", ".svg", ".png");
    private readonly Option<string?> _chart = Parsed<string?>(
        "--chart",
        "NAME",
        "Makes --plot draw another of the report's charts.",
        name => name
    );
    private readonly Option<string?> _page = OutputPath("--report", "Writes a report that opens offline.", ".html");

    public Option<bool> Json { get; } = Flag("--json", "Prints the whole result as JSON.");

    public Option<string?> Table { get; } = OutputPath("--out", "Writes the result as a tidy table.", ".csv");

    public override Option[] All => [Json, Table, _plot, _chart, _page];

    protected override Option<string?>[] Files => [Table, _plot, _page];

    public override void Stage(Invocation call, Result result, Report report)
    {
        StageTable(call, Table, () => report.Table);
        if (call.Get(_plot) is { } plot)
            StagePlot(call, plot, report);
        if (call.Get(_page) is { } page)
            call.Outputs.StageText(page, text => text.Write(report.ToHtml()));
    }

    protected override Extras Needs(Invocation call)
    {
        if (!call.Has(_plot))
            call.Refuse("chooses what --plot draws, so it needs --plot", _chart);
        return All.Any(call.Has) ? Extras.Details : Extras.None;
    }

    private void StagePlot(Invocation call, string path, Report report)
    {
        string? chart = call.Get(_chart);
        if (path.EndsWith(".png", StringComparison.OrdinalIgnoreCase))
            call.Outputs.Stage(path, stream => stream.Write(report.ToPng(chart)));
        else
            call.Outputs.StageText(path, text => text.Write(report.ToSvg(chart)));
    }
}
