using Sirkit.Numerics;
using Sirkit.Reports.Charts;

namespace Sirkit.Reports.Description;

/// <summary>A simulated number of people that need not be whole, reduced to what is shown of it.</summary>
internal sealed class AmountShape(RealDistribution amounts, long runs, double level)
{
    private const int MostBars = 40;

    private readonly Bars _bars = BarsOf(amounts);

    public double Mean { get; } = amounts.Mean;

    public double Sd { get; } = amounts.StandardDeviation;

    public double Median { get; } = amounts.Quantile(0.5);

    public double Lower { get; } = amounts.Quantile((1 - level) / 2);

    public double Upper { get; } = amounts.Quantile((1 + level) / 2);

    /// <summary>Null for a single run.</summary>
    public (double Lower, double Upper)? MeanInterval => DistributionShapes.MeanInterval(Mean, Sd, runs, level);

    public string RangeText => $"{Text(Lower)} to {Text(Upper)}";

    public static string Text(double amount) => Prose.Number(amount, 4);

    /// <summary>For a table from <see cref="DistributionShapes.SimulatedTable"/>.</summary>
    public string[] Row(string name)
    {
        string interval = MeanInterval is var (lower, upper) ? $"{Text(lower)} to {Text(upper)}" : EstimateBlocks.None;
        return [name, Text(Mean), interval, Prose.Number(Sd), Text(Median), RangeText];
    }

    public Chart Chart(string axis) =>
        new(new Axis(axis), new Axis("Probability (square-root scale)") { Scale = Scale.SquareRoot, Least = 0 }, [_bars]);

    private static Bars BarsOf(RealDistribution amounts)
    {
        var (first, width, shares) = amounts.Coarsened(MostBars);
        return new Bars("Simulated", [.. shares.Select((_, bar) => first + (bar + 0.5) * width)], shares, Layer.Grey, 0.9 * width);
    }
}
