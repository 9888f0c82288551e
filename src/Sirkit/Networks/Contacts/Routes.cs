using System.Runtime.CompilerServices;

namespace Sirkit.Networks.Contacts;

/// <summary>
/// The ways in which each person can infect others: an edge each way, one in its direction, or a contact at one time. Person i's routes are
/// numbered from <c>Starts[i]</c> up to <c>Starts[i + 1]</c>, in order of time if they have times, and otherwise of their targets.
/// </summary>
internal sealed record Routes(int[] Starts, int[] Targets)
{
    /// <summary>Null if all are 1.</summary>
    public double[]? Weights { get; init; }

    /// <summary>From the first contact of all, in the list's own unit; null for lasting edges.</summary>
    public double[]? Times { get; init; }

    public int People => Starts.Length - 1;

    public int Count => Starts[^1];

    /// <summary>The mean over people of their routes' total weight.</summary>
    public double MeanWeight => (Weights?.Take(Count).Sum() ?? Count) / People;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> TargetsOf(int person) => Targets.AsSpan(Starts[person], Starts[person + 1] - Starts[person]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double WeightOf(int route) => Weights is null ? 1 : Weights[route];
}
