using Sirkit.Ensembles;
using Sirkit.Networks;
using Sirkit.Networks.Contacts;
using Sirkit.Numerics;

namespace Sirkit.Results;

/// <summary>The cases of one generation, for each run on average, and the mean number that each of them infects.</summary>
internal sealed record GenerationSummary(double Cases, double Offspring);

/// <summary>Who infects whom, and how soon, in the first runs.</summary>
/// <param name="Runs">How many were looked at.</param>
/// <param name="Offspring">The number whom a case infects.</param>
/// <param name="GenerationTime">From a case's infection to that of one whom it infects; null if nobody was infected.</param>
/// <param name="Generations">From the first cases on.</param>
internal sealed record TreeSummary(
    long Runs,
    CountDistribution Offspring,
    RealDistribution? GenerationTime,
    GenerationSummary[] Generations
);

/// <summary>What the runs on a network say of its people.</summary>
/// <param name="network">The network.</param>
/// <param name="risks">The share of the runs in which each was infected; null if that was not kept.</param>
/// <param name="runs">How many there were.</param>
/// <param name="trees">Of every run, which is done again as they are read.</param>
internal sealed class ContactOutcome(ContactNetwork network, double[]? risks, long runs, IEnumerable<TransmissionTree> trees)
{
    // The trees are summarised until one of these is reached.
    private const int EnoughCases = 200_000;
    private const int EnoughRuns = 20_000;

    private const int RunsSearched = 20;
    private const int OffspringBins = 1 << 16;
    private const int TimeBins = 1 << 14;

    public ContactNetwork Network => network;

    public double[]? Risks => risks;

    public long Runs => runs;

    public IEnumerable<TransmissionTree> Trees => trees;

    /// <summary>Null if the runs that were looked at had no case.</summary>
    public TreeSummary? Summary => field ??= Summarise();

    /// <summary>Of the first runs.</summary>
    public TransmissionTree Largest() => trees.Take(RunsSearched).MaxBy(tree => tree.Cases.Count)!;

    private TreeSummary? Summarise()
    {
        var offspring = new Histogram(OffspringBins);
        List<double> intervals = [];
        List<(long Cases, long Offspring)> generations = [];
        long seen = 0;
        foreach (var tree in trees.Take(EnoughRuns))
        {
            seen++;
            foreach (var (infection, count) in tree.Cases.Zip(tree.Offspring()))
            {
                offspring.Add(count, 1);
                if (infection.Source is { } source)
                    intervals.Add(Rounding.Tidy(infection.Time - tree.Cases[source].Time));
                if (infection.Generation == generations.Count)
                    generations.Add((0, 0));
                var sums = generations[infection.Generation];
                generations[infection.Generation] = (sums.Cases + 1, sums.Offspring + count);
            }
            if (offspring.Total >= EnoughCases)
                break;
        }
        if (offspring.Total == 0)
            return null;
        var means = generations.Select(sums => new GenerationSummary((double)sums.Cases / seen, (double)sums.Offspring / sums.Cases));
        return new(seen, offspring.ToDistribution(), intervals.Count == 0 ? null : Distribution(intervals), [.. means]);
    }

    private static RealDistribution Distribution(List<double> values)
    {
        var summary = new RealSummary(TimeBins);
        summary.Add([.. values]);
        return summary.ToDistribution();
    }
}
