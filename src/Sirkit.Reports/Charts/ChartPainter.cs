using ScottPlot;
using ScottPlot.TickGenerators;

namespace Sirkit.Reports.Charts;

/// <summary>Turns a chart's description into a plot.</summary>
/// <param name="chart">What to draw.</param>
/// <param name="lettering">Gives the text to set for a label.</param>
internal sealed class ChartPainter(Chart chart, Func<string, string> lettering)
{
    public const int Width = 600;

    // Okabe and Ito's colours, which colour-blind readers can tell apart. Dashes and marker shapes differ too, for print in grey.
    private static readonly string[] Palette = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#8C7A00"];
    private static readonly MarkerShape[] Shapes =
    [
        MarkerShape.FilledCircle,
        MarkerShape.FilledDiamond,
        MarkerShape.FilledTriangleUp,
        MarkerShape.FilledSquare,
    ];
    private static readonly LinePattern[] Patterns = [LinePattern.Solid, LinePattern.DenselyDashed, LinePattern.Dotted];
    private static readonly Color Ink = Color.FromHex("#1C2430");

    private readonly AxisScale _x = new(
        chart.X,
        chart.Layers.SelectMany(layer => Extent(chart, layer, vertical: false)),
        isVertical: false
    );
    private readonly AxisScale _y = new(chart.Y, chart.Layers.SelectMany(layer => Extent(chart, layer, vertical: true)), isVertical: true);

    public int Height =>
        (chart.DiagramHeight ?? (chart.Y.Categories is { } rows ? 80 + Math.Max(100, (rows.Count > 12 ? 21 : 30) * rows.Count) : 350))
        + LegendHeight;

    private int LegendHeight =>
        chart.Layers.Sum(layer => layer.Label is null ? 0 : 50 + 8 * layer.Label.Length) is > 0 and var length
            ? 16 + 24 * (1 + length / 480)
            : 0;

