using ScottPlot;

namespace Sirkit.Reports.Charts;

/// <summary>ScottPlot leaves a line's dashes on the paint that it reuses, and Skia then complains on standard error of each dot drawn with it.</summary>
internal sealed class EndOfDashes : IPlottable
{
    public bool IsVisible { get; set; } = true;

    public IAxes Axes { get; set; } = new Axes();

    public IEnumerable<LegendItem> LegendItems => [];

    public AxisLimits GetAxisLimits() => AxisLimits.NoLimits;

    public void Render(RenderPack rp) => rp.Paint.SKPathEffect = null!;
}
