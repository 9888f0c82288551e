using Sirkit.Networks;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Networks;

/// <summary>A generated network. Its tidy table is its edge list.</summary>
internal static class GenerateReport
{
    public static Report Describe(ContactNetwork network, long seed, IReadOnlyList<string> warnings)
    {
        long alone = network.Degrees.Counts![0];
        return new Report("A random network", network.Name)
        {
            Findings =
            [
                $"It has {NetworkShapes.Size(network)}, a mean degree of {Prose.Number(network.Degrees.Mean)}."
                    + (
                        alone > 0
                            ? $" The {Prose.Count(alone, "node")} without contacts {(alone == 1 ? "has a row" : "each have a row")} with no target."
                            : ""
                    ),
            ],
            Body = () => new[] { NetworkShapes.Drawing(network), NetworkShapes.Degrees(network.Degrees) }.OfType<Block>(),
            Warnings = [.. warnings, .. network.Warnings],
            Seed = seed,
            Json = () =>
                new GeneratedNetworkJson(new(network, network.Degrees), [.. network.Degrees.Counts.Select(count => (double)count)]),
            Table = new TidyTable(["source", "target"], network.Edges().Select(edge => new object?[] { edge.First + 1, edge.Second + 1 })),
        };
    }
}
