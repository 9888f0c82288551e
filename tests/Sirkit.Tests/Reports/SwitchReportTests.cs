using Sirkit.Compartments;
using Sirkit.Compartments.Engines;
using Sirkit.Numerics;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Compartments;
using Sirkit.Reports.Description;
using Sirkit.Results;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Reports;

public sealed class SwitchReportTests
{
    [Fact]
    public void Spells_RunFromFlipToFlip()
    {
        var model = CompartmentModel.Parse("compartment X = 1\nswitch a on X > 0 off X < 0\nswitch b on X > 5 off X < 0");
        Flip[] flips = [new(1.5, 1, IsOn: false), new(2, 2, IsOn: true), new(2, 2, IsOn: false), new(3.25, 1, IsOn: true)];
        var switches = SwitchSpells.Of(model.Checked, model.Values.Initial(), flips, end: 4);
        Assert.Equal([new Interval(0, 1.5), new Interval(3.25, 4)], switches[0].Spells);
        Assert.Equal([2.25, 0], switches.Select(each => each.TimeOn));
        var shading = (Shading)Assert.Single(SwitchShapes.Shading(switches));
        Assert.Equal([new Shade(0, 1.5, 1), new Shade(3.25, 4, 1)], shading.Shades);
    }

    [Fact]
    public void ManyRuns_AreShadedByTheirShare()
    {
        var shares = new SwitchShares("a", [0, 1, 2, 3, 4], [0, 0.5, 0.51, 1, 0]);
        Expect.Near(2.01, shares.TimeOn, 1e-12);
        var shading = (Shading)Assert.Single(SwitchShapes.Shading([shares]));
        Assert.Equal([new Shade(0.5, 2.5, 0.5), new Shade(2.5, 3.5, 1)], shading.Shades);
    }

    [Fact]
    public void Diagram_HasEveryEnd_AndNoSwitchOrMemory()
    {
        var model = CompartmentModel.Parse(
            """
            compartment F = 5, M = 5, Pairs = 0
            variable W = 0 changes @ Pairs - W
            switch crowded on Pairs > 3 off Pairs < 1
            F + M -> Pairs @ F * M * W
            when Pairs > 4: Pairs -> F moves 1
            """
        );
        var layers = FlowDiagram.Of(model.Checked).OfType<ChartBlock>().Single().Chart().Layers;
        Assert.Equal(["F", "M", "Pairs", "W"], layers.OfType<Box>().Select(box => box.Name).Order());
        Assert.Equal("W", layers.OfType<Box>().Single(box => box.IsRound).Name);
        var arrows = layers.OfType<Arrow>().ToLookup(arrow => arrow.Stroke, arrow => arrow.HasHead);
        Assert.Equal([false, false, true], arrows[Stroke.Solid]);
        Assert.Single(arrows[Stroke.Dashed]);
        Assert.Equal(2, arrows[Stroke.Dotted].Count());
    }
}
