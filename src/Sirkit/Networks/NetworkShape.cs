using Sirkit.Numerics;

namespace Sirkit.Networks;

/// <summary>What can be measured on a real network, to set beside the theory for its degrees.</summary>
/// <param name="LargestComponent">As a share of the nodes.</param>
/// <param name="Clustering">The share of two contacts of one person who are in contact themselves; NaN if nobody has two.</param>
/// <param name="Neighbours">The mean number at each distance from 0.</param>
internal sealed record NetworkShape(double LargestComponent, double Clustering, double[] Neighbours)
{
    // In edges visited. Beyond this, evenly spaced nodes stand for them all.
    private const double MostWork = 1e8;

    public static NetworkShape Of(ContactNetwork network, int farthest, CancellationToken cancellationToken)
    {
        int[] seenBy = new int[network.NodeCount];
        int[] queue = new int[network.NodeCount];
        int Search(int from, int mark, double[]? byDistance)
        {
            cancellationToken.ThrowIfCancellationRequested();
            queue[0] = from;
            seenBy[from] = mark;
            int count = 1;
            for (int next = 0, distance = 0; next < count && !(distance >= byDistance?.Length); distance++)
            {
                byDistance?[distance] += count - next;
                for (int end = count; next < end; next++)
                {
                    foreach (int other in network.Neighbours(queue[next]))
                    {
                        if (seenBy[other] != mark)
                        {
                            seenBy[other] = mark;
                            queue[count++] = other;
                        }
                    }
                }
            }
            return count;
        }
        int largest = Enumerable.Range(0, network.NodeCount).Where(node => seenBy[node] == 0).Max(node => Search(node, -1, null));
        int sources = (int)Math.Clamp(MostWork / (2.0 * network.EdgeCount + 1), Math.Min(10, network.NodeCount), network.NodeCount);
        var neighbours = new double[farthest + 1];
        for (int source = 0; source < sources; source++)
            Search((int)((source + 0.5) * network.NodeCount / sources), source + 1, neighbours);
        return new((double)largest / network.NodeCount, Closure(network, cancellationToken), [.. neighbours.Select(sum => sum / sources)]);
    }

    // Over all pairs of a node's contacts, or where those are too many, over a fair share of them.
    private static double Closure(ContactNetwork network, CancellationToken cancellationToken)
    {
        double share = Math.Min(1, 0.1 * MostWork / (network.Degrees.MeanPairs * network.NodeCount));
        var random = new RandomStream(0, 0);
        long tried = 0;
        long closed = 0;
        for (int node = 0; node < network.NodeCount; node++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var own = network.Neighbours(node);
            long pairs = own.Length * (own.Length - 1L);
            for (long pair = (long)(share * pairs + random.NextUniform()) - 1; pair >= 0; pair--, tried++)
            {
                long chosen = share == 1 ? pair : (long)(random.NextUniform() * pairs);
                int first = (int)(chosen % own.Length);
                closed +=
                    network.Neighbours(own[first]).BinarySearch(own[(first + 1 + (int)(chosen / own.Length)) % own.Length]) >= 0 ? 1 : 0;
            }
        }
        return (double)closed / tried;
    }
}
