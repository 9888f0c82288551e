using Sirkit.Chains;
using Sirkit.Chains.Exact;
using Sirkit.Chains.Simulation;
using Sirkit.Ensembles;
using Sirkit.Numerics;

namespace Sirkit.Results;

/// <summary>A chain-binomial result with whatever extras were asked for. Only the final size is there when the fast route was taken.</summary>
internal sealed record ChainOutcome(ChainEpidemic Epidemic, CountDistribution FinalSize, double LostMass, double Level)
{
    private const int SampleRuns = 20;

    public ChainOutcome(ChainResult result, double level)
        : this(result.Epidemic, result.FinalSize, result.LostMass, level)
    {
        Result = result;
    }

    public ChainResult? Result { get; }

    public OutbreakSplit? Split { get; } = OutbreakSplit.Of(FinalSize);

    public long Immune { get; init; }

    /// <summary>Null if the result is exact.</summary>
    public long? Seed { get; init; }

    public IReadOnlyList<(Chain Chain, double Chance)>? Chains { get; init; }

    public TransitionMatrix? Matrix { get; init; }

    /// <summary>The generating function E[x^size y^duration] at a point.</summary>
    public (double X, double Y, double Value)? GeneratingFunction { get; init; }

    /// <summary>Stops the work that is put off until it is asked for.</summary>
    public CancellationToken CancellationToken { private get; init; }

    public string Regime
    {
        get
        {
            if (Math.Abs(Epidemic.Lambda - 1) < 1e-9)
                return "critical";
            return Epidemic.Lambda < 1 ? "subcritical" : "supercritical";
        }
    }

    private bool IsQuickToSolve
    {
        get
        {
            if (Epidemic.IsSis)
                return Epidemic.Generations is null && Result!.Unfinished == 0 && Epidemic.Susceptible + Epidemic.Infectious <= 500;
            int mostStates = Epidemic.Generations is null ? 100_000 : 1000;
            return Epidemic.Susceptible * (Epidemic.Law.ConstantFrom ?? 1) <= mostStates;
        }
    }

    /// <summary>As much of an exact result as a sweep shows.</summary>
    public static ChainOutcome Transfer(Archive archive, ChainOutcome? outcome, ChainEpidemic epidemic, double level)
    {
        var sizes = archive.Distribution(outcome?.FinalSize);
        double lost = archive.Number(outcome?.LostMass);
        var duration = archive.Optional(outcome?.Result?.Duration, archive.Distribution);
        if (duration is null)
            return new(epidemic, sizes, lost, level);
        double unfinished = archive.Number(outcome?.Result?.Unfinished);
        return new(new ChainResult(epidemic, sizes, duration) { LostMass = lost, Unfinished = unfinished }, level);
    }

    /// <summary>The first runs of a simulation, generation by generation; none of an exact result.</summary>
    public IEnumerable<IEnumerable<PathStep>> Paths(long count)
    {
        if (Seed is not { } seed)
            yield break;
        var simulator = new ChainSimulator(Epidemic, seed);
        for (long run = 0; run < Math.Min(count, FinalSize.Runs!.Value); run++)
        {
            CancellationToken.ThrowIfCancellationRequested();
            yield return simulator.Path(run);
        }
    }

    /// <summary>A few runs to draw.</summary>
    public List<List<PathStep>> SamplePaths(int generations) => [.. Paths(SampleRuns).Select(path => path.Take(generations).ToList())];

    /// <summary>For laying over simulated sizes, where it takes no more than a moment.</summary>
    public CountDistribution? ExactSizes() => Seed is not null && IsQuickToSolve ? Epidemic.FinalSize(null, CancellationToken) : null;
}
