using System.Security.Cryptography;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Unicode;
using Fluid;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;
using Fields = System.Collections.Generic.Dictionary<string, object?>;

namespace Sirkit.Reports.Rendering;

internal static class HtmlWriter
{
    private static readonly Lazy<IFluidTemplate> Template = new(() => new FluidParser().Parse(Resource("report.liquid")));

    public static string Write(Report report)
    {
        var blocks = report.Page.Select(block => block.Reworded(report.Reword)).ToList();

        // A page runs no script but the one that sorts its overview, which its policy names by a hash.
        string? script = blocks.Exists(block => block is OverviewBlock) ? Resource("sort.js").ReplaceLineEndings("\n") : null;
        var provenance = report.Provenance?.Invoke() ?? new(null, []);
        var page = new Fields
        {
            ["title"] = report.Title,
            ["subject"] = report.Subject,
            ["findings"] = report.Findings.Take(report.LeadingFindings).ToList(),
            ["blocks"] = blocks.Select(ToFields).ToList(),
            ["script"] = script,
            ["scriptHash"] = script is null ? null : Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script))),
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

    private static string Resource(string name)
    {
        using var text = new StreamReader(typeof(HtmlWriter).Assembly.GetManifestResourceStream(name)!);
        return text.ReadToEnd();
    }

    private static Fields RowFields(OverviewRow row)
    {
        static Fields CellFields(OverviewCell cell) =>
            new() { ["text"] = cell.Text, ["key"] = cell.Key is { } key && double.IsFinite(key) ? Invariant($"{key:R}") : "" };
        return new() { ["cells"] = row.Cells.Select(CellFields).ToList(), ["svg"] = SparklineSvg.Of(row.Sparkline()) };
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
            OverviewBlock overview => new()
            {
                ["kind"] = "overview",
                ["headers"] = overview.Headers,
                ["rows"] = overview.Rows.Select(RowFields).ToList(),
                ["words"] = overview.TextColumns,
                ["text"] = overview.Note,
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
