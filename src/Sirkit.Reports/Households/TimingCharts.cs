using Sirkit.Households.Timing;
using Sirkit.Reports.Charts;

namespace Sirkit.Reports.Households;

internal static class TimingCharts
{
    public static Chart Gaps(TimingFit fit)
    {
        var (bars, curve, scale) = Histogram([
            .. fit.Study.Pairs.Where(pair => pair.Gap is not null).Select(pair => (pair.Gap!.Value, pair.Households)),
        ]);
        var (both, secondary) = fit.GapDensities(curve);
        List<Layer> layers =
        [
            bars,
            new Line("Fitted: one infected the other", curve, [.. secondary.Select(density => density * scale)], 0),
        ];
        if (both.Any(density => density > 0))
            layers.Add(new Line("Fitted: both primary", curve, [.. both.Select(density => density * scale)], 1));
        return new Chart(new Axis("Interval between the cases"), new Axis("Households") { Least = 0, IsWhole = true }, layers);
    }

    public static Chart Periods(InfectiousPeriods periods)
    {
        var (bars, curve, scale) = Histogram(periods.Lengths);
        double[] heights = [.. curve.Select(length => periods.Count * scale * Math.Exp(periods.Law!.LogDensity(length)))];
        return new Chart(
            new Axis("Infectious period"),
            new Axis("Cases") { Least = 0, IsWhole = true },
            [bars, new Line($"Fitted: {Prose.Hyphenated(periods.Shape!)}", curve, heights, 0)]
        );
    }

    // Whole numbers stand in the middle of their bars, so that rounding does not seem to shift them. The scale turns a density into a bar's height.
    private static (Bars Bars, double[] Curve, double Scale) Histogram(IReadOnlyList<(double Value, long Count)> values)
    {
        bool whole = values.All(each => double.IsInteger(each.Value));
        double least = Math.Min(0, values.Min(each => each.Value));
        double most = values.Max(each => each.Value);
        double rough = (most - least) / Math.Clamp(2 * Math.Sqrt(values.Sum(each => each.Count)), 8, 40);
        double width = Math.Max(whole ? 1 : 0, AxisScale.RoundStep(rough));
        double origin = width * Math.Floor(least / width) - (whole ? 0.5 : 0);
        var counts = new double[(int)((most - origin) / width) + 1];
        foreach (var (value, count) in values)
            counts[(int)((value - origin) / width)] += count;
        return (
            new Bars("Observed", [.. counts.Select((_, bin) => origin + (bin + 0.5) * width)], counts, Layer.Grey, 0.92 * width),
            [.. Enumerable.Range(0, 240).Select(step => least + (step + 0.5) * (most + width - least) / 240)],
            width
        );
    }
}
