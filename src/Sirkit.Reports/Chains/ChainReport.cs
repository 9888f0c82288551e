using Sirkit.Chains;
using Sirkit.Chains.Simulation;
using Sirkit.Reports.Description;
using Sirkit.Results;

namespace Sirkit.Reports.Chains;

internal static class ChainReport
{
    public static Report Describe(ChainOutcome outcome, bool printMatrix) =>
        new(Title(outcome), Subject(outcome))
        {
            Findings = [.. Findings(outcome)],
            Brief = [ChainPage.Summary(outcome), .. ChainPage.Listings(outcome, printMatrix)],
            Body = () => ChainPage.Body(outcome),
            Warnings = [.. Warnings(outcome)],
            Seed = outcome.Seed,
            Json = () => new ChainJson(outcome),
            Table = Tidy(outcome),
        };

    /// <summary>The first runs of a simulation, generation by generation.</summary>
    public static TidyTable Paths(ChainOutcome outcome, long count)
    {
        static IEnumerable<object?[]> Rows(IEnumerable<PathStep> path, int run) =>
            path.Select(step => new object?[] { run + 1, step.Generation, step.NewCases, step.Susceptible, step.Cumulative });
        return new TidyTable(["run", "generation", "new", "susceptible", "cumulative"], outcome.Paths(count).SelectMany(Rows));
    }

    public static string Title(ChainOutcome outcome) =>
        outcome.FinalSize.Runs is { } runs ? $"Chain-binomial outbreak, {Prose.Count(runs, "run")}" : "Chain-binomial outbreak, exact";

    public static IEnumerable<string> Warnings(ChainOutcome outcome)
    {
        if (outcome.Result is { Unfinished: > 0 } result && outcome.Epidemic.Generations is null)
        {
            yield return $"{Prose.Percent(result.Unfinished)} of the runs were still going when stopped after {Prose.Count(ChainSimulator.Limit(outcome.Epidemic))} generations, "
                + "so the size and duration are too small. Raise `generations`, or use sirkit chain exact.";
        }
        if (double.IsInfinity(outcome.FinalSize.Mean))
            yield return "The outbreak never ends, or lasts for more than 1e290 generations on average, so it has no finite means. Add `generations`.";
        if (outcome.FinalSize.BinWidth > 1)
            yield return $"Final sizes were kept in bins of {Prose.Count(outcome.FinalSize.BinWidth)}, which limits the quantiles' accuracy but not the mean's.";
    }

    private static TidyTable Tidy(ChainOutcome outcome)
    {
        var sizes = DistributionShapes.TidyRows("final_size", outcome.FinalSize);
        var durations = outcome.Result is { } result ? DistributionShapes.TidyRows("duration", result.Duration) : [];
        var chains = outcome.Chains?.Select(each => new object?[] { "chain", each.Chain.ToString(), each.Chance }) ?? [];
        return new(["quantity", "value", "probability"], sizes.Concat(durations).Concat(chains));
    }

    private static string Subject(ChainOutcome outcome)
    {
        var epidemic = outcome.Epidemic;
        return $"{Prose.Count(epidemic.Susceptible)} susceptible, {Prose.Count(epidemic.Infectious)} infectious{(outcome.Immune > 0 ? $", {Prose.Count(outcome.Immune)} immune" : "")}; "
            + $"{epidemic.Law.Name} with {(epidemic.Law.Kind == ChainLawKind.General ? "p1" : "p")} = {Prose.Probability(epidemic.Law.Risk(1))}"
            + (epidemic.Generations is { } generations ? $", for {Prose.Count(generations, "generation")}" : "");
    }

    private static IEnumerable<string> Findings(ChainOutcome outcome)
    {
        string level = Prose.Level(outcome.Level);
        string mean = DistributionShapes.MeanText(outcome.FinalSize, outcome.Level);
        if (outcome.Split is { } split)
            yield return DistributionShapes.Finding(split);
        string range = outcome.FinalSize.Range(outcome.Level).Lower is null
            ? ""
            : $", and at least {level} of outbreaks have {DistributionShapes.RangeText(outcome.FinalSize, outcome.Level)} cases";
        yield return $"The mean {(outcome.Epidemic.IsSis ? "number of cases, repeats included," : "final size")} is {mean}{range}.";
        yield return $"At the start, one case infects {Prose.Number(outcome.Epidemic.Lambda)} others on average (lambda = S0 p), so the outbreak is {outcome.Regime}.";
        if (outcome.Result is { Unfinished: > 1e-12 } result && outcome.Epidemic.Generations is { } generations)
            yield return $"With a chance of {Prose.Percent(result.Unfinished)} there are still cases in generation {Prose.Count(generations)}, where the count stops.";
        if (outcome.GeneratingFunction is var (x, y, value))
        {
            yield return Invariant($"The generating function E[x^size y^duration] at x = {x}, y = {y} is {Prose.Number(value, 10)}.");
        }
    }
}
