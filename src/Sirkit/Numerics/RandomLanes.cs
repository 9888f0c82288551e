using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sirkit.Numerics;

/// <summary>The streams of many runs side by side, advanced in vectors. Each lane gives exactly what its <see cref="RandomStream"/> would.</summary>
internal sealed class RandomLanes(int lanes)
{
    private readonly ulong[] _a = Padded(lanes);
    private readonly ulong[] _b = Padded(lanes);
    private readonly ulong[] _c = Padded(lanes);
    private readonly ulong[] _d = Padded(lanes);
    private readonly ulong[] _bits = Padded(lanes);

    public RandomStream this[int lane]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(_a[lane], _b[lane], _c[lane], _d[lane]);
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set => (_a[lane], _b[lane], _c[lane], _d[lane]) = value.State;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start(long seed, long firstRun, int count)
    {
        for (int lane = 0; lane < count; lane++)
            this[lane] = new RandomStream(seed, firstRun + lane);
    }

    /// <summary>The next 64 bits of every lane below <paramref name="count"/>. They are good until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ulong[] NextBits(int count)
    {
        Span<Vector<ulong>> a = Vectors(_a);
        Span<Vector<ulong>> b = Vectors(_b);
        Span<Vector<ulong>> c = Vectors(_c);
        Span<Vector<ulong>> d = Vectors(_d);
        Span<Vector<ulong>> bits = Vectors(_bits);
        for (int k = 0; k * Vector<ulong>.Count < count; k++)
        {
            Vector<ulong> first = a[k];
            Vector<ulong> second = b[k];
            Vector<ulong> third = c[k] ^ first;
            Vector<ulong> fourth = d[k];
            Vector<ulong> sum = first + fourth;
            bits[k] = ((sum << 23) | (sum >>> 41)) + first;
            fourth ^= second;
            a[k] = first ^ fourth;
            b[k] = second ^ third;
            c[k] = third ^ (second << 17);
            d[k] = (fourth << 45) | (fourth >>> 19);
        }
        return _bits;
    }

    private static ulong[] Padded(int lanes) => new ulong[lanes + Vector<ulong>.Count];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector<ulong>> Vectors(ulong[] words) => MemoryMarshal.Cast<ulong, Vector<ulong>>(words.AsSpan());
}
