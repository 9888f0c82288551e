using Sirkit.Chains;
using Sirkit.Chains.Exact;
using Sirkit.Numerics;
using Sirkit.Reports.Description;
using Sirkit.Reports.Json;
using Sirkit.Reports.Sweeps;
using Sirkit.Results;
using static Sirkit.Reports.Json.JsonTree;

namespace Sirkit.Reports.Chains;

/// <summary>One chain-binomial outbreak, or a sweep of them.</summary>
internal sealed class ChainJson(ChainOutcome? outcome = null)
{
    [Inline]
    public ChainSummaryJson? Summary => outcome is null ? null : new(outcome, withProbabilities: true);

    [Inline]
    public ChainCourseJson? Course => outcome?.Result is null ? null : new(outcome, outcome.Result);

    [OmitNull]
    public List<SweepPointJson<StoredJson<ChainSummaryJson>>>? Sweep { get; init; }
}

internal sealed class ChainSummaryJson(ChainOutcome outcome, bool withProbabilities)
{
    public string Model => outcome.Epidemic.Law.Name;

    public long Susceptible => outcome.Epidemic.Susceptible;

    public long Infectious => outcome.Epidemic.Infectious;

    public long Immune => outcome.Immune;

    public double P => outcome.Epidemic.Law.Risk(1);

    public double Lambda => outcome.Epidemic.Lambda;

    public string Regime => outcome.Regime;

    public int? Generations => outcome.Epidemic.Generations;

    public double Level => outcome.Level;

    public DistributionJson FinalSize => new(outcome.FinalSize, Level, withProbabilities);

    public OutbreakSplitJson? Outbreaks => OutbreakSplitJson.Of(outcome.Split);

    [OmitNull]
    public DistributionJson? Duration => outcome.Result is { } result ? new(result.Duration, Level, withProbabilities) : null;

    [OmitNull]
    public double? Unfinished => outcome.Result?.Unfinished;

    [OmitNull]
    public long? Runs => outcome.FinalSize.Runs;

    [OmitNull]
    public double? LostMass => Runs is null ? outcome.LostMass : null;
}

internal sealed class ChainCourseJson(ChainOutcome outcome, ChainResult result)
{
    // Each row of the joint distribution starts with a zero for each first case.
    private const int MostFirstCasesForJoint = 5000;

    public double[] Time => [.. result.Course.Select((_, generation) => (double)generation)];

    public ChainSeriesJson Series => new(Along(each => each.NewCases), Along(each => each.Susceptible), Along(each => each.Cumulative));

    [OmitNull]
    public JointJson? Joint =>
        result.Joint is { } joint && outcome.Epidemic.Infectious <= MostFirstCasesForJoint ? new([.. joint.Select(FromSizeZero)]) : null;

    [OmitNull]
    public GeneratingFunctionJson? GeneratingFunction => outcome.GeneratingFunction is var (x, y, value) ? new(x, y, value) : null;

    [OmitNull]
    public Dictionary<string, double>? Chains =>
        outcome.Chains is { } chains ? Named(chains, each => each.Chain.ToString(), each => each.Chance) : null;

    [OmitNull]
    public TransitionMatrixJson? TransitionMatrix => outcome.Matrix is { } matrix ? new(matrix) : null;

    private SeriesJson Along(Func<Generation, CountDistribution> counts) =>
        SeriesJson.Of(new Bands([.. result.Course.Select(counts)], outcome.Level));

    private double[] FromSizeZero(double[] sizes) => sizes.Length == 0 ? [] : [.. new double[outcome.Epidemic.Infectious], .. sizes];
}

internal sealed record ChainSeriesJson(SeriesJson New, SeriesJson Susceptible, SeriesJson Cumulative);

internal sealed record JointJson(double[][] Probabilities);

internal sealed record GeneratingFunctionJson(double X, double Y, double Value);

internal sealed class TransitionMatrixJson(TransitionMatrix matrix)
{
    public ChainStateJson[] States => [.. matrix.States.Select(state => new ChainStateJson(state.Susceptible, state.Infectious))];

    public double[][] Probabilities => [.. matrix.Chances];
}

internal sealed record ChainStateJson(long Susceptible, long Infectious);
