using Sirkit.Numerics;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Json;

/// <summary>A distribution over counts.</summary>
internal sealed class DistributionJson(CountDistribution counts, double level, bool withProbabilities = true)
{
    public double Mean => counts.Mean;

    public double Sd => counts.StandardDeviation;

    public long? Median => counts.Quantile(0.5);

    public long? Lower => counts.Range(level).Lower;

    public long? Upper => counts.Range(level).Upper;

    [Inline]
    public MeanIntervalJson? MeanInterval => counts.Runs is null ? null : new(DistributionShapes.MeanInterval(counts, level));

    [Inline]
    public ProbabilitiesJson? Probabilities => withProbabilities ? new(counts) : null;
}

/// <summary>The confidence interval of a simulated mean.</summary>
internal sealed class MeanIntervalJson((double Lower, double Upper)? interval)
{
    public double? MeanLower => interval?.Lower;

    public double? MeanUpper => interval?.Upper;
}

internal sealed class ProbabilitiesJson(CountDistribution counts)
{
    private const int LongestList = 2_000_000;

    public double[]? Probabilities => IsListed && counts.Shares.Length > 0 ? [.. new double[counts.First], .. counts.Shares] : null;

    [OmitNull]
    public BinsJson? Bins => IsListed ? null : new(counts.First, counts.BinWidth, [.. counts.Shares]);

    [OmitNull]
    public double? Beyond => counts.Beyond > 0 ? counts.Beyond : null;

    private bool IsListed => counts.BinWidth == 1 && counts.Last < LongestList;
}

internal sealed record BinsJson(long First, long Width, double[] Probabilities);

internal sealed class OutbreakSplitJson(OutbreakSplit split)
{
    public long Threshold => split.Threshold;

    public OutbreakKindJson Minor => new(split.MinorChance, split.MinorMean);

    public OutbreakKindJson Major => new(split.MajorChance, split.MajorMean);

    public static OutbreakSplitJson? Of(OutbreakSplit? split) => split is null ? null : new(split);
}

internal sealed record OutbreakKindJson(double Probability, double Mean);

internal sealed class TimeDistributionJson(TimeDistribution times, double[]? byOutput = null)
{
    public double Mean => times.Mean;

    public double Sd => times.StandardDeviation;

    public double Median => times.Quantile(0.5);

    public double Lower => times.Range.Lower;

    public double Upper => times.Range.Upper;

    [Inline]
    public MeanIntervalJson MeanInterval => new(times.MeanInterval);

    [OmitNull]
    public double[]? Probabilities => byOutput;
}
