using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;
using Sirkit.Reports.Json;
using Sirkit.Results;

namespace Sirkit.Reports.Networks;

/// <summary>What theory says of a network, and on a real one what simulation says beside it.</summary>
internal static class TheoryReport
{
    public static Report Describe(NetworkAnalysis analysis, IReadOnlyList<string> warnings)
    {
        var theory = analysis.Theory;
        var table = Table(analysis);
        return new Report(
            theory.Degrees.Name,
            (analysis.Real is { } real ? $"{NetworkShapes.Size(real.Network)}, " : "a large random network, ")
                + NetworkShapes.Spread(theory.Transmission, theory.Immunization)
        )
        {
            Findings = [.. Findings(analysis)],
            Brief = [table],
            Body = () =>
                new Block?[]
                {
                    table,
                    new ChartBlock("threshold", "Epidemics from one case, at each transmissibility.", () => OverTransmissibility(analysis))
                    {
                        IsMain = true,
                    },
                    new ChartBlock("immunization", "The share of everyone whom an epidemic infects, as more are immune.", () =>
                        OverImmunity(analysis)
                    ),
                    analysis.SmallSizes.Any(chance => chance > 1e-12)
                        ? new ChartBlock("small", "The chance that an outbreak stops at each size.", () => SmallSizes(analysis))
                        : null,
                    new ChartBlock("extinction", "The chance that the outbreak is over by each generation.", () => Extinction(analysis)),
                    new Heading("The network"),
                    NetworkShapes.Degrees(theory.Degrees),
                    Distances(analysis),
                    analysis.Real is null ? null : NetworkShapes.Drawing(analysis.Real.Network),
                }.OfType<Block>(),
            Warnings = [.. warnings, .. analysis.Cautions()],
            Seed = analysis.Real?.Seed,
            Json = () => new NetworkResultJson<TheoryJson>(new(analysis.Real?.Network, theory.Degrees), new(analysis, withLists: true)),
            Table = new TidyTable(["quantity", "at", "value"], TidyRows(analysis)),
        };
    }

    /// <summary>What a sweep keeps.</summary>
    public static NetworkPoint<TheoryJson> Point(NetworkAnalysis analysis)
    {
        List<(string Key, string Name, double Value)> headlines =
        [
            ("epidemic_probability", "Epidemic probability", analysis.Probability),
            ("epidemic_size", "Epidemic size", analysis.Size),
            ("r0", "R", analysis.Theory.R0),
        ];
        if (analysis.Trial is { } trial)
        {
            headlines.Add(("simulated_probability", "Simulated probability", trial.Probability ?? double.NaN));
            headlines.Add(("simulated_size", "Simulated size", trial.Size ?? double.NaN));
        }
        var json = new StoredJson<TheoryJson>(new TheoryJson(analysis, withLists: false));
        return new([.. headlines], json.Detached(), [.. analysis.Cautions()]);
    }

    private static IEnumerable<string> Findings(NetworkAnalysis analysis)
    {
        var theory = analysis.Theory;
        string number = $"{(theory.Immunization.Share > 0 ? "With those immune, R" : "R0")} is {Close(theory.R0)}";
        if (analysis.Probability > 0)
        {
            yield return $"{number}. In theory one case starts an epidemic with a chance of {Prose.Percent(analysis.Probability)}, and it infects {Prose.Percent(analysis.Size)} of the people.";
        }
        else
        {
            yield return $"{number}, so in theory there is no epidemic, and an outbreak has {(double.IsFinite(analysis.Small.Mean) ? $"{Prose.Number(analysis.Small.Mean)} cases on average" : "no finite mean size")}."
                + (theory.CriticalTransmissibility > 1 + 1e-9 ? " Even T = 1 would give none." : "");
        }
        if (analysis.Trial is { } trial)
        {
            yield return trial.Probability is { } chance
                ? $"In {Prose.Count(trial.Sizes.Runs!.Value, "run")} on the network itself, the chance is {Prose.Percent(chance)} and the share {Prose.Percent(trial.Size!.Value)}."
                : $"In {Prose.Count(trial.Sizes.Runs!.Value, "run")} on the network itself, no major outbreaks stand apart from the minor ones; the mean size is {Prose.Number(trial.Sizes.Mean)}.";
        }
        if (analysis.Critical.AtRandom > 0)
            yield return $"In theory, to prevent epidemics takes {Prose.Percent(analysis.Critical.AtRandom)} of the people immune at random, or the {Prose.Percent(analysis.Critical.ByDegree)} with most contacts.";
    }

    private static string Close(double number) =>
        Prose.Number(number, number == 1 ? 3 : Math.Clamp(2 - (int)Math.Floor(Math.Log10(Math.Abs(number - 1))), 3, 14));

