using Sirkit.Networks;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Networks;

/// <summary>What theory says of a network, and on a real one what simulation says beside it.</summary>
internal static class TheoryReport
{
    public static Report Describe(TheoryView view, IReadOnlyList<string> warnings, CancellationToken cancellationToken)
    {
        var theory = view.Theory;
        var table = Table(view);
        return new Report(
            theory.Degrees.Name,
            (view.Real is { } real ? $"{NetworkShapes.Size(real.Network)}, " : "a large random network, ")
                + NetworkShapes.Spread(theory.Transmission, theory.Immunization)
        )
        {
            Findings = [.. Findings(view)],
            Brief = [table],
            Body = () =>
                new Block?[]
                {
                    table,
                    new ChartBlock("threshold", "Epidemics from one case, at each transmissibility.", () => OverT(view, cancellationToken))
                    {
                        IsMain = true,
                    },
                    new ChartBlock("immunization", "The share of everyone whom an epidemic infects, as more are immune.", () =>
                        OverImmunity(theory, cancellationToken)
                    ),
                    view.SmallSizes.Any(chance => chance > 1e-12)
                        ? new ChartBlock("small", "The chance that an outbreak stops at each size.", () => SmallSizes(view))
                        : null,
                    new ChartBlock("extinction", "The chance that the outbreak is over by each generation.", () => Extinction(view)),
                    new Heading("The network"),
                    NetworkShapes.Degrees(theory.Degrees),
                    Distances(view),
                    view.Real is null ? null : NetworkShapes.Drawing(view.Real.Network),
                }.OfType<Block>(),
            Warnings = [.. warnings, .. view.Cautions()],
            Seed = view.Real?.Seed,
            Json = view.Json,
            Tidy = new TidyTable(["quantity", "at", "value"], TidyRows(view)),
        };
    }

    private static IEnumerable<string> Findings(TheoryView view)
    {
        var theory = view.Theory;
        string number = $"{(theory.Immunization.Share > 0 ? "With those immune, R" : "R0")} is {Close(theory.R0)}";
        if (view.Probability > 0)
        {
            yield return $"{number}. In theory one case starts an epidemic with a chance of {Prose.Percent(view.Probability)}, and it infects {Prose.Percent(view.Size)} of the people.";
        }
        else
        {
            yield return $"{number}, so in theory there is no epidemic, and an outbreak has {(double.IsFinite(view.Small.Mean) ? $"{Prose.Number(view.Small.Mean)} cases on average" : "no finite mean size")}."
                + (theory.CriticalTransmissibility > 1 + 1e-9 ? " Even T = 1 would give none." : "");
        }
        if (view.Trial is { } trial)
        {
            yield return trial.Probability is { } chance
                ? $"In {Prose.Count(trial.Sizes.Runs!.Value, "run")} on the network itself, the chance is {Prose.Percent(chance)} and the share {Prose.Percent(trial.Size!.Value)}."
                : $"In {Prose.Count(trial.Sizes.Runs!.Value, "run")} on the network itself, no major outbreaks stand apart from the minor ones; the mean size is {Prose.Number(trial.Sizes.Mean)}.";
        }
        if (view.Critical.AtRandom > 0)
            yield return $"In theory, to prevent epidemics takes {Prose.Percent(view.Critical.AtRandom)} of the people immune at random, or the {Prose.Percent(view.Critical.ByDegree)} with most contacts.";
    }

    private static string Close(double number) =>
        Prose.Number(number, number == 1 ? 3 : Math.Clamp(2 - (int)Math.Floor(Math.Log10(Math.Abs(number - 1))), 3, 14));

