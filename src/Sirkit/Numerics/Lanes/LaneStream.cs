using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sirkit.Numerics.Lanes;

/// <summary>
/// The <see cref="RandomStream"/> of each lane of a vector, kept in four rows. Only the lanes that need a number move on, so what a run
/// draws does not depend on the runs that share its vector. The output is that of xoshiro256+, whose only weak bits are dropped here.
/// </summary>
internal readonly ref struct LaneStream
{
    private readonly ref ulong _first;
    private readonly nuint _stride;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LaneStream(LaneRows rows, int row)
    {
        _first = ref Unsafe.As<double, ulong>(ref rows[row, 0]);
        _stride = (nuint)rows.Stride;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private LaneStream(ref ulong first, nuint stride)
    {
        _first = ref first;
        _stride = stride;
    }

    /// <summary>The streams this many lanes further on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LaneStream At(int lanes) => new(ref Unsafe.Add(ref _first, lanes), _stride);

    /// <summary>A number, uniform on (0, 1), for each lane in the mask. The other lanes get such a number too, but will get it again.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Next(Vector<double> mask)
    {
        Vector<ulong> a = Vector.LoadUnsafe(ref _first);
        Vector<ulong> b = Vector.LoadUnsafe(ref _first, _stride);
        Vector<ulong> c = Vector.LoadUnsafe(ref _first, 2 * _stride);
        Vector<ulong> d = Vector.LoadUnsafe(ref _first, 3 * _stride);
        var uniform = Next(ref a, ref b, ref c, ref d);
        Store(mask, a, b, c, d);
        return uniform;
    }

    /// <summary>Two numbers, uniform on (0, 1), for each lane in the mask. The other lanes get such numbers too, but will get them again.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> NextPair(Vector<double> mask, out Vector<double> second)
    {
        Vector<ulong> a = Vector.LoadUnsafe(ref _first);
        Vector<ulong> b = Vector.LoadUnsafe(ref _first, _stride);
        Vector<ulong> c = Vector.LoadUnsafe(ref _first, 2 * _stride);
        Vector<ulong> d = Vector.LoadUnsafe(ref _first, 3 * _stride);
        var first = Next(ref a, ref b, ref c, ref d);
        second = Next(ref a, ref b, ref c, ref d);
        Store(mask, a, b, c, d);
        return first;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Store(Vector<double> mask, Vector<ulong> a, Vector<ulong> b, Vector<ulong> c, Vector<ulong> d)
    {
        Vector<ulong> chosen = mask.As<double, ulong>();
        Vector.ConditionalSelect(chosen, a, Vector.LoadUnsafe(ref _first)).StoreUnsafe(ref _first);
        Vector.ConditionalSelect(chosen, b, Vector.LoadUnsafe(ref _first, _stride)).StoreUnsafe(ref _first, _stride);
        Vector.ConditionalSelect(chosen, c, Vector.LoadUnsafe(ref _first, 2 * _stride)).StoreUnsafe(ref _first, 2 * _stride);
        Vector.ConditionalSelect(chosen, d, Vector.LoadUnsafe(ref _first, 3 * _stride)).StoreUnsafe(ref _first, 3 * _stride);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Next(ref Vector<ulong> a, ref Vector<ulong> b, ref Vector<ulong> c, ref Vector<ulong> d)
    {
        var bits = a + d;
        var shifted = b << 17;
        c ^= a;
        d ^= b;
        b ^= c;
        a ^= d;
        c ^= shifted;
        d = (d << 45) | (d >>> 19);
        return ((bits >>> 12).As<ulong, double>() | Vector<double>.One) - Vector.Create(1 - 1.0 / (1L << 53));
    }
}
