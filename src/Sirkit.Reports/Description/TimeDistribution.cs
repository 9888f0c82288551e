using Sirkit.Numerics;
using Sirkit.Reports.Charts;

namespace Sirkit.Reports.Description;

/// <summary>Simulated times, which were tallied in ticks of some length, shown as distributions over counts are.</summary>
internal sealed class TimeDistribution(CountDistribution ticks, double tick, double level)
{
    public double Mean => ticks.Mean * tick;

    public double StandardDeviation => ticks.StandardDeviation * tick;

    public (double Lower, double Upper) Range => (Quantile((1 - level) / 2), Quantile((1 + level) / 2));

    public (double Lower, double Upper)? MeanInterval =>
        DistributionShapes.MeanInterval(ticks, level) is var (lower, upper) ? (lower * tick, upper * tick) : null;

    public double Quantile(double probability) => Rounding.Tidy(ticks.Quantile(probability)!.Value * tick);

    /// <summary>A table from <see cref="DistributionShapes.Table"/>, with one more row.</summary>
    public TableBlock AddedTo(TableBlock table, string name)
    {
        string[] row =
        [
            name,
            Prose.Number(Mean, 4),
            MeanInterval is var (lower, upper) ? $"{Prose.Number(lower, 4)} to {Prose.Number(upper, 4)}" : EstimateBlocks.None,
            Prose.Number(StandardDeviation),
            Prose.Number(Quantile(0.5)),
            $"{Prose.Number(Range.Lower)} to {Prose.Number(Range.Upper)}",
        ];
        return table with { Rows = [.. table.Rows, row] };
    }

    public Chart Chart(Axis time)
    {
        var (first, width, shares) = ticks.Coarsened(60);
        return new Chart(
            time,
            new Axis("Probability (square-root scale)") { Scale = Scale.SquareRoot, Least = 0 },
            [
                new Bars(
                    "Simulated",
                    [.. shares.Select((_, bar) => (first + bar * width + (width - 1) / 2.0) * tick)],
                    shares,
                    Layer.Grey,
                    width * tick * (shares.Length > 40 ? 1.05 : 0.8)
                ),
            ]
        );
    }
}