    public Plot Paint()
    {
        var plot = new Plot();
        foreach (var layer in chart.Layers)
            Add(plot, layer);
        plot.Axes.SetLimits(_x.From, _x.To, _y.From, _y.To);
        if (chart.DiagramHeight is not null)
        {
            plot.HideAxesAndGrid();
            if (LegendHeight == 0)
                plot.Layout.Frameless();
        }
        else
        {
            AddAxes(plot);
        }
        if (LegendHeight == 0)
        {
            plot.HideLegend();
            return plot;
        }
        plot.ShowLegend(Edge.Bottom);
        var legend = plot.Legend;
        legend.FontName = ChartFont.Name;
        legend.FontSize = 14;
        legend.FontColor = Ink;
        legend.Orientation = Orientation.Horizontal;
        legend.OutlineWidth = 0;
        legend.ShadowColor = Colors.Transparent;
        legend.TightHorizontalWrapping = true;
        legend.InterItemPadding = new PixelPadding(0, 16, 3, 3);
        return plot;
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

    private static Color ColourOf(int colour) =>
        colour switch
        {
            Layer.Grey => Color.FromHex("#B8C0CB"),
            Layer.Black => Ink,
            _ => Color.FromHex(Palette[colour % Palette.Length]),
        };

    private void AddAxes(Plot plot)
    {
        Style(plot.Axes.Bottom, chart.X, _x);
        Style(plot.Axes.Left, chart.Y, _y);
        plot.Axes.Top.FrameLineStyle.IsVisible = plot.Axes.Right.FrameLineStyle.IsVisible = false;
        plot.Axes.Right.MinimumSize = 30;
        plot.Grid.MajorLineColor = Color.FromHex("#E9ECF0");
    }

    private void Style(IAxis drawn, Axis axis, AxisScale scale)
    {
        drawn.Label.Text = lettering(axis.Label);
        drawn.Label.FontName = ChartFont.Name;
        drawn.Label.FontSize = 15;
        drawn.Label.Bold = false;
        drawn.Label.ForeColor = Ink;
        drawn.TickLabelStyle.FontName = ChartFont.Name;
        drawn.TickLabelStyle.FontSize = 14;
        drawn.TickLabelStyle.ForeColor = Ink;
        drawn.TickGenerator = new NumericManual([.. scale.Ticks.Select(tick => Tick.Major(tick.Place, lettering(tick.Text)))]);
        drawn.FrameLineStyle.Color = drawn.MajorTickStyle.Color = Color.FromHex("#7B8594");
    }

    private void Add(Plot plot, Layer layer)
    {
        string label = layer.Label is null ? "" : lettering(layer.Label);
        switch (layer)
        {
            case Bars bars:
                bool lying = chart.Y.Categories is not null;
                double[] lengths = (lying ? _x : _y).Places(bars.Values);
                var drawnBars = plot.Add.Bars(
                    bars.Places.Select(
                            (place, index) =>
                                new Bar
                                {
                                    Position = place,
                                    Value = lengths[index],
                                    ValueBase = (lying ? _x : _y).Places([0])[0],
                                    Size = bars.Width,
                                    FillColor = ColourOf(bars.Colour),
                                    LineWidth = 0,
                                    Orientation = lying ? Orientation.Horizontal : Orientation.Vertical,
                                }
                        )
                        .ToList()
                );
                drawnBars.LegendText = label;
                break;
            case Line line:
                var drawnLine = plot.Add.ScatterLine(
                    _x.Places(line.X),
                    _y.Places(line.Y),
                    ColourOf(line.Colour).WithAlpha(line.IsFaint ? 0.55 : 1)
                );
                drawnLine.LineWidth = line.IsFaint ? 1 : 2.2f;
                drawnLine.LegendText = label;
                drawnLine.LinePattern = line.IsFaint ? LinePattern.Solid : Patterns[Math.Max(0, line.Colour) / 3 % Patterns.Length];
                break;
            case Points points:
                plot.Add.Plottable(new EndOfDashes());
                var drawnPoints = plot.Add.ScatterPoints(
                    _x.Places(points.X),
                    _y.Places(points.Y),
                    points.Shade is { } shade ? new ScottPlot.Colormaps.Viridis().GetColor(0.92 * shade) : ColourOf(points.Colour)
                );
                drawnPoints.MarkerShape = Shapes[Math.Max(0, points.Colour) % Shapes.Length];
                drawnPoints.MarkerSize = points.Size ?? (points.X.Length > 40 ? 5 : 9);
                drawnPoints.LegendText = label;
                break;
            case Links links:
                for (int end = 0; end < links.X.Length; end += 2)
                {
                    var link = plot.Add.Line(links.X[end], links.Y[end], links.X[end + 1], links.Y[end + 1]);
                    link.Color = ColourOf(Layer.Grey).WithAlpha(0.7);
                    link.LineWidth = 0.7f;
                }
                break;
            case Band band:
                var drawnBand = plot.Add.FillY(_x.Places(band.X), _y.Places(band.Lower), _y.Places(band.Upper));
                drawnBand.FillColor = ColourOf(band.Colour).WithAlpha(0.2);
                drawnBand.LineWidth = 0;
                drawnBand.MarkerSize = 0;
                drawnBand.LegendText = label;
                break;
            case Ranges ranges:
                for (int index = 0; index < ranges.Y.Length; index++)
                {
                    double[] ends = _x.Places([ranges.Lower[index], ranges.Upper[index]]);
                    double[] heights = [ranges.Y[index], ranges.Y[index]];
                    var range = plot.Add.ScatterLine(ends, heights, ColourOf(ranges.Colour));
                    range.LineWidth = 2.2f;
                    range.LegendText = index == 0 ? label : "";
                }
                break;
            case Tiles tiles:
                plot.Legend.ManualItems.Add(new LegendItem { LabelText = label, FillColor = ColourOf(tiles.Colour) });
                foreach (
                    var (row, column, value) in tiles.Values.SelectMany(
                        (own, row) => own.Select((value, column) => (row, column, tiles.Sign * value))
                    )
                )
                {
                    if (!(value > 0.02) || row == column)
                        continue;
                    var tile = plot.Add.Polygon([
                        new Coordinates(column - 0.47, row - 0.47),
                        new(column + 0.47, row - 0.47),
                        new(column + 0.47, row + 0.47),
                        new(column - 0.47, row + 0.47),
                    ]);
                    tile.FillColor = Colors.White.MixedWith(ColourOf(tiles.Colour), value);
                    tile.LineWidth = 0;
                    if (tiles.Values.Length > 8)
                        continue;
                    var number = plot.Add.Text(lettering(Prose.Fixed(tiles.Sign * value, 2)), column, row);
                    number.LabelFontName = ChartFont.Name;
                    number.LabelFontSize = 14;
                    number.LabelAlignment = Alignment.MiddleCenter;
                    number.LabelFontColor = value > 0.7 ? Colors.White : Ink;
                }
                break;
            case Box box:
                var frame = plot.Add.Rectangle(
                    box.X - box.Width / 2,
                    box.X + box.Width / 2,
                    box.Y - box.Height / 2,
                    box.Y + box.Height / 2
                );
                frame.FillColor = Colors.White.MixedWith(ColourOf(box.Colour), 0.16);
                frame.LineColor = ColourOf(box.Colour);
                frame.LineWidth = 1.5f;
                var name = plot.Add.Text(lettering(box.Name), box.X, box.Y);
                name.LabelFontName = ChartFont.Name;
                name.LabelFontSize = 16;
                name.LabelFontColor = Ink;
                name.LabelAlignment = Alignment.MiddleCenter;
                break;
            case Arrow arrow:
                plot.Add.ScatterLine(arrow.X, arrow.Y, ColourOf(arrow.Colour)).LineWidth = 1.6f;
                double angle = Math.Atan2(arrow.Y[^1] - arrow.Y[^2], arrow.X[^1] - arrow.X[^2]);
                Coordinates Barb(double turn) => new(arrow.X[^1] - 12 * Math.Cos(angle + turn), arrow.Y[^1] - 12 * Math.Sin(angle + turn));
                var head = plot.Add.Polygon([new Coordinates(arrow.X[^1], arrow.Y[^1]), Barb(0.38), Barb(-0.38)]);
                head.FillColor = ColourOf(arrow.Colour);
                head.LineWidth = 0;
                break;
            case Rule rule:
                ScottPlot.Plottables.AxisLine drawnRule = rule.IsVertical
                    ? plot.Add.VerticalLine(_x.Place(rule.At))
                    : plot.Add.HorizontalLine(_y.Place(rule.At));
                drawnRule.Color = Color.FromHex("#525C6B");
                drawnRule.LineWidth = 1;
                drawnRule.LinePattern = LinePattern.DenselyDashed;
                drawnRule.LegendText = label;
                drawnRule.LabelStyle.IsVisible = false;
                break;
        }
    }
}
