using Sirkit.Chains;
using Sirkit.Chains.Exact;
using Sirkit.Chains.Simulation;
using Sirkit.Numerics;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;
using Sirkit.Results;

namespace Sirkit.Reports.Chains;

/// <summary>The tables and charts of one chain-binomial outbreak.</summary>
internal static class ChainPage
{
    private const int MostListed = 12;
    private const int MostCourseRows = 40;

    public static TableBlock Summary(ChainOutcome outcome) =>
        outcome.Result is { } result
            ? DistributionShapes.Table(outcome.Level, ("Final size", outcome.FinalSize), ("Duration", result.Duration))
            : DistributionShapes.Table(outcome.Level, ("Final size", outcome.FinalSize));

    /// <summary>What a small group allows to be written out.</summary>
    public static IEnumerable<Block> Listings(ChainOutcome outcome, bool withMatrix)
    {
        var sizes = outcome.FinalSize;
        if (sizes is { Shares.Length: > 0 and <= MostListed, BinWidth: 1, Beyond: 0 })
        {
            yield return new TableBlock(
                ["Final size", "Probability"],
                [.. sizes.Shares.ToArray().Select((share, bin) => new[] { Prose.Count(sizes.First + bin), Chance(share) })],
                0
            );
        }

        if (outcome.Chains is { } chains)
        {
            yield return new TableBlock(
                ["Chain", "Probability"],
                [.. chains.Select(each => new[] { each.Chain.ToString(), Chance(each.Chance) })]
            );
        }

        if (withMatrix && outcome.Matrix is { } matrix)
            yield return MatrixTable(matrix);
    }

    public static IEnumerable<Block> Body(ChainOutcome outcome) =>
        outcome.Result is { } result ? [.. Sizes(outcome), .. Durations(outcome, result), .. Course(outcome, result)] : Sizes(outcome);

    private static IEnumerable<Block> Sizes(ChainOutcome outcome)
    {
        yield return new Heading("How large?");
        yield return Summary(outcome);
        if (outcome.FinalSize.Shares.Length > 0)
        {
            string cut = outcome.FinalSize.Beyond > 1e-4 ? $" Another {Prose.Percent(outcome.FinalSize.Beyond)} lie beyond the chart." : "";
            yield return new ChartBlock("final-size", $"The chance of each final size, first cases included.{cut}", () =>
                DistributionShapes.Chart("Final size", outcome.FinalSize, outcome.ExactSizes(), outcome.Split)
            )
            {
                IsMain = true,
            };
        }
        foreach (var listing in Listings(outcome, withMatrix: true))
            yield return listing;
    }

    private static IEnumerable<Block> Durations(ChainOutcome outcome, ChainResult result)
    {
        yield return new Heading("How long?");
        if (result.Duration.Shares.Length > 0)
        {
            string cut = result.Duration.Beyond > 1e-4 ? $" Another {Prose.Percent(result.Duration.Beyond)} last longer." : "";
            yield return new ChartBlock("duration", $"The chance of each duration: the number of generations with a case.{cut}", () =>
                DistributionShapes.Chart("Duration", result.Duration)
            );
        }
        if (result.Joint is { } joint)
            yield return JointBlock(outcome, joint);
    }

    private static IEnumerable<Block> Course(ChainOutcome outcome, ChainResult result)
    {
        long lastLikely = result.Duration.Quantile(0.999) ?? 100;
        var course = result.Course.Take((int)Math.Clamp(lastLikely + 1, 2, result.Course.Count + 1)).ToList();
        double[] generations = [.. course.Select((_, generation) => (double)generation)];
        var paths = new Lazy<List<List<PathStep>>>(() => outcome.SamplePaths(course.Count));
        Chart Draw(string axis, Func<Generation, CountDistribution> counts, Func<PathStep, long> value)
        {
            // An outbreak that has ended stays at its last step.
            double[] Along(List<PathStep> path) => [.. course.Select((_, step) => (double)value(path[Math.Min(step, path.Count - 1)]))];
            var layers = new Bands([.. course.Select(counts)], outcome.Level).Layers(generations, paths.Value.Select(Along), values =>
                values
            );
            return new(new Axis("Generation") { IsWhole = true, Least = 0 }, new Axis(axis) { IsWhole = true, Least = 0 }, layers);
        }
        ChartBlock Block(string name, string axis, Func<Generation, CountDistribution> counts, Func<PathStep, long> value) =>
            new(name, $"{axis} by generation. Outbreaks that have ended still count in the mean and the bands.", () =>
                Draw(axis, counts, value)
            );

        yield return new Heading("Generation by generation");
        yield return Block("course", "New cases", generation => generation.NewCases, step => step.NewCases);
        yield return Block("cumulative", "Cases so far", generation => generation.Cumulative, step => step.Cumulative);
        yield return CourseTable(course, outcome.Level);
    }

