using System.Text.Encodings.Web;
using System.Text.Unicode;
using Fluid;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;
using Fields = System.Collections.Generic.Dictionary<string, object?>;

namespace Sirkit.Reports.Rendering;

internal static class HtmlWriter
{
    private static readonly Lazy<IFluidTemplate> Template = new(() =>
    {
        using var text = new StreamReader(typeof(HtmlWriter).Assembly.GetManifestResourceStream("report.liquid")!);
        return new FluidParser().Parse(text.ReadToEnd());
    });

    public static string Write(Report report)
    {
        var provenance = report.Provenance?.Invoke() ?? new(null, []);
        var page = new Fields
        {
            ["title"] = report.Title,
            ["subject"] = report.Subject,
            ["findings"] = report.Findings,
            ["blocks"] = report.Page.Select(block => block.Reworded(report.Reword)).Select(ToFields).ToList(),
            ["warnings"] = report.Warnings,
            ["command"] = provenance.Command,
            ["version"] = Provenance.Version,
            ["seed"] = report.Seed is { } seed ? Invariant($"{seed}") : null,
            ["inputs"] = provenance.Inputs.Select(input => new Fields { ["name"] = input.Name, ["hash"] = input.Sha256 }).ToList(),
        };
        var context = new TemplateContext();
        foreach (var (name, value) in page.Where(field => field.Value is not null))
            context.SetValue(name, value!);
        return Template.Value.Render(context, HtmlEncoder.Create(UnicodeRanges.All));
    }

    private static Fields ToFields(Block block, int index) =>
        block switch
        {
            Heading heading => new() { ["kind"] = "heading", ["text"] = heading.Text },
            Paragraph paragraph => new() { ["kind"] = "paragraph", ["text"] = paragraph.Text },
            TableBlock table => new()
            {
                ["kind"] = "table",
                ["headers"] = table.Headers,
                ["rows"] = table.Rows,
                ["words"] = table.TextColumns,
                ["text"] = table.Note,
            },
            ChartBlock chart => new()
            {
                ["kind"] = "chart",
                ["svg"] = ChartImage.Svg(chart.Chart(), chart.Caption, Invariant($"chart{index}")),
                ["text"] = chart.Caption,
            },
            _ => throw new ArgumentOutOfRangeException(nameof(block)),
        };
}
