using System.Runtime.CompilerServices;

namespace Sirkit.Compartments.Filtering.Forward;

/// <summary>
/// Limits on the counts that may have no end: the people who arrive from outside, the flows' totals and the tallies. It keeps the chance that
/// is lost beyond each, and raises a limit whose loss matters.
/// </summary>
/// <param name="chain">The model.</param>
/// <param name="negligible">The loss that does not matter, as a share of a row's chance.</param>
internal sealed class Ceilings(ObservedChain chain, double negligible)
{
    private const int None = -1;
    private const int Arrivals = 0;
    private const int Totals = 1;
    private const int Tallies = 2;

    // Small steps, since the states grow as the product of the limits.
    private const double First = 12;
    private const double Growth = 1.5;

    private readonly double[] _limits = [First, First, First];
    private readonly double[] _lost = new double[3];
    private readonly int[] _totals =
    [
        .. Enumerable
            .Range(chain.Values.Model.Compartments.Count, chain.Values.Model.Flows.Count)
            .Select(chain.Plain.PlaceOf)
            .Where(place => place >= 0),
    ];

    public bool Excludes(ReadOnlySpan<int> counts) => Passed(counts) != None;

    /// <summary>Notes the chance of a state that is excluded.</summary>
    public void Lose(ReadOnlySpan<int> counts, double chance) => _lost[Passed(counts)] += chance;

    /// <summary>Whether too much has been lost beside a row's chance. If so, the limits are raised for a fresh start.</summary>
    public bool Raise(double chanceOfRow)
    {
        bool isRaised = false;
        for (int limit = 0; limit < _limits.Length; limit++)
        {
            if (_lost[limit] > negligible * Math.Min(1, chanceOfRow))
            {
                _limits[limit] *= Growth;
                isRaised = true;
            }
        }
        if (isRaised)
            Array.Clear(_lost);
        return isRaised;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Passed(ReadOnlySpan<int> counts)
    {
        foreach (int count in counts[chain.Plain.Width..])
        {
            if (count > _limits[Tallies])
                return Tallies;
        }
        foreach (int place in _totals)
        {
            if (counts[place] > _limits[Totals])
                return Totals;
        }
        long people = 0;
        foreach (int place in chain.People)
            people += counts[place];
        return people > chain.Population + _limits[Arrivals] ? Arrivals : None;
    }
}
