using Sirkit.Chains;
using Sirkit.Chains.Simulation;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Chains;

internal static class ChainReport
{
    public static Report Describe(ChainView view, bool printMatrix, CancellationToken cancellationToken) =>
        new(Title(view), Subject(view))
        {
            Findings = [.. Findings(view)],
            Brief = [ChainPage.Summary(view), .. ChainPage.Listings(view, printMatrix)],
            Body = () => ChainPage.Body(view, cancellationToken),
            Warnings = [.. Warnings(view)],
            Seed = view.Seed,
            Json = () => ChainData.Json(view),
            Tidy = ChainData.Tidy(view),
        };

    /// <summary>The first runs of a simulation, generation by generation.</summary>
    public static TidyTable Paths(ChainEpidemic epidemic, long seed, long runs, CancellationToken cancellationToken)
    {
        IEnumerable<object?[]> Rows()
        {
            var simulator = new ChainSimulator(epidemic, seed);
            for (long run = 0; run < runs; run++)
            {
                cancellationToken.ThrowIfCancellationRequested();
                foreach (var step in simulator.Path(run))
                    yield return [run + 1, step.Generation, step.NewCases, step.Susceptible, step.Cumulative];
            }
        }
        return new TidyTable(["run", "generation", "new", "susceptible", "cumulative"], Rows());
    }

    public static string Title(ChainView view) =>
        view.FinalSize.Runs is { } runs ? $"Chain-binomial outbreak, {Prose.Count(runs, "run")}" : "Chain-binomial outbreak, exact";

    public static IEnumerable<string> Warnings(ChainView view)
    {
        if (view.Result is { Unfinished: > 0 } result && view.Epidemic.Generations is null)
        {
            yield return $"{Prose.Percent(result.Unfinished)} of the runs were still going when stopped after {Prose.Count(ChainSimulator.Limit(view.Epidemic))} generations, "
                + "so the size and duration are too small. Raise `generations`, or use sirkit chain exact.";
        }
        if (double.IsInfinity(view.FinalSize.Mean))
            yield return "The outbreak never ends, or lasts for more than 1e290 generations on average, so it has no finite means. Add `generations`.";
        if (view.FinalSize.BinWidth > 1)
            yield return $"Final sizes were kept in bins of {Prose.Count(view.FinalSize.BinWidth)}, which limits the quantiles' accuracy but not the mean's.";
    }

    private static string Subject(ChainView view)
    {
        var epidemic = view.Epidemic;
        return $"{Prose.Count(epidemic.Susceptible)} susceptible, {Prose.Count(epidemic.Infectious)} infectious{(view.Immune > 0 ? $", {Prose.Count(view.Immune)} immune" : "")}; "
            + $"{epidemic.Law.Name} with {(epidemic.Law.Kind == ChainLawKind.General ? "p1" : "p")} = {Prose.Probability(epidemic.Law.Risk(1))}"
            + (epidemic.Generations is { } generations ? $", for {Prose.Count(generations, "generation")}" : "");
    }

    private static IEnumerable<string> Findings(ChainView view)
    {
        string level = Prose.Level(view.Level);
        string mean = DistributionShapes.MeanText(view.FinalSize, view.Level);
        if (view.Split is { } split)
            yield return DistributionShapes.Finding(split);
        string range = view.FinalSize.Range(view.Level).Lower is null
            ? ""
            : $", and at least {level} of outbreaks have {DistributionShapes.RangeText(view.FinalSize, view.Level)} cases";
        yield return $"The mean {(view.Epidemic.IsSis ? "number of cases, repeats included," : "final size")} is {mean}{range}.";
        yield return $"At the start, one case infects {Prose.Number(view.Epidemic.Lambda)} others on average (lambda = S0 p), so the outbreak is {view.Regime}.";
        if (view.Result is { Unfinished: > 1e-12 } result && view.Epidemic.Generations is { } generations)
            yield return $"With a chance of {Prose.Percent(result.Unfinished)} there are still cases in generation {Prose.Count(generations)}, where the count stops.";
        if (view.GeneratingPoint is var (x, y))
        {
            yield return Invariant(
                $"The generating function E[x^size y^duration] at x = {x}, y = {y} is {Prose.Number(view.Result!.GeneratingFunction(x, y), 10)}."
            );
        }
    }
}
