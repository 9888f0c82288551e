using ScottPlot;
using ScottPlot.Plottables;

namespace Sirkit.Reports.Charts;

/// <summary>Draws each kind of layer on a plot.</summary>
/// <param name="plot">Where to draw.</param>
/// <param name="x">The horizontal scale.</param>
/// <param name="y">The vertical scale.</param>
/// <param name="hasCategories">Whether the vertical axis lists names, so that bars lie on their sides.</param>
/// <param name="lettering">Gives the text to set for a label.</param>
internal sealed class LayerPainter(Plot plot, AxisScale x, AxisScale y, bool hasCategories, Func<string, string> lettering)
{
    public static readonly Color Ink = Color.FromHex("#1C2430");

    private const float LineWidth = 2.2f;
    private const double StrongestShade = 0.24;
    private const double FaintestTile = 0.02;
    private const int MostNumberedTiles = 8;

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

    public void Add(Layer layer)
    {
        string label = layer.Label is null ? "" : lettering(layer.Label);
        switch (layer)
        {
            case Bars bars:
                AddBars(bars, label);
                break;
            case Line line:
                AddLine(line, label);
                break;
            case Points points:
                AddPoints(points, label);
                break;
            case Links links:
                AddLinks(links);
                break;
            case Band band:
                AddBand(band, label);
                break;
            case Ranges ranges:
                AddRanges(ranges, label);
                break;
            case Tiles tiles:
                AddTiles(tiles, label);
                break;
            case Areas areas:
                plot.Add.Plottable(new FilledPath(areas, ColourOf(areas.Shade)));
                break;
            case Dots dots:
                plot.Add.Plottable(new FilledPath(dots, ColourOf(dots.Shade)));
                break;
            case Words words:
                AddText(words.Text, words.X, words.Y, size: 14, Ink);
                break;
            case Box { IsRound: true } box:
                AddRoundBox(box);
                break;
            case Box box:
                AddBox(box);
                break;
            case Arrow arrow:
                AddArrow(arrow);
                break;
            case Shading shading:
                AddShading(shading, label);
                break;
            case Rule rule:
                AddRule(rule, label);
                break;
            default:
                throw new ArgumentOutOfRangeException(nameof(layer));
        }
    }

    private static Color ColourOf(int colour) =>
        colour switch
        {
            Layer.Grey => Color.FromHex("#B8C0CB"),
            Layer.Black => Ink,
            Layer.Slate => Color.FromHex("#7B8594"),
            _ => Color.FromHex(Palette[colour % Palette.Length]),
        };

    private static Color ColourOf(double? shade) =>
        shade is { } known ? new ScottPlot.Colormaps.Viridis().GetColor(0.92 * known) : Color.FromHex("#DDE1E7");

    private void AddBars(Bars bars, string label)
    {
        var scale = hasCategories ? x : y;
        double floor = scale.Places([0])[0];
        Bar Drawn(double place, double length) =>
            new()
            {
                Position = place,
                Value = length,
                ValueBase = floor,
                Size = bars.Width,
                FillColor = ColourOf(bars.Colour),
                LineWidth = 0,
                Orientation = hasCategories ? Orientation.Horizontal : Orientation.Vertical,
            };
        var drawn = plot.Add.Bars(bars.Places.Zip(scale.Places(bars.Values), Drawn).ToList());
        drawn.LegendText = label;
    }

    private void AddLine(Line line, string label)
    {
        var colour = ColourOf(line.Colour).WithAlpha(line.IsFaint ? 0.55 : 1);
        var drawn = plot.Add.ScatterLine(x.Places(line.X), y.Places(line.Y), colour);
        drawn.LineWidth = line.IsFaint ? 1 : LineWidth;
        drawn.LegendText = label;
        drawn.LinePattern = line.IsFaint ? LinePattern.Solid : Patterns[Math.Max(0, line.Colour) / 3 % Patterns.Length];
    }

    private void AddPoints(Points points, string label)
    {
        plot.Add.Plottable(new EndOfDashes());
        var colour = points.Shade is not null ? ColourOf(points.Shade) : ColourOf(points.Colour);
        var drawn = plot.Add.ScatterPoints(x.Places(points.X), y.Places(points.Y), colour);
        drawn.MarkerShape = Shapes[Math.Max(0, points.Colour) % Shapes.Length];
        drawn.MarkerSize = points.Size ?? (points.X.Length > 40 ? 5 : 9);
        drawn.LegendText = label;
    }

    private void AddLinks(Links links)
    {
        for (int end = 0; end < links.X.Length; end += 2)
        {
            var drawn = plot.Add.Line(links.X[end], links.Y[end], links.X[end + 1], links.Y[end + 1]);
            drawn.Color = ColourOf(Layer.Grey).WithAlpha(0.7);
            drawn.LineWidth = 0.7f;
        }
    }

    private void AddBand(Band band, string label)
    {
        var drawn = plot.Add.FillY(x.Places(band.X), y.Places(band.Lower), y.Places(band.Upper));
        drawn.FillColor = ColourOf(band.Colour).WithAlpha(band.IsStrong ? 0.35 : 0.2);
        drawn.LineWidth = 0;
        drawn.MarkerSize = 0;
        drawn.LegendText = label;
    }

