using ScottPlot;
using ScottPlot.TickGenerators;

namespace Sirkit.Reports.Charts;

/// <summary>Turns a chart's description into a plot.</summary>
/// <param name="chart">What to draw.</param>
/// <param name="lettering">Gives the text to set for a label.</param>
internal sealed class ChartPainter(Chart chart, Func<string, string> lettering)
{
    public const int Width = 600;

    private readonly AxisScale _x = new(
        chart.X,
        chart.Layers.SelectMany(layer => Extent(chart, layer, vertical: false)),
        isVertical: false
    );
    private readonly AxisScale _y = new(chart.Y, chart.Layers.SelectMany(layer => Extent(chart, layer, vertical: true)), isVertical: true);

    public int Height => (chart.DiagramHeight ?? PlotHeight) + LegendHeight;

    private int PlotHeight
    {
        get
        {
            if (chart.Y.Categories is not { } rows)
                return 350;
            int rowHeight = rows.Count > 12 ? 21 : 30;
            return 80 + Math.Max(100, rowHeight * rows.Count);
        }
    }

    private int LegendHeight
    {
        get
        {
            int length = chart.Layers.Sum(layer => layer.Label is null ? 0 : 50 + 8 * layer.Label.Length);
            int lines = 1 + length / 480;
            return length > 0 ? 16 + 24 * lines : 0;
        }
    }

    public Plot Paint()
    {
        var plot = new Plot();
        var painter = new LayerPainter(plot, _x, _y, hasCategories: chart.Y.Categories is not null, lettering);
        foreach (var layer in chart.Layers)
            painter.Add(layer);
        plot.Axes.SetLimits(_x.From, _x.To, _y.From, _y.To);
        if (chart.DiagramHeight is null)
            AddAxes(plot);
        else
            HideAxes(plot);
        if (LegendHeight > 0)
            AddLegend(plot);
        else
            plot.HideLegend();
        return plot;
    }

    private static void AddLegend(Plot plot)
    {
        plot.ShowLegend(Edge.Bottom);
        var legend = plot.Legend;
        legend.FontName = ChartFont.Name;
        legend.FontSize = 14;
        legend.FontColor = LayerPainter.Ink;
        legend.Orientation = Orientation.Horizontal;
        legend.OutlineWidth = 0;
        legend.ShadowColor = Colors.Transparent;
        legend.TightHorizontalWrapping = true;
        legend.InterItemPadding = new PixelPadding(0, 16, 3, 3);
    }

    private static IEnumerable<double> Extent(Chart chart, Layer layer, bool vertical) =>
        layer switch
        {
            Bars bars => vertical == chart.Y.Categories is null
                ? bars.Values.Append(0)
                : bars.Places.SelectMany(place => new[] { place - bars.Width / 2, place + bars.Width / 2 }),
            Line line => vertical ? line.Y : line.X,
            Points points => vertical ? points.Y : points.X,
            Band band => vertical ? band.Lower.Concat(band.Upper) : band.X,
            Ranges ranges => vertical ? ranges.Y : ranges.Lower.Concat(ranges.Upper),
            Rule rule when rule.IsVertical != vertical => [rule.At],
            _ => [],
        };

    private void HideAxes(Plot plot)
    {
        plot.HideAxesAndGrid();
        if (LegendHeight == 0)
            plot.Layout.Frameless();
    }

    private void AddAxes(Plot plot)
    {
        Style(plot.Axes.Bottom, _x);
        Style(plot.Axes.Left, _y);
        plot.Axes.Top.FrameLineStyle.IsVisible = plot.Axes.Right.FrameLineStyle.IsVisible = false;
        plot.Axes.Right.MinimumSize = 30;
        plot.Grid.MajorLineColor = Color.FromHex("#E9ECF0");
    }

    private void Style(IAxis drawn, AxisScale scale)
    {
        drawn.Label.Text = lettering(scale.Label);
        drawn.Label.FontName = ChartFont.Name;
        drawn.Label.FontSize = 15;
        drawn.Label.Bold = false;
        drawn.Label.ForeColor = LayerPainter.Ink;
        drawn.TickLabelStyle.FontName = ChartFont.Name;
        drawn.TickLabelStyle.FontSize = 14;
        drawn.TickLabelStyle.ForeColor = LayerPainter.Ink;
        drawn.TickGenerator = new NumericManual([.. scale.Ticks.Select(tick => Tick.Major(tick.Place, lettering(tick.Text)))]);
        drawn.FrameLineStyle.Color = drawn.MajorTickStyle.Color = Color.FromHex("#7B8594");
    }
}
