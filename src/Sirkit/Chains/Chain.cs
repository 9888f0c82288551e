using System.Globalization;

namespace Sirkit.Chains;

/// <summary>The number of cases in each generation of an outbreak, primary cases first: 1-2-1. Two chains with the same numbers are equal.</summary>
public sealed class Chain : IEquatable<Chain>
{
    private readonly int[] _generations;
    private readonly int _hash;

    /// <summary>Makes a chain. Closing zeros are dropped, so 1-2-0 is 1-2.</summary>
    /// <exception cref="InputException">There is no primary case, a count is negative, or cases follow an empty generation.</exception>
    public Chain(params ReadOnlySpan<int> generations)
    {
        _generations = generations.TrimEnd(0).ToArray();
        if (_generations.Length == 0 || _generations[0] == 0)
            throw new InputException("A chain starts with its primary cases, of which there is at least one.");
        long cases = 0;
        foreach (int count in _generations)
        {
            if (count <= 0)
                throw new InputException($"The chain {this} cannot happen: an outbreak ends at its first generation without a case.");
            cases += count;
            _hash = HashCode.Combine(_hash, count);
        }
        Cases = cases <= int.MaxValue ? (int)cases : throw new InputException($"The chain {this} has too many cases.");
    }

    /// <summary>The cases in each generation, all positive.</summary>
    public ReadOnlySpan<int> Generations => _generations;

    /// <summary>The cases in the first generation.</summary>
    public int Primaries => _generations[0];

    /// <summary>The final size, primary cases included.</summary>
    public int Cases { get; }

    /// <summary>The number of generations with a case: 3 for 1-2-1.</summary>
    public int Duration => _generations.Length;

    /// <inheritdoc/>
    public bool Equals(Chain? other) => other is not null && Generations.SequenceEqual(other.Generations);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Chain);

    /// <inheritdoc/>
    public override int GetHashCode() => _hash;

    /// <summary>The chain as 1-2-1.</summary>
    public override string ToString() => string.Join('-', _generations.Select(count => count.ToString(CultureInfo.InvariantCulture)));

    /// <summary>The order of published tables: by final size, and within that the slower chains first.</summary>
    internal static int Compare(Chain first, Chain second) =>
        first.Cases != second.Cases ? first.Cases.CompareTo(second.Cases) : first.Generations.SequenceCompareTo(second.Generations);

    /// <summary>Every chain among these people, in table order, with at most <paramref name="followed"/> generations of spread.</summary>
    internal static List<Chain> All(int primaries, int susceptible, int followed = int.MaxValue) =>
        Grow(primaries, susceptible, followed, _ => true);

    /// <summary>As <see cref="All"/>, leaving out each chain that is not worth continuing, with all that would grow from it.</summary>
    internal static List<Chain> Grow(int primaries, int susceptible, int followed, Func<Chain, bool> worthContinuing)
    {
        List<Chain> chains = [new Chain(primaries)];
        for (int next = 0; next < chains.Count; next++)
        {
            var stem = chains[next];
            for (int cases = 1; stem.Duration <= followed && cases <= primaries + susceptible - stem.Cases; cases++)
            {
                var longer = new Chain([.. stem.Generations, cases]);
                if (worthContinuing(longer))
                    chains.Add(longer);
            }
        }
        chains.Sort(Compare);
        return chains;
    }

    /// <summary>How many chains <see cref="All"/> would list: Σ C(susceptible, g) over g ≤ followed.</summary>
    internal static double CountAll(int susceptible, int followed = int.MaxValue)
    {
        double total = 1;
        double choose = 1;
        for (int g = 1; g <= Math.Min(susceptible, followed); g++)
            total += choose = choose * (susceptible - g + 1) / g;
        return total;
    }
}
