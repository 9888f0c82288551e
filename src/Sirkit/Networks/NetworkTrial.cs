using Sirkit.Ensembles;
using Sirkit.Networks.Simulation;
using Sirkit.Numerics;

namespace Sirkit.Networks;

/// <summary>Outbreaks from one case on a real network, in the terms of <see cref="NetworkTheory"/>.</summary>
/// <param name="Sizes">The final sizes.</param>
/// <param name="Probability">Of an epidemic: a size beyond the trough between minor and major ones. Null if there is no trough.</param>
/// <param name="Size">The mean size of those, as a share of the nodes.</param>
internal sealed record NetworkTrial(CountDistribution Sizes, double? Probability, double? Size)
{
    /// <summary>Up to 10,000, and few enough on a large network to take some seconds.</summary>
    public static long UsualRuns(ContactNetwork network) =>
        (long)Math.Clamp(3e8 / ((double)network.NodeCount + network.Routes.Count), 10, 10_000);

    public static NetworkTrial Of(
        ContactNetwork network,
        Transmission transmission,
        Immunization immunization,
        long seed,
        Ensemble ensemble
    )
    {
        var options = new NetworkOptions { Immunization = immunization, Every = 1e12 };
        var sizes = new NetworkSimulator(network, transmission, options, seed) { KeepsRisks = false }
            .Run(ensemble)
            .FinalSize;
        if (OutbreakSplit.Of(sizes) is { } split)
            return new(sizes, split.MajorChance, split.MajorMean / network.NodeCount);
        bool areAllMajor = sizes.Quantile(0) > Math.Max(1, 0.5 * sizes.Mean) && sizes.Mean > 0.1 * network.NodeCount;
        return areAllMajor ? new(sizes, 1, sizes.Mean / network.NodeCount) : new(sizes, null, null);
    }
}