    private static string Chance(double probability) =>
        probability > 0.9999 ? Prose.Probability(probability) : Prose.Number(probability, 4);

    private static Block JointBlock(ChainOutcome outcome, IReadOnlyList<double[]> joint)
    {
        long first = outcome.Epidemic.Infectious;
        int sizes = joint.Max(row => row.Length);
        double At(int duration, int cases) => joint[duration].ElementAtOrDefault(cases);
        if (sizes <= 7)
        {
            int[] durations = [.. Enumerable.Range(1, joint.Count - 1).Where(duration => joint[duration].Length > 0)];
            return new TableBlock(
                ["Final size", .. durations.Select(duration => $"Lasts {duration}")],
                [
                    .. Enumerable
                        .Range(0, sizes)
                        .Select(cases =>
                            (string[])[Prose.Count(first + cases), .. durations.Select(duration => Chance(At(duration, cases)))]
                        ),
                ],
                TextColumns: 0
            )
            {
                Note =
                    "The joint distribution of size and duration. Each cell is the coefficient of x^size y^duration in their generating function.",
            };
        }
        return new ChartBlock(
            "joint",
            "The duration of outbreaks of each final size, from the joint distribution. Sizes less likely than 1e-12 are left out.",
            () =>
            {
                var given = Enumerable
                    .Range(0, sizes)
                    .Where(cases => outcome.FinalSize.Probability(first + cases) > 1e-12)
                    .Select(cases =>
                        (
                            Size: (double)first + cases,
                            Duration: new CountDistribution([
                                .. joint.Select((_, duration) => At(duration, cases) / outcome.FinalSize.Probability(first + cases)!.Value),
                            ])
                        )
                    )
                    .ToList();
                double[] x = [.. given.Select(each => each.Size)];
                double[] Quantiles(double probability) => [.. given.Select(each => (double)each.Duration.Quantile(probability)!)];
                return new Chart(
                    new Axis("Final size") { IsWhole = true },
                    new Axis("Duration") { IsWhole = true, Least = 0 },
                    [
                        new Band(
                            $"{Prose.Level(outcome.Level)} of outbreaks",
                            x,
                            Quantiles((1 - outcome.Level) / 2),
                            Quantiles((1 + outcome.Level) / 2),
                            0
                        ),
                        new Line("Mean", x, [.. given.Select(each => each.Duration.Mean)], 1),
                    ]
                );
            }
        );
    }

    private static TableBlock CourseTable(List<Generation> course, double level) =>
        new(
            ["Generation", "New cases", "Range", "Cases so far", "Range", "Susceptible"],
            [
                .. course
                    .Index()
                    .Where(row => row.Index % ((course.Count - 1) / MostCourseRows + 1) == 0)
                    .Select(row =>
                        new[]
                        {
                            Prose.Count(row.Index),
                            Prose.Fixed(row.Item.NewCases.Mean, 2),
                            DistributionShapes.RangeText(row.Item.NewCases, level),
                            Prose.Fixed(row.Item.Cumulative.Mean, 2),
                            DistributionShapes.RangeText(row.Item.Cumulative, level),
                            Prose.Fixed(row.Item.Susceptible.Mean, 2),
                        }
                    ),
            ],
            TextColumns: 0
        )
        {
            Note = $"Means, and the ranges that hold {Prose.Level(level)} of outbreaks. Generation 0 is the first cases.",
        };

    // Most of the matrix is zero, so each row lists its chances by the number of new cases, which fixes the next state.
    private static TableBlock MatrixTable(TransitionMatrix matrix)
    {
        int[] newCases = [.. Enumerable.Range(0, (int)matrix.States.Max(state => state.Infectious > 0 ? state.Susceptible : 0) + 1)];
        return new TableBlock(
            ["Susceptible", "Infectious", .. newCases.Select(cases => $"{cases} new")],
            [
                .. matrix
                    .States.Zip(matrix.Chances)
                    .Where(row => row.First.Infectious > 0)
                    .Select(row =>
                        (string[])
                            [
                                Prose.Count(row.First.Susceptible),
                                Prose.Count(row.First.Infectious),
                                .. newCases.Select(cases =>
                                    cases > row.First.Susceptible
                                        ? ""
                                        : Chance(row.Second.Where((_, to) => matrix.States[to].Infectious == cases).Sum())
                                ),
                            ]
                    ),
            ],
            TextColumns: 0
        )
        {
            Note = "The transition matrix: from each state, the chance of each number of new cases.",
        };
    }
}
