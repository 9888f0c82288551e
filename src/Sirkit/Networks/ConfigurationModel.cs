using System.Runtime.CompilerServices;
using Sirkit.Numerics;

namespace Sirkit.Networks;

/// <summary>Gives each node as many stubs as its degree, and pairs them all at random.</summary>
internal static class ConfigurationModel
{
    public static ContactNetwork Generate(DegreeDistribution degrees, int? nodes, RandomStream random, CancellationToken cancellationToken)
    {
        double count = nodes
            ?? degrees.Counts?.Sum(each => (double)each)
            ?? throw new InputException("Say how many nodes the network has, as in `nodes: 1000`.");
        InputException TooLarge() =>
            new(
                $"A network may have 1 to {Prose.Count(ContactNetwork.MostNodes)} nodes and up to {Prose.Count(ContactNetwork.MostEdges)} edges. For a larger one, use sirkit network analyze."
            );
        if (count is < 1 or > ContactNetwork.MostNodes || count * degrees.Mean > 2.0 * ContactNetwork.MostEdges)
            throw TooLarge();

        long[] counts = nodes is null ? degrees.Counts! : new long[degrees.Chances.Length];
        if (nodes is not null)
            CountSampler.Multinomial(ref random, nodes.Value, degrees.Chances, counts);
        long total = counts.Select((each, degree) => each * degree).Sum();
        int[] stubs =
            total <= 2.1 * ContactNetwork.MostEdges
                ? Stubs(counts, (int)count, (int)total, ref random, cancellationToken)
                : throw TooLarge();
        Shuffle(stubs, ref random, cancellationToken);
        return new ContactNetwork((int)count, stubs.AsSpan(0, stubs.Length & ~1), cancellationToken)
        {
            Name = degrees.Name,
            Notes = total % 2 == 0 ? [] : ["The degrees add up to an odd number, so one stub was left out."],
        };
    }

    // The degrees are dealt out at random, so that a node's number says nothing of its own.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Stubs(long[] counts, int nodes, int total, ref RandomStream random, CancellationToken cancellationToken)
    {
        int[] degrees = new int[nodes];
        int[] stubs = GC.AllocateUninitializedArray<int>(total);
        for (int degree = 0, first = 0; degree < counts.Length; first += (int)counts[degree++])
            degrees.AsSpan(first, (int)counts[degree]).Fill(degree);
        Shuffle(degrees, ref random, cancellationToken);
        for (int node = 0, first = 0; node < nodes; first += degrees[node++])
            stubs.AsSpan(first, degrees[node]).Fill(node);
        return stubs;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Shuffle(int[] items, ref RandomStream stream, CancellationToken cancellationToken)
    {
        var random = stream;
        for (int last = items.Length - 1; last > 0; last--)
        {
            int other = random.NextBelow(last + 1);
            (items[last], items[other]) = (items[other], items[last]);
            if (last % (1 << 20) == 0)
                cancellationToken.ThrowIfCancellationRequested();
        }
        stream = random;
    }
}
