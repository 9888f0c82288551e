using Sirkit.Chains;
using Sirkit.Reports.Description;
using Sirkit.Reports.Json;
using Sirkit.Reports.Sweeps;
using Sirkit.Results;

namespace Sirkit.Reports.Chains;

/// <summary>The summaries that a sweep keeps of one outbreak, without its distributions.</summary>
internal sealed class ChainPoint(ChainOutcome outcome) : ISweptResult
{
    public static string[] TidyHeaders =>
        [
            "lambda",
            "mean",
            "mean_lower",
            "mean_upper",
            "sd",
            "median",
            "lower",
            "upper",
            "major_probability",
            "major_mean",
            "duration_mean",
        ];

    public ChainEpidemic Epidemic { get; } = outcome.Epidemic;

    public string Title { get; } = ChainReport.Title(outcome);

    public long? Seed { get; } = outcome.Seed;

    public double MeanSize { get; } = outcome.FinalSize.Mean;

    public double MajorChance { get; } = outcome.Split?.MajorChance ?? double.NaN;

    public bool IsSupercritical { get; } = outcome.Regime == "supercritical";

    public IReadOnlyList<string> Warnings { get; } = [.. ChainReport.Warnings(outcome)];

    public StoredJson<ChainSummaryJson> Json { get; } =
        new StoredJson<ChainSummaryJson>(new ChainSummaryJson(outcome, withProbabilities: false)).Detached();

    public IReadOnlyList<(string Header, string Cell)> Columns { get; } = [.. ColumnsOf(outcome)];

    public IEnumerable<(string Key, double Value)> Measures =>
        [("lambda", Epidemic.Lambda), ("mean", MeanSize), ("major_probability", MajorChance)];

    public IEnumerable<object?[]> TidyRows { get; } = [TidyRow(outcome)];

    private static IEnumerable<(string Header, string Cell)> ColumnsOf(ChainOutcome outcome)
    {
        var sizes = outcome.FinalSize;
        string level = Prose.Level(outcome.Level);
        yield return ("Lambda", Prose.Number(outcome.Epidemic.Lambda));
        yield return ("Mean size", DistributionShapes.MeanText(sizes, outcome.Level));
        if (outcome.Seed is not null)
            yield return ($"{level} CI of the mean", DistributionShapes.MeanIntervalText(sizes, outcome.Level));
        yield return ($"{level} of outbreaks", DistributionShapes.RangeText(sizes, outcome.Level));
        yield return ("Major", outcome.Split is { } split ? Prose.Percent(split.MajorChance) : EstimateBlocks.None);
    }

    private static object?[] TidyRow(ChainOutcome outcome)
    {
        var sizes = outcome.FinalSize;
        var interval = DistributionShapes.MeanInterval(sizes, outcome.Level);
        var range = sizes.Range(outcome.Level);
        return
        [
            outcome.Epidemic.Lambda,
            sizes.Mean,
            interval?.Lower,
            interval?.Upper,
            sizes.StandardDeviation,
            sizes.Quantile(0.5),
            range.Lower,
            range.Upper,
            outcome.Split?.MajorChance,
            outcome.Split?.MajorMean,
            outcome.Result?.Duration.Mean,
        ];
    }
}
