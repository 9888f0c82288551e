using Sirkit.Networks;

namespace Sirkit.Results;

/// <summary>A real network, to set beside the theory for its degrees.</summary>
/// <param name="Network">The network.</param>
/// <param name="Shape">What was measured of it.</param>
/// <param name="Seed">Of its simulations.</param>
/// <param name="Trial">The simulation of the setting that is analysed.</param>
/// <param name="TryBriefly">Simulates another transmission, with fewer runs.</param>
internal sealed record RealNetwork(
    ContactNetwork Network,
    NetworkShape Shape,
    long Seed,
    NetworkTrial Trial,
    Func<Transmission, NetworkTrial> TryBriefly
);

/// <summary>The chance and the size of an epidemic at some transmissibilities or shares immune.</summary>
internal sealed record EpidemicCurve(double[] At, double[] Probability, double[] Size);

/// <summary>Everything that theory gives for one setting. The lists and curves are worked out when they are asked for.</summary>
internal sealed class NetworkAnalysis(
    NetworkTheory theory,
    RealNetwork? real,
    int largest,
    int generations,
    double level,
    CancellationToken cancellationToken
)
{
    public const int Farthest = 10;

    public NetworkTheory Theory => theory;

    public RealNetwork? Real => real;

    public NetworkTrial? Trial => real?.Trial;

    public double Level => level;

    public double Probability { get; } = theory.EpidemicProbability;

    public double Size { get; } = theory.EpidemicSize;

    public (double Chance, double Mean, double Sd) Small { get; } = theory.SmallOutbreakMoments();

    public (double AtRandom, double ByDegree) Critical { get; } = theory.CriticalShares();

    public double[] SmallSizes => field ??= [.. theory.SmallOutbreaks(largest)];

    public double[] Extinction => field ??= theory.Extinction(generations);

    /// <summary>The theory with every edge open, whose epidemic is the giant component.</summary>
    public NetworkTheory Whole => field ??= theory.Degrees.Analyze(Transmission.ByGenerations(1));

    /// <summary>c1 (c2/c1)^(d - 1), from the distance 0.</summary>
    public double[] Neighbours =>
        [1, .. Enumerable.Range(0, Farthest).Select(further => theory.Degrees.Mean * Math.Pow(Whole.R0, further))];

    public IEnumerable<string> Cautions()
    {
        if (real is { Shape.Clustering: > 0.05 })
        {
            yield return $"{Prose.Percent(real.Shape.Clustering)} of the pairs of a person's contacts are in contact too. Theory assumes that none are, so trust the simulation where the two differ.";
        }
        else if (Trial is { Sizes.Runs: >= 1000 } && Distance(Trial) > 0.1)
        {
            yield return "The network is too small, or too far from random, for theory. Trust the simulation.";
        }
    }

    public EpidemicCurve OverTransmissibility()
    {
        double critical = theory.CriticalTransmissibility;
        double[] grid = Grid(critical, 1.1 * critical, 1.5 * critical);
        var theories = Along(grid, chance => theory.Degrees.Analyze(theory.Transmission.At(chance), theory.Immunization));
        var points = theories.Select(each => (Probability: each.EpidemicProbability, Size: each.EpidemicSize)).ToList();
        return new(grid, [.. points.Select(point => point.Probability)], [.. points.Select(point => point.Size)]);
    }

    /// <summary>On the real network, wherever major outbreaks stand apart from minor ones. It is empty without one.</summary>
    public EpidemicCurve SimulatedOverTransmissibility()
    {
        var chances = real is null ? [] : Enumerable.Range(1, 19).Select(step => step / 20.0);
        var trials = chances
            .Select(chance => (At: chance, Trial: real!.TryBriefly(theory.Transmission.At(chance))))
            .Where(each => each.Trial.Probability is not null)
            .ToList();
        return new(
            [.. trials.Select(each => each.At)],
            [.. trials.Select(each => each.Trial.Probability!.Value)],
            [.. trials.Select(each => each.Trial.Size!.Value)]
        );
    }

    /// <summary>The epidemic's size as more are made immune, in each of the two ways.</summary>
    public (double[] Shares, double[] AtRandom, double[] ByDegree) OverImmunity()
    {
        double[] shares = Grid(Critical.AtRandom, Critical.ByDegree, Critical.ByDegree / 2, 0.9 * Critical.ByDegree);
        double[] Sizes(Func<double, Immunization> immunize) =>
            [.. Along(shares, share => theory.Degrees.Analyze(theory.Transmission, immunize(share))).Select(each => each.EpidemicSize)];
        return (shares, Sizes(Immunization.AtRandom), Sizes(Immunization.ByDegree));
    }

    private double? Distance(NetworkTrial trial) =>
        trial is { Probability: { } chance, Size: { } size } ? Math.Abs(chance - Probability) + Math.Abs(size - Size) : null;

    private IEnumerable<NetworkTheory> Along(double[] grid, Func<double, NetworkTheory> analyze)
    {
        foreach (double place in grid)
        {
            cancellationToken.ThrowIfCancellationRequested();
            yield return analyze(place);
        }
    }

    // Shares from 0 to below 1, closer together near some marks. A law with very high degrees is slow, and gets fewer.
    private double[] Grid(params double[] marks)
    {
        int points = Math.Clamp(1_000_000 / theory.Degrees.Chances.Length, 8, 100);
        var even = Enumerable.Range(0, points).Select(point => (double)point / points);
        return [.. even.Concat(marks).Append(1 - 1e-6).Where(share => share is >= 0 and < 1).Distinct().Order()];
    }
}
