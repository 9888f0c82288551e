using Sirkit.Networks.Contacts;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Compartments;
using Sirkit.Reports.Description;
using Sirkit.Reports.Json;
using Sirkit.Results;

namespace Sirkit.Reports.Networks;

internal sealed record PersonRiskJson(double Infected);

internal sealed record GenerationJson(double Cases, double MeanOffspring);

/// <summary>Of the first runs.</summary>
internal sealed record TreesJson(long Runs, DistributionJson Offspring, PeopleJson? GenerationTime, GenerationJson[] Generations);

/// <summary>The people are left out where they are very many.</summary>
internal sealed record PeopleOnNetworkJson(Dictionary<string, PersonRiskJson>? People, TreesJson? Transmission);

/// <summary>Each person's risk, and who infects whom, as every simulation on a network shows them.</summary>
/// <param name="outcome">What the runs say.</param>
/// <param name="level">Of ranges.</param>
/// <param name="isOver">Whether every run has ended.</param>
internal sealed class PeopleView(ContactOutcome outcome, double level, bool isOver)
{
    private const int MostInJson = 200_000;
    private const int MostListed = 10;
    private const int MostDots = 2000;
    private const int FewestCasesDrawn = 30;

    private IEnumerable<int> Named =>
        Enumerable.Range(0, outcome.Network.NodeCount).Where(node => outcome.Network.NameOf(node) is not null);

    /// <exception cref="InputException">The risks were not kept.</exception>
    public TidyTable Risks()
    {
        double[] risks = outcome.Risks
            ?? throw new InputException(
                $"These runs have no risks. They need one network of up to {Prose.Count(RiskTally.MostPeople)} people for them all, and shards from Sirkit 1.5 on."
            );
        object?[] Row(int node) => [outcome.Network.NameOf(node), outcome.Network.Degree(node), risks[node], StandardError(risks[node])];
        return new(["person", "contacts", "infected", "se"], Named.Select(Row));
    }

    /// <summary>A row for each case of the first runs, which are done again as the rows are read.</summary>
    public TidyTable Tree(long count)
    {
        string NameOf(int node) => outcome.Network.NameOf(node) ?? Invariant($"(unnamed {node + 1})");
        IEnumerable<object?[]> Rows(TransmissionTree tree, int run)
        {
            int[] offspring = tree.Offspring();
            foreach (var (place, (person, time, source, generation)) in tree.Cases.Index())
            {
                Infection? cause = source is { } known ? tree.Cases[known] : null;
                string? infector = cause is { Person: var node } ? NameOf(node) : null;
                double interval = Numerics.Rounding.Tidy(time - cause?.Time ?? double.NaN);
                yield return [run + 1, place + 1, NameOf(person), time, source + 1, infector, generation, interval, offspring[place]];
            }
        }
        string[] headers = ["run", "case", "person", "time", "infector_case", "infector", "generation", "generation_time", "offspring"];
        return new(headers, outcome.Trees.Take((int)Math.Min(count, int.MaxValue)).SelectMany(Rows));
    }

    public PeopleOnNetworkJson Json()
    {
        var people = outcome.Risks is { Length: <= MostInJson } risks
            ? JsonTree.Named(Named, node => outcome.Network.NameOf(node)!, node => new PersonRiskJson(risks[node]))
            : null;
        if (outcome.Summary is not { } trees)
            return new(people, null);
        var offspring = new DistributionJson(trees.Offspring, level);
        var times = PeopleJson.Of(GenerationTime(trees));
        return new(
            people,
            new(
                trees.Runs,
                offspring,
                times is null ? null : times with { MeanInterval = null },
                [.. trees.Generations.Select(each => new GenerationJson(each.Cases, each.Offspring))]
            )
        );
    }

    public IEnumerable<Block> Body(string timeAxis) =>
        [.. outcome.Risks is { } risks ? RiskBlocks(risks) : [], .. outcome.Summary is { } trees ? TreeBlocks(trees, timeAxis) : []];

