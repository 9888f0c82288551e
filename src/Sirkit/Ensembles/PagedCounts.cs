using System.Numerics;
using System.Runtime.CompilerServices;
using Sirkit.Numerics;

namespace Sirkit.Ensembles;

/// <summary>
/// Counts in bins whose width is the narrowest power of two at which they fill no more than so many pages. Only pages with counts on them
/// are kept, so the gap between minor and major outbreaks costs no sharpness. The width depends on the set of counts alone.
/// </summary>
internal sealed class PagedCounts(int mostPages) : IMergeable<PagedCounts>
{
    public const int PageBits = 4;

    private const int PageSize = 1 << PageBits;

    // A hash table from a page's number plus one to the place of its first bin.
    private (long Key, int Place)[] _pages = new (long, int)[8];
    private long[] _bins = new long[2 * PageSize];
    private int _used;

    /// <summary>Bins are 2^Shift wide.</summary>
    public int Shift { get; private set; }

    /// <summary>Those with counts in them, rising.</summary>
    public IEnumerable<(long Least, long Times)> Bins()
    {
        var pages = Array.FindAll(_pages, page => page.Key > 0);
        long[] bins = _bins;
        int shift = Shift;
        Array.Sort(pages);
        foreach (var (key, place) in pages)
        {
            for (int bin = 0; bin < PageSize; bin++)
            {
                if (bins[place + bin] > 0)
                    yield return (((key - 1) * PageSize + bin) << shift, bins[place + bin]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<long> counts)
    {
        // Reading through the arrays brings them into the cache far sooner than the scattered additions would.
        for (int place = 0; place < _bins.Length && place < 8 * counts.Length && counts.Length >= 256; place += 8)
        {
            Volatile.Read(ref _bins[place]);
            Volatile.Read(ref _pages[(place >> 1) & (_pages.Length - 1)].Key);
        }
        for (int done = AddToKnownPages(counts); done < counts.Length; done = AddToKnownPages(counts))
        {
            Add(counts[done], 1);
            counts = counts[(done + 1)..];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(long count, long times)
    {
        long bin = count >> Shift;
        ref var page = ref Find(_pages, (bin >> PageBits) + 1);
        if (page.Key == 0 && (_used == mostPages || _used * PageSize == _bins.Length))
        {
            Rebuild(_used == mostPages ? Shift + 1 : Shift);
            Add(count, times);
            return;
        }
        if (page.Key == 0)
            page = ((bin >> PageBits) + 1, _used++ * PageSize);
        _bins[page.Place + (bin & (PageSize - 1))] += times;
    }

    public void Merge(PagedCounts other)
    {
        if (other.Shift > Shift)
            Rebuild(other.Shift);
        AddAll(other._pages, other._bins, other.Shift);
    }

    // Each bin is stored as its distance from the one before.
    public void Transfer(Archive archive)
    {
        Shift = (int)archive.Whole(Shift);
        long last = 0;
        var bins = archive.List([.. Bins()], ((long Least, long Times) bin) =>
            ((last += archive.Whole((bin.Least >> Shift) - last)) << Shift, archive.Whole(bin.Times))
        );
        foreach (var (least, times) in archive.IsReading ? bins : [])
            Add(least, times);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int AddToKnownPages(ReadOnlySpan<long> counts)
    {
        var pages = _pages;
        long[] bins = _bins;
        int shift = Shift;
        for (int done = 0; done < counts.Length; done++)
        {
            long bin = counts[done] >> shift;
            ref var page = ref Find(pages, (bin >> PageBits) + 1);
            if (page.Key == 0)
                return done;
            bins[page.Place + (bin & (PageSize - 1))]++;
        }
        return counts.Length;
    }

    // Neighbouring pages never collide, and those that do go on by a stride of their own.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref (long Key, int Place) Find((long Key, int Place)[] pages, long key)
    {
        for (int slot = (int)key; ; slot += (int)RandomStream.Mix((ulong)key) | 1)
        {
            ref var page = ref pages[slot & (pages.Length - 1)];
            if (page.Key == key || page.Key == 0)
                return ref page;
        }
    }

    private void Rebuild(int shift)
    {
        var pages = _pages;
        long[] bins = _bins;
        int before = Shift;
        int room = Math.Min(mostPages, 2 * _used + 2);
        _pages = new (long, int)[BitOperations.RoundUpToPowerOf2((uint)(2 * room))];
        _bins = new long[room * PageSize];
        _used = 0;
        Shift = shift;
        AddAll(pages, bins, before);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddAll((long Key, int Place)[] pages, long[] bins, int shift)
    {
        foreach (var (key, place) in pages)
        {
            for (int bin = 0; key > 0 && bin < PageSize; bin++)
            {
                if (bins[place + bin] > 0)
                    Add(((key - 1) * PageSize + bin) << shift, bins[place + bin]);
            }
        }
    }
}
