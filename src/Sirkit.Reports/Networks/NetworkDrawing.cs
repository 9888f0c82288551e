using System.Runtime.CompilerServices;
using Sirkit.Networks;
using Sirkit.Reports.Charts;

namespace Sirkit.Reports.Networks;

/// <summary>A small network as a picture, laid out by Fruchterman and Reingold's forces.</summary>
internal static class NetworkDrawing
{
    private const int MostNodes = 600;
    private const int MostEdges = 3000;
    private const int MostShades = 7;
    private const int Height = 520;
    private const int Rounds = 300;

    public static bool Fits(ContactNetwork network) => network.NodeCount <= MostNodes && network.EdgeCount <= MostEdges;

    /// <param name="network">The network.</param>
    /// <param name="generations">Of the nodes that fell ill, if there was an outbreak.</param>
    public static Chart Of(ContactNetwork network, Dictionary<int, int>? generations)
    {
        var (x, y) = Layout(network);
        float size = network.NodeCount > 150 ? 7 : 12;
        Points Nodes(string? label, IEnumerable<int> nodes, int colour) =>
            new(label, [.. nodes.Select(node => x[node])], [.. nodes.Select(node => y[node])], colour) { Size = size };
        int[] ends =
        [
            .. network.Edges().Where(edge => edge.Second is not null).SelectMany(edge => new[] { edge.First, edge.Second!.Value }),
        ];
        int[] others = [.. Enumerable.Range(0, network.NodeCount).Except(generations?.Keys ?? Enumerable.Empty<int>())];
        List<Layer> layers = [new Links([.. ends.Select(node => x[node])], [.. ends.Select(node => y[node])])];
        if (others.Length > 0)
        {
            layers.Add(
                generations is null ? Nodes(null, others, 0) : Nodes("Not infected", others, Layer.Grey) with { Size = 0.8f * size }
            );
        }

        int last = generations?.Values.Max() ?? 0;
        int span = Math.Max(1, (last + MostShades - 1) / MostShades);
        foreach (
            var shade in (generations ?? [])
                .Where(each => each.Value > 0)
                .GroupBy(each => (each.Value - 1) / span, each => each.Key)
                .OrderBy(shade => shade.Key)
        )
        {
            int from = shade.Key * span + 1;
            int to = Math.Min(last, (shade.Key + 1) * span);
            layers.Add(
                Nodes((shade.Key == 0 ? "Generation " : "") + (from == to ? $"{from}" : $"{from} to {to}"), shade, 0) with
                {
                    Shade = (double)shade.Key / Math.Max(1, (last - 1) / span),
                }
            );
        }
        if (generations is not null)
        {
            layers.Add(
                Nodes("First cases", generations.Where(each => each.Value == 0).Select(each => each.Key), 1) with
                {
                    Size = 1.8f * size,
                }
            );
        }

        return new Chart(new Axis("") { Least = -0.03, Most = 1.03 }, new Axis("") { Least = -0.03, Most = 1.03 }, layers)
        {
            DiagramHeight = Height,
        };
    }

    // In the unit square. Nodes without contacts stand in rows below the rest, which they would otherwise crowd.
    private static (double[] X, double[] Y) Layout(ContactNetwork network)
    {
        const int perRow = 60;
        var linked = Enumerable.Range(0, network.NodeCount).ToLookup(node => network.Degree(node) > 0);
        double[] x = new double[network.NodeCount];
        double[] y = new double[network.NodeCount];
        int[] moving = [.. linked[true]];
        Settle(network, moving, x, y);
        double floor = 0.025 * Math.Ceiling(linked[false].Count() / (double)perRow) + (linked[false].Any() ? 0.02 : 0);
        foreach (var (places, from) in moving.Length > 0 ? new[] { (x, 0.0), (y, floor) } : [])
        {
            double least = moving.Min(node => places[node]);
            double most = moving.Max(node => places[node]);
            Array.ForEach(moving, node =>
                places[node] = from + (1 - from) * (most > least ? (places[node] - least) / (most - least) : 0.5)
            );
        }
        foreach (var (place, node) in linked[false].Index())
        {
            x[node] = place % perRow / (perRow - 1.0);
            y[node] = place / perRow * 0.025;
        }
        return (x, y);
    }

    // Edges pull, all pairs push, and a pull to the middle keeps separate pieces in view.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Settle(ContactNetwork network, int[] nodes, double[] x, double[] y)
    {
        var random = new Numerics.RandomStream(1, 0);
        double side = Math.Sqrt(nodes.Length);
        foreach (int node in nodes)
        {
            x[node] = side * (random.NextUniform() - 0.5);
            y[node] = side * (random.NextUniform() - 0.5);
        }
        for (int round = 0; round < Rounds; round++)
        {
            double longest = 0.2 * side * Math.Pow(1 - (double)round / Rounds, 2);
            foreach (int node in nodes)
            {
                double across = -0.6 * x[node];
                double up = -0.6 * y[node];
                foreach (int other in nodes)
                {
                    double dx = x[node] - x[other];
                    double dy = y[node] - y[other];
                    across = across + dx / (dx * dx + dy * dy + 0.01);
                    up = up + dy / (dx * dx + dy * dy + 0.01);
                }
                foreach (int other in network.Neighbours(node))
                {
                    double dx = x[node] - x[other];
                    double dy = y[node] - y[other];
                    double pull = Math.Sqrt(dx * dx + dy * dy) / Math.Sqrt(Math.Min(network.Degree(node), network.Degree(other)));
                    across = across - dx * pull;
                    up = up - dy * pull;
                }
                double share = Math.Min(0.2, longest / (Math.Sqrt(across * across + up * up) + 1e-9));
                x[node] = x[node] + share * across;
                y[node] = y[node] + share * up;
            }
        }
    }
}