    private static Chart Generations(TreeSummary trees)
    {
        double[] means =
        [
            .. trees
                .Generations.TakeWhile((each, generation) => generation < 2 || each.Cases * trees.Runs >= FewestCasesDrawn)
                .Select(each => each.Offspring),
        ];
        double[] numbers = [.. means.Select((_, generation) => (double)generation)];
        Layer[] layers = [new Line(null, numbers, means, 0), new Points(null, numbers, means, 0), new Rule(null, 1, IsVertical: false)];
        return new(new Axis("Generation") { IsWhole = true }, new Axis("Mean number infected by a case") { Least = 0 }, layers);
    }

    private double StandardError(double risk) => outcome.Runs > 1 ? Math.Sqrt(risk * (1 - risk) / (outcome.Runs - 1)) : double.NaN;

    private AmountShape? GenerationTime(TreeSummary trees) => trees.GenerationTime is { } times ? new(times, runs: 1, level) : null;

    private IEnumerable<Block> RiskBlocks(double[] risks)
    {
        var network = outcome.Network;
        yield return new Heading("Who is at risk");
        int[] drawn = [.. Enumerable.Range(0, risks.Length).Where(node => node % (1 + risks.Length / MostDots) == 0)];
        var means = Enumerable.Range(0, risks.Length).GroupBy(network.Degree, node => risks[node]).OrderBy(alike => alike.Key);
        yield return new ChartBlock(
            "risk",
            "Each person's chance of being infected, by the number of people whom they have contact with.",
            () =>
                new(
                    new Axis("Contacts") { IsWhole = true },
                    new Axis("Chance of infection") { Least = 0 },
                    [
                        new Points(
                            drawn.Length < risks.Length ? "Some of the people" : "Each person",
                            [.. drawn.Select(node => (double)network.Degree(node))],
                            [.. drawn.Select(node => risks[node])],
                            Layer.Grey
                        ),
                        new Line("Mean", [.. means.Select(alike => (double)alike.Key)], [.. means.Select(alike => alike.Average())], 0),
                    ]
                )
        );
        string[] Row(int node) =>
            [
                network.NameOf(node)!,
                Prose.Count(network.Degree(node)),
                Prose.Probability(risks[node]),
                EstimateBlocks.Number(StandardError(risks[node])),
            ];
        yield return new TableBlock(
            ["Person", "Contacts", "Chance of infection", "Standard error"],
            [.. Named.OrderByDescending(node => risks[node]).Take(MostListed).Select(Row)]
        )
        {
            Note = "Those most at risk, first cases included. `people` writes everyone's.",
        };
    }

    private IEnumerable<Block> TreeBlocks(TreeSummary trees, string timeAxis)
    {
        yield return new Heading("Who infects whom");
        string which = trees.Runs == outcome.Runs ? "Over all the runs" : $"In the first {Prose.Count(trees.Runs, "run")}";
        string interval = GenerationTime(trees) is { } shape
            ? $" The generation time has a mean of {Prose.Number(shape.Mean)}, and {Prose.Level(level)} of them are from {Prose.Number(shape.Lower)} to {Prose.Number(shape.Upper)}."
            : "";
        string unfinished = isOver ? "" : " Some cases are still infectious at the end, so these numbers are lower than they will be.";
        yield return new Paragraph(
            $"{which}, a first case infects {Prose.Number(trees.Generations[0].Offspring)} others on average.{interval}{unfinished} `tree` writes every case with its infector."
        );
        yield return new ChartBlock(
            "offspring",
            "The offspring distribution: how many others a case infects. Over a whole outbreak its mean is below 1, whatever R0 is.",
            () => DistributionShapes.Chart("Number infected by a case", trees.Offspring)
        );
        if (trees.Generations.Length > 1)
        {
            yield return new ChartBlock(
                "generations",
                "The mean offspring in each generation, until its cases are few. The first cases and any imports are generation 0.",
                () => Generations(trees)
            );
        }

        if (GenerationTime(trees) is { Sd: > 0 } times)
        {
            yield return new ChartBlock(
                "generation-time",
                "The time from a case's infection to that of someone whom it infects, as it came about in the runs.",
                () => times.Chart(timeAxis)
            );
        }
    }
}
