using System.Xml.Linq;
using ScottPlot;
using Sirkit.Reports.Rendering;

namespace Sirkit.Reports.Charts;

/// <summary>A chart as a file's content. This is the only way into the chart library, so nothing else loads it.</summary>
internal static class ChartImage
{
    private static readonly XNamespace SvgNames = "http://www.w3.org/2000/svg";

    // The chart library shares typefaces and paints between plots.
    private static readonly Lock Drawing = new();

    public static byte[] Png(Chart chart)
    {
        lock (Drawing)
        {
            var painter = new ChartPainter(chart, label =>
                string.Concat(
                    TerminalWriter
                        .Printable(label)
                        .EnumerateRunes()
                        .Select(letter => ChartFont.Covers(letter.ToString()) ? letter.ToString() : "?")
                )
            );
            using var plot = painter.Paint();
            plot.ScaleFactor = 2;
            return plot.GetImageBytes(2 * ChartPainter.Width, 2 * painter.Height, ImageFormat.Png);
        }
    }

    /// <summary>An svg element that scales with the page, with its text as text.</summary>
    /// <param name="chart">What to draw.</param>
    /// <param name="description">What a screen reader says.</param>
    /// <param name="id">Keeps its inner names apart from those of other charts on the page.</param>
    public static string Svg(Chart chart, string description, string id)
    {
        // Skia recovers text from glyphs, and so loses letters that the font lacks or shares. Such labels go through as stand-ins.
        Dictionary<string, string> standIns = [];
        string Lettering(string label)
        {
            label = TerminalWriter.Printable(label);
            if (ChartFont.Covers(label) && System.Text.Ascii.IsValid(label))
                return label;
            string standIn = string.Concat(label.EnumerateRunes().Select(StandIn));
            while (!standIns.TryAdd(standIn, label) && standIns[standIn] != label)
                standIn += "'";
            return standIn;
        }

        var painter = new ChartPainter(chart, Lettering);
        XElement svg;
        lock (Drawing)
        {
            using var plot = painter.Paint();
            svg = XElement.Parse(plot.GetSvgXml(ChartPainter.Width, painter.Height));
        }
        svg.SetAttributeValue("viewBox", Invariant($"0 0 {ChartPainter.Width} {painter.Height}"));
        svg.SetAttributeValue("role", "img");
        svg.SetAttributeValue("font-family", "Inter, Helvetica, Arial, sans-serif");
        svg.AddFirst(new XElement(SvgNames + "title", TerminalWriter.Printable(description)));
        foreach (var text in svg.Descendants(SvgNames + "text"))
            FreeText(text, standIns);
        RenameClips(svg, id);
        return svg.ToString(SaveOptions.DisableFormatting);
    }

    // Skia places each letter for the embedded font, which the viewer may not have. The label is centred on the same spot instead.
    private static void FreeText(XElement text, Dictionary<string, string> standIns)
    {
        string label = text.Value.Trim();
        double First(string name) =>
            double.Parse(text.Attribute(name)!.Value.Split(',')[0], System.Globalization.CultureInfo.InvariantCulture);
        double left = First("x");
        double width = ChartFont.Measure(label, First("font-size"));

        // The origin is the point that the label was aligned to.
        var (anchor, x) = Anchor(left, width);
        text.SetAttributeValue("text-anchor", anchor);
        text.SetAttributeValue("x", Math.Round(x, 1));
        text.SetAttributeValue("y", Math.Round(First("y"), 1));
        text.SetAttributeValue("font-family", null);

        // A wider font must not lose the end of the legend's last label. Only a legend or a group of labels starts with text.
        if (text.Parent is { } group && group.Elements().First() == text)
            group.SetAttributeValue("clip-path", null);
        text.Value = standIns.GetValueOrDefault(label, label);
    }

    private static void RenameClips(XElement svg, string id)
    {
        Dictionary<string, string> renamed = [];
        foreach (var name in svg.Descendants().Attributes("id"))
        {
            string fresh = Invariant($"{id}-{renamed.Count}");
            renamed[$"url(#{name.Value})"] = $"url(#{fresh})";
            name.Value = fresh;
        }
        foreach (var use in svg.Descendants().Attributes("clip-path"))
            use.Value = renamed[use.Value];
    }

    // One that is about as wide.
    private static string StandIn(System.Text.Rune letter)
    {
        if (letter.IsAscii)
            return letter.ToString();
        return ChartFont.Covers(letter.ToString()) ? "o" : "W";
    }

    private static (string? Anchor, double X) Anchor(double left, double width)
    {
        if (Math.Abs(left) < 2)
            return (null, left);
        double right = left + width;
        return Math.Abs(right) < 2 ? ("end", right) : ("middle", left + width / 2);
    }
}
