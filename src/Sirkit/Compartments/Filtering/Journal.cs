using System.Collections.Concurrent;
using Sirkit.Estimation.Noisy;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Filtering;

/// <summary>Where a fit's estimates of its likelihood outlive it. Threads may add to it at once.</summary>
internal interface IJournalStore
{
    IEnumerable<KeyValuePair<long, NoisyValue>> Earlier { get; }

    void Add(long key, NoisyValue value);
}

/// <summary>
/// Every estimate of a stochastic likelihood that a fit has made. The seed fixes what a fit asks for, so one that starts again with the same
/// journal comes quickly to where it was, and ends as it would have.
/// </summary>
internal sealed class Journal(IJournalStore? store)
{
    private readonly ConcurrentDictionary<long, NoisyValue> _known = new(store?.Earlier.DistinctBy(each => each.Key) ?? []);

    /// <summary>Sixty-four mixed bits, which name an estimate and seed its filter.</summary>
    public static long KeyOf(long seed, ReadOnlySpan<double> point, int particles, int replicate)
    {
        ulong key = RandomStream.Mix(RandomStream.Mix((ulong)seed) + ((ulong)particles << 32) + (uint)replicate);
        foreach (double place in point)
            key = RandomStream.Mix(key + (ulong)BitConverter.DoubleToInt64Bits(place));
        return (long)key;
    }

    public NoisyValue Recall(long key, Func<NoisyValue> estimate)
    {
        if (_known.TryGetValue(key, out var known))
            return known;
        var value = estimate();
        if (_known.TryAdd(key, value))
            store?.Add(key, value);
        return value;
    }
}
