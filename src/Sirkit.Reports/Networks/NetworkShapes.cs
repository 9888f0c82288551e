using Sirkit.Networks;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Networks;

/// <summary>What every network command says alike of its network and its transmission.</summary>
internal static class NetworkShapes
{
    public static string Size(ContactNetwork network)
    {
        string kind = (network.Routes.Weights is null ? "" : "weighted ") + (network.IsDirected ? "directed " : "");
        string links = network.Clock is null
            ? Prose.Count(network.EdgeCount, $"{kind}edge")
            : Prose.Count(network.Clock.Contacts - network.Loops, $"{kind}timed contact");
        return $"{Prose.Count(network.NodeCount, "node")} and {links}";
    }

    public static string Spread(Transmission transmission, Immunization immunization, long? immune = null) =>
        (
            transmission.Rates is var (rate, recovery)
                ? Invariant($"rate {rate:g6} and recovery {recovery:g6}")
                : Invariant($"T = {transmission.Transmissibility:g6}")
        )
        + (
            immunization.Share > 0
                ? $", {(immune is { } count ? Prose.Count(count) : Prose.Percent(immunization.Share))} immune {(immunization.IsByDegree ? "by degree" : "at random")}"
                : ""
        );

    public static ChartBlock Degrees(DegreeDistribution degrees) =>
        new("degrees", "How many contacts people have.", () =>
            DistributionShapes.Chart("Degree", new Numerics.CountDistribution(degrees.Chances))
        );

    /// <summary>Null for a network too large to draw.</summary>
    public static ChartBlock? Drawing(ContactNetwork network) =>
        NetworkDrawing.Fits(network)
            ? new ChartBlock("network", "The network. Any who have no contacts are along the bottom.", () =>
                NetworkDrawing.Of(network, null)
            )
            : null;

    public static Chart OverShare(string across, string up, params Layer[] layers) =>
        new(new Axis(across) { Least = 0, Most = 1 }, new Axis(up) { Least = 0, Most = 1.02 }, layers);
}
