using ScottPlot;
using SkiaSharp;

namespace Sirkit.Reports.Charts;

/// <summary>Many shapes of one colour, drawn as one path. A plottable for each would make a map slow to draw, and its SVG large.</summary>
internal sealed class FilledPath(Layer layer, Color colour) : IPlottable
{
    // It hides the seams between neighbouring areas.
    private const float Overlap = 0.5f;

    public bool IsVisible { get; set; } = true;

    public IAxes Axes { get; set; } = new Axes();

    public IEnumerable<LegendItem> LegendItems => [];

    public AxisLimits GetAxisLimits() => AxisLimits.NoLimits;

    public void Render(RenderPack rp)
    {
        using var path = new SKPath { FillType = SKPathFillType.EvenOdd };
        using var paint = new SKPaint
        {
            Color = colour.ToSKColor(),
            IsAntialias = true,
            StrokeWidth = Overlap,
            StrokeJoin = SKStrokeJoin.Round,
        };
        if (layer is Dots dots)
        {
            // A line of no length with round ends is the shortest way to write a dot.
            paint.StrokeCap = SKStrokeCap.Round;
            paint.StrokeWidth = (float)(2 * dots.Radius);
            foreach (var centre in dots.Centres.Select(PixelOf))
                path.AddPoly([centre, centre + new SKPoint(0.01f, 0)], close: false);
        }
        else
        {
            foreach (var ring in ((Areas)layer).Rings)
                path.AddPoly(Array.ConvertAll(ring, PixelOf));
            rp.Canvas.DrawPath(path, paint);
        }
        paint.Style = SKPaintStyle.Stroke;
        rp.Canvas.DrawPath(path, paint);
    }

    private SKPoint PixelOf((double X, double Y) point) =>
        new(MathF.Round(Axes.GetPixelX(point.X), 1), MathF.Round(Axes.GetPixelY(point.Y), 1));
}
