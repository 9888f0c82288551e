using Sirkit.Estimation;
using Sirkit.Numerics;
using Sirkit.Reports.Charts;

namespace Sirkit.Reports.Description;

/// <summary>Distributions over counts as every command shows them, keeping the interval for a mean apart from the range of one outbreak.</summary>
internal static class DistributionShapes
{
    private const int MostBars = 125;

    /// <summary>mean ± z sd/√n; null for an exact distribution or a single run.</summary>
    public static (double Lower, double Upper)? MeanInterval(CountDistribution counts, double level) =>
        MeanInterval(counts.Mean, counts.StandardDeviation, counts.Runs ?? 0, level);

    /// <summary>The same for any number that cannot be negative.</summary>
    public static (double Lower, double Upper)? MeanInterval(double mean, double deviation, long runs, double level)
    {
        if (runs < 2)
            return null;
        double margin = ChiSquare.NormalQuantile(level) * deviation / Math.Sqrt(runs);
        return (Math.Max(0, mean - margin), mean + margin);
    }

    public static string MeanText(CountDistribution counts, double level) => Precise(counts.Mean, counts, level);

    public static string MeanIntervalText(CountDistribution counts, double level) =>
        MeanInterval(counts, level) is var (lower, upper)
            ? $"{Precise(lower, counts, level)} to {Precise(upper, counts, level)}"
            : EstimateBlocks.None;

    public static string RangeText(CountDistribution counts, double level)
    {
        var (lower, upper) = counts.Range(level);
        return lower is null ? QuantileText(counts, lower) : $"{QuantileText(counts, lower)} to {QuantileText(counts, upper)}";
    }

    /// <summary>Given a time, it is for sizes by then, which say nothing of what happens later.</summary>
    public static string Finding(OutbreakSplit split, string? by = null) =>
        by is not null
            ? $"By {by}, {Prose.Percent(split.MajorChance)} of the runs have taken off, with {Prose.Number(split.MajorMean)} cases so far on average. The others have {Prose.Count(split.MinorLimit, "case")} or fewer so far."
            : $"The outbreak takes off with a chance of {Prose.Percent(split.MajorChance)}, and then has {Prose.Number(split.MajorMean)} cases on average. "
                + $"Otherwise it stays minor, at {Prose.Count(split.MinorLimit, "case")} or fewer{(double.IsNaN(split.MinorMean) ? "" : $" ({Prose.Number(split.MinorMean)} on average)")}.";

    public static TableBlock Table(double level, params (string Name, CountDistribution Counts)[] rows)
    {
        string[] Row(string name, CountDistribution counts) =>
            [
                name,
                MeanText(counts, level),
                MeanIntervalText(counts, level),
                Prose.Number(counts.StandardDeviation),
                QuantileText(counts, counts.Quantile(0.5)),
                RangeText(counts, level),
            ];
        var table = SimulatedTable(level, [.. rows.Select(row => Row(row.Name, row.Counts))]);
        if (rows[0].Counts.Runs is not null)
            return table;
        return table.Without(column: 2) with { Note = "The last column is the range of one outbreak, between its quantiles." };
    }

    /// <summary>Each row has a name, the mean, its interval, the deviation, the median and the range.</summary>
    public static TableBlock SimulatedTable(double level, params string[][] rows) =>
        new(["", "Mean", $"{Prose.Level(level)} CI of the mean", "SD", "Median", $"{Prose.Level(level)} of outbreaks"], rows)
        {
            Note =
                "The CI says how well the runs have pinned down the mean, and narrows with more runs. The last column is the range of one outbreak, and does not.",
        };

    /// <summary>Rows of quantity, value and probability. A bin stands under its least value.</summary>
    public static IEnumerable<object?[]> TidyRows(string quantity, CountDistribution counts) =>
        Enumerable
            .Range(0, counts.Shares.Length)
            .Select(bin => new object?[] { quantity, counts.First + bin * counts.BinWidth, counts.Shares[bin] });

    /// <summary>A histogram on a square-root scale, so that a tall first bar does not flatten the rest, with the exact distribution over it if given.</summary>
    public static Chart Chart(string axis, CountDistribution counts, CountDistribution? exact = null, OutbreakSplit? split = null)
    {
        long last = Math.Max(counts.Quantile(1 - 1e-5) ?? counts.Last, split?.Threshold ?? 0);
        long first = Math.Min(counts.Quantile(1e-7) ?? counts.First, last);
        first -= (first - counts.First) % counts.BinWidth;
        long width = counts.BinWidth * ((last - first) / counts.BinWidth / MostBars + 1);
        double[] places =
        [
            .. Enumerable.Range(0, (int)((last - first) / width) + 1).Select(bar => first + bar * width + (width - 1) / 2.0),
        ];
        double[] Heights(CountDistribution of)
        {
            var heights = new double[places.Length];
            for (int bin = 0; bin < of.Shares.Length; bin++)
            {
                if (of.First + bin * of.BinWidth - first is >= 0 and var offset && offset / width < heights.Length)
                    heights[offset / width] += of.Shares[bin];
            }
            return heights;
        }

        List<Layer> layers =
        [
            new Bars(
                counts.Runs is null ? null : "Simulated",
                places,
                Heights(counts),
                counts.Runs is null ? 0 : Layer.Grey,
                width * (places.Length > 40 ? 1.05 : 0.8)
            ),
        ];
        if (exact is not null)
            layers.Add(places.Length > 30 ? new Line("Exact", places, Heights(exact), 1) : new Points("Exact", places, Heights(exact), 1));
        if (split is not null)
            layers.Add(new Rule("Minor | major", split.Threshold + 0.5, IsVertical: true));
        return new Chart(
            new Axis(width == 1 ? axis : $"{axis}, in steps of {Prose.Count(width)}") { IsWhole = true },
            new Axis("Probability (square-root scale)") { Scale = Scale.SquareRoot, Least = 0 },
            layers
        );
    }

    private static string QuantileText(CountDistribution counts, long? quantile)
    {
        if (quantile is { } known)
            return Prose.Count(known);
        return counts.Shares.Length > 0 ? $"over {Prose.Count(counts.Last)}" : EstimateBlocks.None;
    }

    // A simulated mean is shown to the digits that its interval supports.
    private static string Precise(double value, CountDistribution counts, double level) =>
        MeanInterval(counts, level) is var (lower, upper) && upper > lower
            ? Prose.Fixed(value, Math.Clamp(1 - (int)Math.Floor(Math.Log10(upper - lower)), 0, 6))
            : Prose.Number(value, 4);
}
