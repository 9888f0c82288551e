using System.Runtime.InteropServices;
using Sirkit.Numerics;

namespace Sirkit.Ensembles;

/// <summary>
/// How often some finite numbers came up, in bounded memory. Numbers share a bin if their leading bits agree, and as many bits count as
/// leave few enough bins in use. That depends only on which numbers came up, so the order of runs leaves no trace.
/// </summary>
internal sealed class RealHistogram(int mostBins) : IMergeable<RealHistogram>
{
    private readonly Dictionary<long, Bin> _bins = [];

    // The last bits, which do not count.
    private int _shift;

    public void Add(double value, int times)
    {
        // Adding 0.0 turns -0 into 0.
        Put(new Bin(value + 0.0, value + 0.0, times));
        Fit();
    }

    public void Merge(RealHistogram other)
    {
        if (other._shift > _shift)
            Coarsen(other._shift);
        foreach (var bin in other._bins.Values)
            Put(bin);
        Fit();
    }

    public void Transfer(Archive archive)
    {
        _shift = (int)archive.Whole(_shift);
        Refill(archive.List(InOrder(), bin => TransferBin(archive, bin)));
    }

    public RealBin[] Shares(long total) => Array.ConvertAll(InOrder(), bin => new RealBin(bin.Least, bin.Most, (double)bin.Count / total));

    private static Bin TransferBin(Archive archive, Bin bin)
    {
        long count = archive.Whole(bin.Count);
        double least = archive.Number(bin.Least);
        return new(least, count == 1 ? least : archive.Number(bin.Most), count);
    }

    private Bin[] InOrder() => [.. _bins.Values.OrderBy(bin => bin.Least)];

    private void Put(Bin added)
    {
        long key = BitConverter.DoubleToInt64Bits(added.Least) >> _shift;
        ref var bin = ref CollectionsMarshal.GetValueRefOrAddDefault(_bins, key, out bool exists);
        bin = exists ? new Bin(Math.Min(bin.Least, added.Least), Math.Max(bin.Most, added.Most), bin.Count + added.Count) : added;
    }

    private void Fit()
    {
        if (_bins.Count > mostBins)
            Coarsen(LeastShiftThatFits());
    }

    // Two neighbouring keys fall into one bin once the shift passes the highest bit in which they differ.
    private int LeastShiftThatFits()
    {
        long[] keys = [.. _bins.Keys];
        Array.Sort(keys);
        Span<int> joinedBy = stackalloc int[65];
        for (int place = 1; place < keys.Length; place++)
            joinedBy[64 - (int)long.LeadingZeroCount(keys[place] ^ keys[place - 1])]++;
        int bins = keys.Length;
        int further = 0;
        while (bins > mostBins)
            bins -= joinedBy[++further];
        return _shift + further;
    }

    private void Coarsen(int shift)
    {
        _shift = shift;
        Refill([.. _bins.Values]);
    }

    private void Refill(Bin[] bins)
    {
        _bins.Clear();
        foreach (var bin in bins)
            Put(bin);
    }

    private readonly record struct Bin(double Least, double Most, long Count);
}
