using Sirkit.Networks;
using Sirkit.Numerics;
using Sirkit.Reports.Json;
using Sirkit.Results;

namespace Sirkit.Reports.Networks;

/// <summary>What theory gives for one setting. A sweep's points leave the lists out.</summary>
internal sealed class TheoryJson(NetworkAnalysis analysis, bool withLists)
{
    [Inline]
    public TransmissionJson Transmission => new(analysis.Theory.Transmission, analysis.Theory.Immunization);

    public double R0 => analysis.Theory.R0;

    public double CriticalTransmissibility => analysis.Theory.CriticalTransmissibility;

    public bool Effective => analysis.Theory.Immunization.Share > 0;

    public double EpidemicProbability => analysis.Probability;

    public double EpidemicSize => analysis.Size;

    public CriticalImmunizationJson CriticalImmunization => new(analysis.Critical.AtRandom, analysis.Critical.ByDegree);

    public SmallOutbreakJson SmallOutbreak =>
        new(analysis.Small.Chance, analysis.Small.Mean, analysis.Small.Sd, withLists ? new(analysis) : null);

    public TrialJson? Simulation => analysis.Trial is { } trial ? new(trial, analysis.Level) : null;

    [Inline]
    public TheoryListsJson? Lists => withLists ? new(analysis) : null;
}

internal sealed record CriticalImmunizationJson(double Random, double Degree);

internal sealed record SmallOutbreakJson(double Probability, double Mean, double Sd, [property: Inline] SmallSizesJson? Sizes);

internal sealed class SmallSizesJson(NetworkAnalysis analysis)
{
    private readonly CountDistribution? _givenSmall = GivenSmall(analysis);

    public long? Median => _givenSmall?.Quantile(0.5);

    public long? Lower => _givenSmall?.Range(analysis.Level).Lower;

    public long? Upper => _givenSmall?.Range(analysis.Level).Upper;

    public double[] Probabilities => analysis.SmallSizes;

    public double Beyond => Math.Max(0, analysis.Small.Chance - analysis.SmallSizes.Sum());

    private static CountDistribution? GivenSmall(NetworkAnalysis analysis)
    {
        var (chance, mean, sd) = analysis.Small;
        return chance > 0 ? new([.. analysis.SmallSizes.Select(share => share / chance)], 0, 1, mean, sd) { Beyond = 1 } : null;
    }
}

internal sealed class TrialJson(NetworkTrial trial, double level)
{
    public long? Runs => trial.Sizes.Runs;

    public double? EpidemicProbability => trial.Probability;

    public double? EpidemicSize => trial.Size;

    public DistributionJson FinalSize => new(trial.Sizes, level, withProbabilities: false);
}

internal sealed class TheoryListsJson(NetworkAnalysis analysis)
{
    public double Level => analysis.Level;

    public double GiantComponent => analysis.Whole.EpidemicSize;

    public double[] Neighbours => analysis.Neighbours;

    public ChancesJson Extinction => new(analysis.Extinction);

    public MeasuredJson? Measured =>
        analysis.Real?.Shape is { } shape ? new(shape.LargestComponent, shape.Clustering, shape.Neighbours) : null;
}

internal sealed record MeasuredJson(double GiantComponent, double Clustering, double[] Neighbours);