    private void AddRanges(Ranges ranges, string label)
    {
        for (int index = 0; index < ranges.Y.Length; index++)
        {
            double[] ends = x.Places([ranges.Lower[index], ranges.Upper[index]]);
            double[] heights = [ranges.Y[index], ranges.Y[index]];
            var drawn = plot.Add.ScatterLine(ends, heights, ColourOf(ranges.Colour));
            drawn.LineWidth = LineWidth;
            drawn.LegendText = index == 0 ? label : "";
        }
    }

    private void AddTiles(Tiles tiles, string label)
    {
        plot.Legend.ManualItems.Add(new LegendItem { LabelText = label, FillColor = ColourOf(tiles.Colour) });
        foreach (var (row, values) in tiles.Values.Index())
        {
            foreach (var (column, value) in values.Index())
            {
                if (row != column && tiles.Sign * value > FaintestTile)
                    AddTile(tiles, row, column, value);
            }
        }
    }

    private void AddTile(Tiles tiles, int row, int column, double value)
    {
        const double half = 0.47;
        double strength = tiles.Sign * value;
        Coordinates[] corners =
        [
            new(column - half, row - half),
            new(column + half, row - half),
            new(column + half, row + half),
            new(column - half, row + half),
        ];
        var tile = plot.Add.Polygon(corners);
        tile.FillColor = Colors.White.MixedWith(ColourOf(tiles.Colour), strength);
        tile.LineWidth = 0;
        if (tiles.Values.Length <= MostNumberedTiles)
            AddText(Prose.Fixed(value, 2), column, row, size: 14, strength > 0.7 ? Colors.White : Ink);
    }

    private void AddBox(Box box)
    {
        var frame = plot.Add.Rectangle(box.X - box.Width / 2, box.X + box.Width / 2, box.Y - box.Height / 2, box.Y + box.Height / 2);
        frame.FillColor = Colors.White.MixedWith(ColourOf(box.Colour), 0.16);
        frame.LineColor = ColourOf(box.Colour);
        frame.LineWidth = 1.5f;
        AddText(box.Name, box.X, box.Y, size: 16, Ink);
    }

    private void AddRoundBox(Box box)
    {
        double radius = box.Height / 2;
        double reach = box.Width / 2 - radius;
        Coordinates Edge(int step, int side) =>
            new(box.X + side * (reach + radius * Math.Sin(Math.PI * step / 16)), box.Y + side * radius * Math.Cos(Math.PI * step / 16));
        var steps = Enumerable.Range(0, 17);
        var frame = plot.Add.Polygon([.. steps.Select(step => Edge(step, side: 1)), .. steps.Select(step => Edge(step, side: -1))]);
        frame.FillColor = Colors.White.MixedWith(ColourOf(box.Colour), 0.16);
        frame.LineColor = ColourOf(box.Colour);
        frame.LineWidth = 1.5f;
        AddText(box.Name, box.X, box.Y, size: 16, Ink);
    }

    private void AddArrow(Arrow arrow)
    {
        var shaft = plot.Add.ScatterLine(arrow.X, arrow.Y, ColourOf(arrow.Colour));
        shaft.LineWidth = 1.6f;
        shaft.LinePattern = Patterns[(int)arrow.Stroke];
        if (arrow.Stroke != Stroke.Solid)
            plot.Add.Plottable(new EndOfDashes());
        if (!arrow.HasHead)
            return;
        var tip = new Coordinates(arrow.X[^1], arrow.Y[^1]);
        double angle = Math.Atan2(tip.Y - arrow.Y[^2], tip.X - arrow.X[^2]);
        Coordinates Barb(double turn) => new(tip.X - 12 * Math.Cos(angle + turn), tip.Y - 12 * Math.Sin(angle + turn));
        var head = plot.Add.Polygon([tip, Barb(0.38), Barb(-0.38)]);
        head.FillColor = ColourOf(arrow.Colour);
        head.LineWidth = 0;
    }

    private void AddShading(Shading shading, string label)
    {
        double height = (y.To - y.From) / shading.Lanes;
        double top = y.To - shading.Lane * height;
        void Add(Shade shade, string legend)
        {
            var drawn = plot.Add.Rectangle(x.Place(shade.From), x.Place(shade.To), top - height, top);
            drawn.FillColor = ColourOf(shading.Colour).WithAlpha(StrongestShade * shade.Strength);
            drawn.FillStyle.AntiAlias = false;
            drawn.LineWidth = 0;
            drawn.LegendText = legend;
        }

        // One of no width puts the full strength in the legend.
        Add(new Shade(0, 0, Strength: 1), label);
        foreach (var shade in shading.Shades)
            Add(shade, legend: "");
    }

    private void AddRule(Rule rule, string label)
    {
        AxisLine drawn = rule.IsVertical ? plot.Add.VerticalLine(x.Place(rule.At)) : plot.Add.HorizontalLine(y.Place(rule.At));
        drawn.Color = Color.FromHex("#525C6B");
        drawn.LineWidth = 1;
        drawn.LinePattern = LinePattern.DenselyDashed;
        drawn.LegendText = label;
        drawn.LabelStyle.IsVisible = false;
    }

    private void AddText(string text, double across, double up, float size, Color colour)
    {
        var drawn = plot.Add.Text(lettering(text), across, up);
        drawn.LabelFontName = ChartFont.Name;
        drawn.LabelFontSize = size;
        drawn.LabelFontColor = colour;
        drawn.LabelAlignment = Alignment.MiddleCenter;
    }
}
