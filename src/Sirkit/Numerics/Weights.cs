using System.Numerics;
using System.Runtime.InteropServices;

namespace Sirkit.Numerics;

/// <summary>A non-negative number, so that one recursion can run in plain arithmetic or, beyond its range, in logarithms.</summary>
internal interface IWeight<TSelf> : IAdditionOperators<TSelf, TSelf, TSelf>, IMultiplyOperators<TSelf, TSelf, TSelf>
    where TSelf : unmanaged, IWeight<TSelf>
{
    double Log { get; }

    static abstract TSelf Of(double value);

    /// <summary>Adds factor × terms to the sums, as far as the sums go.</summary>
    static abstract void AddMultiple(Span<TSelf> sums, TSelf factor, ReadOnlySpan<TSelf> terms);
}

internal readonly record struct PlainWeight(double Value) : IWeight<PlainWeight>
{
    public double Log => Math.Log(Value);

    public static PlainWeight operator +(PlainWeight left, PlainWeight right) => new(left.Value + right.Value);

    public static PlainWeight operator *(PlainWeight left, PlainWeight right) => new(left.Value * right.Value);

    public static PlainWeight Of(double value) => new(value);

    public static void AddMultiple(Span<PlainWeight> sums, PlainWeight factor, ReadOnlySpan<PlainWeight> terms) =>
        VectorMath.AddMultiple(
            MemoryMarshal.Cast<PlainWeight, double>(sums),
            factor.Value,
            MemoryMarshal.Cast<PlainWeight, double>(terms[..sums.Length])
        );
}

internal readonly record struct LogWeight(double Log) : IWeight<LogWeight>
{
    public static LogWeight operator +(LogWeight left, LogWeight right) => new(LogMath.Add(left.Log, right.Log));

    public static LogWeight operator *(LogWeight left, LogWeight right) => new(left.Log + right.Log);

    public static LogWeight Of(double value) => new(Math.Log(value));

    public static void AddMultiple(Span<LogWeight> sums, LogWeight factor, ReadOnlySpan<LogWeight> terms)
    {
        for (int i = 0; i < sums.Length; i++)
            sums[i] += factor * terms[i];
    }
}
