using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sirkit.Households.People.FinalSizes;

/// <summary>Some values, and the slopes in them.</summary>
internal readonly ref struct Sloped(ReadOnlySpan<double> values, Span<double> slopes)
{
    public ReadOnlySpan<double> Values { get; } = values;

    public Span<double> Slopes { get; } = slopes;
}

/// <summary>What the terms of a run share.</summary>
/// <param name="Weight">Of the other types in its rests.</param>
/// <param name="Common">The chance that the part is reached, and infects the last person.</param>
/// <param name="Met">The part's infectivity.</param>
internal readonly record struct RunFactors(double Weight, double Common, double Met);

/// <summary>The innermost loops of a <see cref="ReachTable"/>, over neighbouring subsets, several at a time.</summary>
internal ref struct Run(ReadOnlySpan<double> weights)
{
    private readonly ReadOnlySpan<double> _weights = weights;

    private Vector<double> _sums;
    private Vector<double> _misses;

    /// <summary>Of the terms passed back, each times the slope in its target.</summary>
    public readonly double Sum => Vector.Sum(_sums);

    /// <summary>The same, each times the susceptibility of its rest.</summary>
    public readonly double Missed => Vector.Sum(_misses);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Add(double factor, ReadOnlySpan<double> sources, Span<double> targets)
    {
        for (int place = 0; place < _weights.Length; place += Vector<double>.Count)
            AddTo(targets[place..], factor * At(_weights, place) * At(sources, place));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddBack(RunFactors factors, ReadOnlySpan<double> targetSlopes, Sloped sources, Sloped susceptibilities)
    {
        for (int place = 0; place < _weights.Length; place += Vector<double>.Count)
        {
            var weighted = factors.Weight * At(_weights, place) * At(targetSlopes, place);
            var terms = weighted * At(sources.Values, place);
            AddTo(sources.Slopes[place..], factors.Common * weighted);
            AddTo(susceptibilities.Slopes[place..], -factors.Common * factors.Met * terms);
            _sums += terms;
            _misses += terms * At(susceptibilities.Values, place);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> At(ReadOnlySpan<double> values, int place) => new(values[place..]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTo(Span<double> values, Vector<double> added) => (new Vector<double>(values) + added).CopyTo(values);
}