    private static TableBlock Table(NetworkAnalysis analysis)
    {
        var theory = analysis.Theory;
        var shape = analysis.Real?.Shape;
        string Cell(double? value) => value is { } known && !double.IsNaN(known) ? Prose.Probability(known) : EstimateBlocks.None;
        (string Name, double? Theory, double? Real)[] rows =
        [
            ("Mean degree", theory.Degrees.Mean, theory.Degrees.Mean),
            ("Transmissibility", theory.Transmission.Transmissibility, null),
            ("Critical transmissibility", theory.CriticalTransmissibility, null),
            (theory.Immunization.Share > 0 ? "R, with those immune" : "R0", theory.R0, null),
            ("Epidemic probability", analysis.Probability, analysis.Trial?.Probability),
            ("Epidemic size, as a share", analysis.Size, analysis.Trial?.Size),
            ("Mean size of a small outbreak", analysis.Small.Mean, null),
            ("Giant component, as a share", analysis.Whole.EpidemicSize, shape?.LargestComponent),
            .. shape is null ? Array.Empty<(string, double?, double?)>() : [("Clustering", 0, shape.Clustering)],
        ];
        var table = new TableBlock(
            ["", "Theory", "On the network"],
            [.. rows.Select(row => new[] { row.Name, Cell(row.Theory), Cell(row.Real) })]
        );
        return (shape is null ? table.Without(column: 2) : table) with
        {
            Note = "Theory is for a very large network that is random but for its degrees, and a first case who is anyone not immune.",
        };
    }

    private static TableBlock Distances(NetworkAnalysis analysis)
    {
        var table = new TableBlock(
            ["Distance", "Mean number there, in theory", "On the network"],
            [
                .. analysis
                    .Neighbours.Index()
                    .Skip(1)
                    .Take(6)
                    .Select(each =>
                        new[]
                        {
                            Prose.Count(each.Index),
                            Prose.Number(each.Item),
                            EstimateBlocks.Number(analysis.Real?.Shape.Neighbours[each.Index]),
                        }
                    ),
            ]
        );
        return analysis.Real is null ? table.Without(column: 2) : table;
    }

    private static IEnumerable<object?[]> TidyRows(NetworkAnalysis analysis)
    {
        static IEnumerable<object?[]> Listed(string quantity, double[] values) =>
            values.Select((value, at) => new object?[] { quantity, at, value });
        (string, double)[] single =
        [
            ("r0", analysis.Theory.R0),
            ("critical_transmissibility", analysis.Theory.CriticalTransmissibility),
            ("epidemic_probability", analysis.Probability),
            ("epidemic_size", analysis.Size),
        ];
        var all = single
            .Select(each => new object?[] { each.Item1, null, each.Item2 })
            .Concat(Listed("small_outbreak", analysis.SmallSizes))
            .Concat(Listed("extinction", analysis.Extinction))
            .Concat(Listed("neighbours", analysis.Neighbours));
        foreach (object?[] row in all)
            yield return row;
    }

    private static Chart OverTransmissibility(NetworkAnalysis analysis)
    {
        var theory = analysis.Theory;
        var curve = analysis.OverTransmissibility();
        bool isOneCurve = theory.Transmission.Rates is null && theory.Immunization.Share == 0;
        List<Layer> layers = [new Line(isOneCurve ? "Probability and size" : "Size", curve.At, curve.Size, 0)];
        if (!isOneCurve)
            layers.Add(new Line("Probability", curve.At, curve.Probability, 1));
        var simulated = analysis.SimulatedOverTransmissibility();
        if (simulated.At.Length > 0)
        {
            layers.Add(new Points("Simulated size", simulated.At, simulated.Size, 0));
            layers.Add(new Points("Simulated probability", simulated.At, simulated.Probability, 1));
        }
        layers.Add(new Rule("This T", theory.Transmission.Transmissibility, IsVertical: true));
        return NetworkShapes.OverShare("Transmissibility", "Share", [.. layers]);
    }

    private static Chart OverImmunity(NetworkAnalysis analysis)
    {
        var (shares, atRandom, byDegree) = analysis.OverImmunity();
        return NetworkShapes.OverShare(
            "Share immune",
            "Epidemic size",
            new Line("At random", shares, atRandom, 0),
            new Line("Most contacts first", shares, byDegree, 1)
        );
    }

    private static Chart SmallSizes(NetworkAnalysis analysis)
    {
        int[] sizes = [.. Enumerable.Range(1, analysis.SmallSizes.Length - 1).Where(size => analysis.SmallSizes[size] > 1e-12)];
        return new Chart(
            new Axis("Cases in all") { IsWhole = true, Least = 0 },
            new Axis("Probability (log scale)") { Scale = Scale.Logarithmic },
            [new Points(null, [.. sizes.Select(size => (double)size)], [.. sizes.Select(size => analysis.SmallSizes[size])], 0)]
        );
    }

    private static Chart Extinction(NetworkAnalysis analysis) =>
        new(
            new Axis("Generation") { IsWhole = true },
            new Axis("Probability") { Least = 0, Most = 1.04 },
            [
                new Points(null, [.. analysis.Extinction.Select((_, generation) => (double)generation)], analysis.Extinction, 0),
                new Rule("In the end", analysis.Small.Chance, IsVertical: false),
            ]
        );
}