    private static TableBlock Table(TheoryView view)
    {
        var theory = view.Theory;
        var shape = view.Real?.Shape;
        string Cell(double? value) => value is { } known && !double.IsNaN(known) ? Prose.Probability(known) : EstimateBlocks.None;
        (string Name, double? Theory, double? Real)[] rows =
        [
            ("Mean degree", theory.Degrees.Mean, theory.Degrees.Mean),
            ("Transmissibility", theory.Transmission.Transmissibility, null),
            ("Critical transmissibility", theory.CriticalTransmissibility, null),
            (theory.Immunization.Share > 0 ? "R, with those immune" : "R0", theory.R0, null),
            ("Epidemic probability", view.Probability, view.Trial?.Probability),
            ("Epidemic size, as a share", view.Size, view.Trial?.Size),
            ("Mean size of a small outbreak", view.Small.Mean, null),
            ("Giant component, as a share", view.Whole.EpidemicSize, shape?.LargestComponent),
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

    private static TableBlock Distances(TheoryView view)
    {
        var table = new TableBlock(
            ["Distance", "Mean number there, in theory", "On the network"],
            [
                .. view
                    .Neighbours.Index()
                    .Skip(1)
                    .Take(6)
                    .Select(each =>
                        new[]
                        {
                            Prose.Count(each.Index),
                            Prose.Number(each.Item),
                            EstimateBlocks.Number(view.Real?.Shape.Neighbours[each.Index]),
                        }
                    ),
            ]
        );
        return view.Real is null ? table.Without(column: 2) : table;
    }

    private static IEnumerable<object?[]> TidyRows(TheoryView view)
    {
        static IEnumerable<object?[]> Listed(string quantity, double[] values) =>
            values.Select((value, at) => new object?[] { quantity, at, value });
        (string, double)[] single =
        [
            ("r0", view.Theory.R0),
            ("critical_transmissibility", view.Theory.CriticalTransmissibility),
            ("epidemic_probability", view.Probability),
            ("epidemic_size", view.Size),
        ];
        var all = single
            .Select(each => new object?[] { each.Item1, null, each.Item2 })
            .Concat(Listed("small_outbreak", view.SmallSizes))
            .Concat(Listed("extinction", view.Extinction))
            .Concat(Listed("neighbours", view.Neighbours));
        foreach (object?[] row in all)
            yield return row;
    }

    // Shares from 0 to below 1, closer together near some marks. A law with very high degrees is slow, and gets fewer.
    private static double[] Grid(DegreeDistribution degrees, params double[] marks)
    {
        int points = Math.Clamp(1_000_000 / degrees.Chances.Length, 8, 100);
        return
        [
            .. Enumerable
                .Range(0, points)
                .Select(point => (double)point / points)
                .Concat(marks)
                .Append(1 - 1e-6)
                .Where(share => share is >= 0 and < 1)
                .Distinct()
                .Order(),
        ];
    }

    private static Chart OverT(TheoryView view, CancellationToken cancellationToken)
    {
        var theory = view.Theory;
        double critical = view.Theory.CriticalTransmissibility;
        double[] places = Grid(theory.Degrees, critical, 1.1 * critical, 1.5 * critical);
        var each = places
            .TakeWhile(_ => !cancellationToken.IsCancellationRequested)
            .Select(share => theory.Degrees.Analyze(theory.Transmission.At(share), theory.Immunization))
            .Select(own => (own.EpidemicProbability, own.EpidemicSize))
            .ToList();
        cancellationToken.ThrowIfCancellationRequested();
        bool isOneCurve = theory.Transmission.Rates is null && theory.Immunization.Share == 0;
        List<Layer> layers = [new Line(isOneCurve ? "Probability and size" : "Size", places, [.. each.Select(own => own.EpidemicSize)], 0)];
        if (!isOneCurve)
            layers.Add(new Line("Probability", places, [.. each.Select(own => own.EpidemicProbability)], 1));
        if (view.Real is { } real)
        {
            var trials = Enumerable
                .Range(1, 19)
                .Select(step => (T: step / 20.0, Trial: real.Try(theory.Transmission.At(step / 20.0), theory.Immunization, true)))
                .Where(own => own.Trial.Probability is not null)
                .ToList();
            layers.Add(new Points("Simulated size", [.. trials.Select(own => own.T)], [.. trials.Select(own => own.Trial.Size!.Value)], 0));
            layers.Add(
                new Points(
                    "Simulated probability",
                    [.. trials.Select(own => own.T)],
                    [.. trials.Select(own => own.Trial.Probability!.Value)],
                    1
                )
            );
            layers.RemoveAll(layer => layer is Points { X.Length: 0 });
        }
        return NetworkShapes.OverShare(
            "Transmissibility",
            "Share",
            [.. layers, new Rule("This T", theory.Transmission.Transmissibility, IsVertical: true)]
        );
    }

    private static Chart OverImmunity(NetworkTheory theory, CancellationToken cancellationToken)
    {
        var (atRandom, byDegree) = theory.CriticalShares();
        double[] places = Grid(theory.Degrees, atRandom, byDegree, byDegree / 2, 0.9 * byDegree);
        Line Curve(string name, Func<double, Immunization> immunize, int colour)
        {
            cancellationToken.ThrowIfCancellationRequested();
            return new(
                name,
                places,
                [.. places.Select(share => theory.Degrees.Analyze(theory.Transmission, immunize(share)).EpidemicSize)],
                colour
            );
        }
        return NetworkShapes.OverShare(
            "Share immune",
            "Epidemic size",
            Curve("At random", Immunization.AtRandom, 0),
            Curve("Most contacts first", Immunization.ByDegree, 1)
        );
    }

    private static Chart SmallSizes(TheoryView view)
    {
        int[] sizes = [.. Enumerable.Range(1, view.SmallSizes.Length - 1).Where(size => view.SmallSizes[size] > 1e-12)];
        return new Chart(
            new Axis("Cases in all") { IsWhole = true, Least = 0 },
            new Axis("Probability (log scale)") { Scale = Scale.Logarithmic },
            [new Points(null, [.. sizes.Select(size => (double)size)], [.. sizes.Select(size => view.SmallSizes[size])], 0)]
        );
    }

    private static Chart Extinction(TheoryView view) =>
        new(
            new Axis("Generation") { IsWhole = true },
            new Axis("Probability") { Least = 0, Most = 1.04 },
            [
                new Points(null, [.. view.Extinction.Select((_, generation) => (double)generation)], view.Extinction, 0),
                new Rule("In the end", view.Small.Chance, IsVertical: false),
            ]
        );
}
