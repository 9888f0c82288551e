using Sirkit.Networks.Theory;
using Sirkit.Numerics;

namespace Sirkit.Networks;

/// <summary>
/// Outbreaks from one case on a large random network, by Newman's (2002) generating functions. The first case is anyone who is not immune.
/// Real networks have triangles, which this leaves out.
/// </summary>
public sealed class NetworkTheory
{
    // The rounding in a law's moments. An R0 so near 1 is taken as 1.
    private const double ThresholdNoise = 4e-15;

    private readonly Offspring _first;
    private readonly Offspring _later;
    private readonly double[] _susceptible;
    private readonly double[] _onward;
    private readonly double _open;
    private readonly Lazy<double> _survival;

    internal NetworkTheory(DegreeDistribution degrees, Transmission transmission, Immunization immunization)
    {
        Degrees = degrees;
        Transmission = transmission;
        Immunization = immunization;
        double[] left = immunization.Susceptible(degrees.Chances);
        double[] ends = [.. left.Skip(1).Select((chance, others) => chance * (others + 1))];
        double people = VectorMath.CarefulSum(left);
        double stubs = VectorMath.CarefulSum(ends);
        _susceptible = Array.ConvertAll(left, chance => chance / people);
        _onward = stubs > 0 ? Array.ConvertAll(ends, chance => chance / stubs) : [1];
        _open = stubs > 0 ? Math.Min(1, stubs / degrees.Mean) : 0;
        _first = new Offspring(_susceptible, transmission, _open);
        _later = new Offspring(_onward, transmission, _open);
        _survival = new(() => _later.Survival(R0));
        Branching = _open * VectorMath.CarefulSum(_onward.Select((chance, others) => chance * others));
    }

    /// <summary>The mean number infected by a case who was reached along an edge. With immunisation it is an effective number.</summary>
    public double R0
    {
        get
        {
            double r0 = Transmission.Transmissibility * Branching;
            return Math.Abs(r0 - 1) > ThresholdNoise ? r0 : 1;
        }
    }

    /// <summary>The T at which R0 is 1. Above 1, or infinite, no epidemic is possible.</summary>
    public double CriticalTransmissibility => 1 / Branching;

    /// <summary>The chance that one case starts an epidemic.</summary>
    public double EpidemicProbability => Math.Min(1, _first.Shortfall(Survival));

    /// <summary>The share of all the people, the immune included, whom an epidemic infects. It depends on T only through its mean.</summary>
    public double EpidemicSize
    {
        get
        {
            var mean = Transmission.ByGenerations(Transmission.Transmissibility);
            return (1 - Immunization.Share)
                * Math.Min(
                    1,
                    new Offspring(_susceptible, mean, _open).Shortfall(
                        Transmission.Rates is null ? Survival : new Offspring(_onward, mean, _open).Survival(R0)
                    )
                );
        }
    }

    internal DegreeDistribution Degrees { get; }

    internal Transmission Transmission { get; }

    internal Immunization Immunization { get; }

    private double Branching { get; }

    private double Survival => _survival.Value;

    /// <summary>The chances that an outbreak has 0, 1, 2, ... cases in all, up to a largest size. With larger ones they add up to 1 less the epidemic's.</summary>
    /// <exception cref="InputException">The size is not from 1 to 2,000.</exception>
    public IReadOnlyList<double> SmallOutbreaks(int largest)
    {
        if (largest is < 1 or > 2000)
            throw new InputException("The largest small outbreak to list must be from 1 to 2,000.");

        // Otter and Dwass: j lines of descent hold n cases with the chance j/n P(n cases infect n - j).
        double[] first = _first.Chances(largest);
        double[] later = _later.Chances(largest);
        double[] sizes = new double[largest + 1];
        double[] together = new double[largest];
        sizes[1] = first[0];
        together[0] = 1;
        for (int others = 1; others < largest; others++)
        {
            var next = new double[largest];
            for (int count = 0; count < largest; count++)
            {
                if (later[count] > 1e-150)
                    VectorMath.AddMultiple(next.AsSpan(count), later[count], together.AsSpan(..^count));
            }
            together = Array.ConvertAll(next, chance => chance < 1e-150 ? 0 : chance);
            for (int lines = 1; lines <= others; lines++)
                sizes[others + 1] += first[lines] * lines / others * together[others - lines];
        }
        return sizes;
    }

    /// <summary>The chance of no epidemic, and the mean and deviation of the size then: infinite at the threshold, and NaN if there always is one.</summary>
    internal (double Chance, double Mean, double Sd) SmallOutbreakMoments()
    {
        // A tiny u is lost in 1 - v, and iterating brings its digits back.
        double u = 1 - Survival;
        for (int round = 0; round < 40 && u < 0.01; round++)
            u = _later.At(u).Value;
        var first = _first.At(u);
        var later = _later.At(u);
        double rest = Math.Abs(R0 - 1) < 1e-13 && Survival < 1 ? 0 : Math.Max(0, 1 - later.Slope);
        double lines = u * first.Slope / first.Value;
        double linesVariance = u * u * first.Curvature / first.Value + lines - lines * lines;
        double lineVariance = (u * later.Curvature + later.Slope * (1 - later.Slope)) / (rest * rest * rest);
        return lines == 0
            ? (first.Value, 1, 0)
            : (
                first.Value,
                1 + lines / rest,
                rest == 0 ? double.PositiveInfinity : Math.Sqrt(Math.Max(0, lines * lineVariance + linesVariance / (rest * rest)))
            );
    }

    /// <summary>The chance that each generation from 0 has no case.</summary>
    internal double[] Extinction(int generations)
    {
        var chances = new double[generations + 1];
        for ((int generation, double u) = (1, 0); generation <= generations; generation++, u = _later.At(u).Value)
            chances[generation] = Math.Min(1, _first.At(u).Value);
        return chances;
    }

    /// <summary>The least share to immunise for R0 to be 1, starting from nobody.</summary>
    internal (double AtRandom, double ByDegree) CriticalShares()
    {
        double[] chances = Degrees.Chances;
        double needed = Degrees.MeanPairs - Degrees.Mean / Transmission.Transmissibility;
        double share = 0;
        if (!(needed > ThresholdNoise * Degrees.MeanPairs))
            return (0, 0);
        double atRandom = needed / Degrees.MeanPairs;
        for (int degree = chances.Length - 1; degree > 1 && needed > 0; degree--)
        {
            double pairs = degree * (degree - 1.0);
            share += Math.Min(chances[degree], needed / pairs);
            needed -= chances[degree] * pairs;
        }
        return (atRandom, share);
    }
}
