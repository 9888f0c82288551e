using Sirkit.Laws;
using Sirkit.Networks.Theory;

namespace Sirkit.Networks;

/// <summary>How many contacts people have. It is immutable.</summary>
public sealed class DegreeDistribution
{
    internal const int HighestDegree = DegreeTable.HighestDegree;

    /// <summary>From weights for the degrees 0, 1, 2, ..., of which one at least is positive.</summary>
    internal DegreeDistribution(double[] weights, string name)
    {
        double total = Numerics.VectorMath.CarefulSum(weights);
        Chances = Array.ConvertAll(weights[..(weights.AsSpan().LastIndexOfAnyExcept(0.0) + 1)], weight => weight / total);
        Name = name;
        Mean = Numerics.VectorMath.CarefulSum(Chances.Select((chance, degree) => chance * degree));
        MeanPairs = Numerics.VectorMath.CarefulSum(Chances.Select((chance, degree) => chance * degree * (degree - 1.0)));
    }

    /// <summary>The mean degree.</summary>
    public double Mean { get; }

    /// <summary>E K(K - 1), the mean number of second neighbours.</summary>
    internal double MeanPairs { get; }

    internal double Variance => Math.Max(0, MeanPairs + Mean - Mean * Mean);

    /// <summary>Of the degrees from 0. An endless law stops where the rest could not change any result.</summary>
    internal double[] Chances { get; }

    /// <summary>The nodes of each degree, if it was given as a table.</summary>
    internal long[]? Counts { get; private init; }

    internal string Name { get; }

    /// <summary>
    /// poisson(mean), negbin(mean, size), geometric(mean), powerlaw(exponent, cutoff), fixed(k), or a weighted sum such as
    /// 0.9*poisson(2) + 0.1*fixed(25).
    /// </summary>
    /// <exception cref="InputException">The text is no such law, or its degrees reach beyond five million.</exception>
    public static DegreeDistribution Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return new(DegreeLaws.Chances(text), text.Trim());
    }

    /// <summary>From the numbers of nodes with 0, 1, 2, ... contacts.</summary>
    /// <exception cref="InputException">A number is negative, or all are 0.</exception>
    public static DegreeDistribution FromCounts(IEnumerable<long> nodesByDegree) => FromCounts([.. nodesByDegree], "a table of degrees");

    /// <summary>What theory says of outbreaks on a large random network with these degrees.</summary>
    public NetworkTheory Analyze(Transmission transmission, Immunization? immunization = null)
    {
        ArgumentNullException.ThrowIfNull(transmission);
        return new(this, transmission, immunization ?? Immunization.None);
    }

    /// <summary>Draws a network by the configuration model, less its loops and repeated edges.</summary>
    /// <param name="nodes">Their number. Null gives a table's own nodes exactly; otherwise each node's degree is drawn.</param>
    /// <param name="seed">Fixes the network.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="InputException">The number of nodes is missing, or the network would be too large.</exception>
    public ContactNetwork Generate(int? nodes, long seed, CancellationToken cancellationToken = default) =>
        ConfigurationModel.Generate(this, nodes, new Numerics.RandomStream(seed, -1), cancellationToken);

    internal static DegreeDistribution FromCounts(long[] counts, string name)
    {
        if (counts.Length > HighestDegree + 1 || Array.Exists(counts, count => count < 0) || !Array.Exists(counts, count => count > 0))
        {
            throw new InputException(
                $"A table of degrees needs some nodes, no negative numbers, and no degree above {Prose.Count(HighestDegree)}."
            );
        }
        return new(Array.ConvertAll(counts, count => (double)count), name) { Counts = counts };
    }
}
