namespace Sirkit.Networks;

/// <summary>The share of a network's people who are immune from the start, and how they are chosen.</summary>
public sealed class Immunization
{
    private Immunization(double share, bool isByDegree)
    {
        Share = share is >= 0 and < 1 ? share : throw new InputException("The share immune must be at least 0, and below 100%.");
        IsByDegree = isByDegree;
    }

    internal static Immunization None { get; } = AtRandom(0);

    internal double Share { get; }

    internal bool IsByDegree { get; }

    /// <summary>Anyone is as likely as anyone else.</summary>
    /// <exception cref="InputException">The share is not from 0 to below 1.</exception>
    public static Immunization AtRandom(double share) => new(share, isByDegree: false);

    /// <summary>Those with the most contacts, ties being broken at random.</summary>
    /// <exception cref="InputException">The share is not from 0 to below 1.</exception>
    public static Immunization ByDegree(double share) => new(share, isByDegree: true);

    /// <summary>The chance of having each degree and not being immune.</summary>
    internal double[] Susceptible(double[] chances)
    {
        double[] left = Array.ConvertAll(chances, chance => IsByDegree ? chance : chance * (1 - Share));
        double wanted = IsByDegree ? Share : 0;
        for (int degree = left.Length - 1; degree >= 0 && wanted > 0; degree--)
        {
            double there = left[degree];
            left[degree] = Math.Max(0, there - wanted);
            wanted -= there;
        }
        return left;
    }
}
