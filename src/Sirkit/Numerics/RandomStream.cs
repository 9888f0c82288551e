using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sirkit.Numerics;

/// <summary>
/// The random numbers of one run: xoshiro256++ (Blackman and Vigna), started from a hash of the seed and the run's number. A run
/// therefore draws the same numbers whichever thread or machine it falls to. A copy repeats the stream, so pass it by reference.
/// </summary>
internal struct RandomStream
{
    private const ulong Golden = 0x9E3779B97F4A7C15;

    private ulong _a;
    private ulong _b;
    private ulong _c;
    private ulong _d;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RandomStream(long seed, long run)
    {
        // Mix is one-to-one, so (_a, _b) determines (seed, run) and no two streams start alike.
        ulong key = Mix((ulong)seed + Golden);
        _a = Mix(key + (ulong)run * Golden);
        _b = Mix(_a + Golden) ^ key;
        _c = Mix(_b + Golden);
        _d = Mix(_c + Golden);
    }

    public RandomStream(ulong a, ulong b, ulong c, ulong d)
    {
        _a = a;
        _b = b;
        _c = c;
        _d = d;
    }

    public readonly (ulong A, ulong B, ulong C, ulong D) State => (_a, _b, _c, _d);

    /// <summary>The SplitMix64 finaliser, a one-to-one scrambling of 64 bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextBits()
    {
        ulong result = BitOperations.RotateLeft(_a + _d, 23) + _a;
        ulong shifted = _b << 17;
        _c ^= _a;
        _d ^= _b;
        _b ^= _c;
        _a ^= _d;
        _c ^= shifted;
        _d = BitOperations.RotateLeft(_d, 45);
        return result;
    }

    /// <summary>A whole number from 0 to below a count, each as likely as another to within 2^-33 of its chance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NextBelow(int count) => (int)Math.BigMul(NextBits(), (ulong)count, out _);

    /// <summary>Uniform on the open interval (0, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextUniform() => ((long)(NextBits() >> 12) + 0.5) * (1.0 / (1L << 52));
}
