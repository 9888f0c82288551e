using System.Text.Json.Nodes;
using Sirkit.Networks;
using Sirkit.Numerics;
using Sirkit.Reports.Description;
using static Sirkit.Reports.Description.JsonShapes;

namespace Sirkit.Reports.Networks;

/// <summary>A real network, and a way to simulate on it, to set beside the theory for its degrees.</summary>
internal sealed record RealNetwork(
    ContactNetwork Network,
    NetworkShape Shape,
    long Seed,
    Func<Transmission, Immunization, bool, NetworkTrial> Try
);

/// <summary>Everything that theory gives for one setting, worked out once.</summary>
internal sealed class TheoryView(NetworkTheory theory, RealNetwork? real, int largest, int generations, double level)
{
    public const int Farthest = 10;

    public NetworkTheory Theory => theory;

    public RealNetwork? Real => real;

    public NetworkTrial? Trial { get; } = real?.Try(theory.Transmission, theory.Immunization, false);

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
        [
            .. Enumerable
                .Range(0, Farthest + 1)
                .Select(distance => distance == 0 ? 1 : theory.Degrees.Mean * Math.Pow(Whole.R0, distance - 1)),
        ];

    public NetworkPoint Point => new(Headlines, Summary([]), [.. Cautions()]);

    private (string Key, string Name, double Value)[] Headlines =>
        [
            ("epidemic_probability", "Epidemic probability", Probability),
            ("epidemic_size", "Epidemic size", Size),
            ("r0", "R", theory.R0),
            .. Trial is null
                ? Array.Empty<(string, string, double)>()
                :
                [
                    ("simulated_probability", "Simulated probability", Trial.Probability ?? double.NaN),
                    ("simulated_size", "Simulated size", Trial.Size ?? double.NaN),
                ],
        ];

    public IEnumerable<string> Cautions()
    {
        if (Real is { Shape.Clustering: > 0.05 and var clustering })
        {
            yield return $"{Prose.Percent(clustering)} of the pairs of a person's contacts are in contact too. Theory assumes that none are, so trust the simulation where the two differ.";
        }
        else if (
            Trial is { Probability: { } chance, Size: { } size, Sizes.Runs: >= 1000 }
            && Math.Abs(chance - Probability) + Math.Abs(size - Size) > 0.1
        )
        {
            yield return "The network is too small, or too far from random, for theory. Trust the simulation.";
        }
    }

    /// <summary>The numbers without the lists.</summary>
    public JsonObject Summary(JsonObject json)
    {
        json.With(theory.Transmission, theory.Immunization);
        json["r0"] = theory.R0;
        json["critical_transmissibility"] = Number(theory.CriticalTransmissibility);
        json["effective"] = theory.Immunization.Share > 0;
        json["epidemic_probability"] = Probability;
        json["epidemic_size"] = Size;
        json["critical_immunization"] = new JsonObject { ["random"] = Critical.AtRandom, ["degree"] = Critical.ByDegree };
        json["small_outbreak"] = new JsonObject
        {
            ["probability"] = Small.Chance,
            ["mean"] = Number(Small.Mean),
            ["sd"] = Number(Small.Sd),
        };
        json["simulation"] = Trial is null
            ? null
            : new JsonObject
            {
                ["runs"] = Trial.Sizes.Runs,
                ["epidemic_probability"] = Trial.Probability,
                ["epidemic_size"] = Trial.Size,
                ["final_size"] = DistributionShapes.Json(Trial.Sizes, level, withProbabilities: false),
            };
        return json;
    }

    public JsonObject Json()
    {
        var json = Summary(NetworkShapes.Json(real?.Network, theory.Degrees));
        var given =
            Small.Chance > 0
                ? new CountDistribution([.. SmallSizes.Select(chance => chance / Small.Chance)], 0, 1, Small.Mean, Small.Sd) { Beyond = 1 }
                : null;
        var small = json["small_outbreak"]!;
        (small["median"], small["lower"], small["upper"]) = (given?.Quantile(0.5), given?.Range(level).Lower, given?.Range(level).Upper);
        (small["probabilities"], small["beyond"]) = (Numbers(SmallSizes), Math.Max(0, Small.Chance - SmallSizes.Sum()));
        (json["level"], json["giant_component"], json["neighbours"]) = (level, Whole.EpidemicSize, Numbers(Neighbours));
        json["extinction"] = new JsonObject { ["probabilities"] = Numbers(Extinction) };
        json["measured"] = real is null
            ? null
            : new JsonObject
            {
                ["giant_component"] = real.Shape.LargestComponent,
                ["clustering"] = Number(real.Shape.Clustering),
                ["neighbours"] = Numbers(real.Shape.Neighbours),
            };
        return json;
    }
}
