using Sirkit.Chains;
using Sirkit.Chains.Exact;
using Sirkit.Ensembles;
using Sirkit.Numerics;

namespace Sirkit.Reports.Chains;

/// <summary>A chain-binomial result with whatever extras were asked for. Only the final size is there when the fast route was taken.</summary>
internal sealed record ChainView(ChainEpidemic Epidemic, CountDistribution FinalSize, double LostMass, double Level)
{
    public ChainView(ChainResult result, double level)
        : this(result.Epidemic, result.FinalSize, result.LostMass, level)
    {
        Result = result;
    }

    public ChainResult? Result { get; }

    public OutbreakSplit? Split { get; } = OutbreakSplit.Of(FinalSize);

    public long Immune { get; init; }

    public long? Seed { get; init; }

    public IReadOnlyList<(Chain Chain, double Chance)>? Chains { get; init; }

    public TransitionMatrix? Matrix { get; init; }

    /// <summary>Where to evaluate the generating function.</summary>
    public (double Size, double Duration)? GeneratingPoint { get; init; }

    public string Regime =>
        Math.Abs(Epidemic.Lambda - 1) < 1e-9 ? "critical"
        : Epidemic.Lambda < 1 ? "subcritical"
        : "supercritical";

    /// <summary>As much of an exact result as a sweep shows.</summary>
    public static ChainView Transfer(Archive archive, ChainView? view, ChainEpidemic epidemic, double level)
    {
        var sizes = archive.Distribution(view?.FinalSize);
        double lost = archive.Number(view?.LostMass);
        return archive.Optional(view?.Result?.Duration, archive.Distribution) is { } duration
            ? new(
                new ChainResult(epidemic, sizes, duration) { LostMass = lost, Unfinished = archive.Number(view?.Result?.Unfinished) },
                level
            )
            : new(epidemic, sizes, lost, level);
    }
}
