using System.Numerics;
using System.Runtime.CompilerServices;
using static Sirkit.Numerics.Lanes.LaneMath;

namespace Sirkit.Numerics.Lanes;

/// <summary>One vector's binomial draws while they are being made. A lane's mean decides which method it takes.</summary>
internal struct BinomialDraw
{
    public Vector<double> Trials;

    /// <summary>At most a half, and 0 in a lane with nothing to draw.</summary>
    public Vector<double> Chance;

    public Vector<double> Uniform;

    /// <summary>0 until the lane's method sets it.</summary>
    public Vector<double> Count;

    /// <summary>What one pass of a method leaves for the next.</summary>
    public Vector<double> Carried;

    /// <summary>In a search: the chance over its complement.</summary>
    public Vector<double> Odds;

    /// <summary>In a search: what is left of the uniform.</summary>
    public Vector<double> Rest;

    public readonly Vector<double> Mean
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Trials * Chance;
    }

    /// <summary>The chance of none is at least 1 - np, so a uniform below that needs no search.</summary>
    public readonly Vector<double> NeedsSearch
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get =>
            Vector.LessThan<double>(Mean, All(BinomialExpansion.LeastMean))
            & Vector.GreaterThan<double>(Uniform, Vector<double>.One - Mean);
    }

    public readonly Vector<double> IsModerate
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => BinomialExpansion.Suits(Mean);
    }

    public readonly Vector<double> IsWide
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector.GreaterThanOrEqual<double>(Mean, All(BinomialExpansion.MostMean));
    }
}
