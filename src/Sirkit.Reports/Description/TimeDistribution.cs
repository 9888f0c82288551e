using System.Text.Json.Nodes;
using Sirkit.Numerics;
using Sirkit.Reports.Charts;
using static Sirkit.Reports.Description.JsonShapes;

namespace Sirkit.Reports.Description;

/// <summary>Simulated times, which were tallied in ticks of some length, shown as distributions over counts are.</summary>
internal sealed class TimeDistribution(CountDistribution ticks, double tick, double level)
{
    private (double Lower, double Upper)? MeanInterval =>
        DistributionShapes.MeanInterval(ticks, level) is var (lower, upper) ? (lower * tick, upper * tick) : null;

    public double Quantile(double probability) => Rounding.Tidy(ticks.Quantile(probability)!.Value * tick);

    public JsonObject Json() =>
        new()
        {
            ["mean"] = ticks.Mean * tick,
            ["sd"] = Number(ticks.StandardDeviation * tick),
            ["median"] = Quantile(0.5),
            ["lower"] = Quantile((1 - level) / 2),
            ["upper"] = Quantile((1 + level) / 2),
            ["mean_lower"] = Number(MeanInterval?.Lower),
            ["mean_upper"] = Number(MeanInterval?.Upper),
        };

    /// <summary>A table from <see cref="DistributionShapes.Table"/>, with one more row.</summary>
    public TableBlock AddedTo(TableBlock table, string name)
    {
        string[] row =
        [
            name,
            Prose.Number(ticks.Mean * tick, 4),
            MeanInterval is var (lower, upper) ? $"{Prose.Number(lower, 4)} to {Prose.Number(upper, 4)}" : EstimateBlocks.None,
            Prose.Number(ticks.StandardDeviation * tick),
            Prose.Number(Quantile(0.5)),
            $"{Prose.Number(Quantile((1 - level) / 2))} to {Prose.Number(Quantile((1 + level) / 2))}",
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
