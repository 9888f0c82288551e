using Sirkit.Households;
using Sirkit.Households.Planning;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Households;

/// <summary>A simulated study, and the precision that such studies give.</summary>
internal static class PlanReport
{
    public static Report Describe(StudyPlan plan, HouseholdStudy study, bool byPerson, long seed)
    {
        var bySize = study
            .Counts.AggregateBy(row => row.Outcome.Cases, 0L, (sum, row) => sum + row.Households)
            .OrderBy(size => size.Key)
            .ToList();
        long infected = study.Counts.Sum(row => row.Households * row.Outcome.NewCases);
        long exposed = study.Counts.Sum(row => row.Households * row.Outcome.Tested);
        var chart = new ChartBlock("final-sizes", "The simulated households by final size.", () =>
            new Chart(
                new Axis("Cases in the household") { IsWhole = true },
                new Axis("Households") { Least = 0, IsWhole = true },
                [new Bars(null, [.. bySize.Select(size => (double)size.Key)], [.. bySize.Select(size => (double)size.Value)], 0)]
            )
        );
        return new Report("Simulated household study", Subject(plan))
        {
            Findings =
            [
                $"Of {Prose.Count(exposed, "person", "people")} at risk, {Prose.Count(infected)} ({Prose.Percent((double)infected / exposed)}) were infected. These data are simulated.",
            ],
            Body = () =>
                [
                    chart,
                    new TableBlock(
                        ["Cases", "Households"],
                        [.. bySize.Select(size => new[] { Prose.Count(size.Key), Prose.Count(size.Value) })],
                        TextColumns: 0
                    ),
                ],
            Seed = seed,
            Json = () => new PlanJson(plan, study, null),
            Table = StudyTable.Of(study, byPerson),
        };
    }

    public static Report Describe(StudyPlan plan, Precision precision, double level, long seed, double? wantedPower)
    {
        var parameters = precision.Parameters.Where(each => each.Coverage.Trials > 0).ToList();
        var table = new TableBlock(
            ["Parameter", "Truth", "Mean estimate", "Mean width", "Coverage", "Its SE"],
            [
                .. parameters.Select(each =>
                    new[]
                    {
                        each.Name,
                        Prose.Number(each.Truth),
                        EstimateBlocks.Number(each.Estimate.Mean),
                        EstimateBlocks.Number(each.Width.Mean),
                        Prose.Percent(each.Coverage.Share!.Value),
                        Prose.Fixed(100 * each.Coverage.ShareError!.Value, 1) + "%",
                    }
                ),
            ]
        )
        {
            Note = "Coverage is the share of simulated studies whose interval held the truth. Its standard error falls with more `runs`.",
        };
        var first = parameters[0];
        bool hasPower = parameters.Exists(each => each.Power is not null);
        return new Report("Planned household study", Subject(plan))
        {
            Findings =
            [
                .. PowerFindings(plan, parameters, level, wantedPower),
                $"Expect a {Prose.Level(level)} interval for {first.Name} about {EstimateBlocks.Number(first.Width.Mean)} wide; four times the households would roughly halve it.",
                $"In {Prose.Count(first.Coverage.Trials, "simulated study", "simulated studies")}, the interval held the true {first.Name} {Prose.Percent(first.Coverage.Share!.Value)} of the time.",
            ],
            Brief = [table],
            Body = () =>
                [
                    table,
                    new ChartBlock("coverage", "Each parameter's coverage, with two Monte Carlo standard errors either side.", () =>
                        CoverageChart(parameters, level)
                    ),
                ],
            Warnings = [.. Warnings(precision)],
            Seed = seed,
            Json = () => new PlanJson(plan, null, new(precision, level)),
            Table = new TidyTable(
                [
                    "parameter",
                    "truth",
                    "studies",
                    "mean_estimate",
                    "mean_width",
                    "coverage",
                    "coverage_se",
                    .. hasPower ? ["power"] : Array.Empty<string>(),
                ],
                parameters.Select(each =>
                    (object?[])
                        [
                            each.Name,
                            each.Truth,
                            each.Coverage.Trials,
                            each.Estimate.Mean,
                            each.Width.Mean,
                            each.Coverage.Share,
                            each.Coverage.ShareError,
                            .. hasPower ? [each.Power?.Share] : Array.Empty<object?>(),
                        ]
                )
            ),
        };
    }

    private static IEnumerable<string> PowerFindings(StudyPlan plan, List<ParameterPrecision> parameters, double level, double? wanted)
    {
        string households = Prose.Count(plan.Households, "household");
        if (wanted is { } power)
            yield return $"It takes about {households} for a power of {Prose.Level(power)} to show the effect {plan.People!.Ratios.First().Name}.";
        foreach (var each in parameters.Where(each => each.Power is not null))
        {
            yield return $"With {households}, the {Prose.Level(level)} interval of {each.Name} left out 1 in {Prose.Percent(each.Power!.Share!.Value)} of the "
                + $"simulated studies (standard error {Prose.Fixed(100 * each.Power.ShareError!.Value, 1)}%).";
        }
    }

    private static string Subject(StudyPlan plan) =>
        $"{Prose.Count(plan.Households, "household")} of {Prose.List(plan.Sizes.Select(size => Prose.Count(size.Size)), "or")} under the {plan.Model} model, "
        + string.Join(", ", plan.Truth.Select(truth => $"{truth.Name} = {Prose.Probability(truth.Value)}"));

    private static IEnumerable<string> Warnings(Precision precision)
    {
        long runs = precision.Failures.Trials;
        long fitted = runs - precision.Failures.Hits;
        if (fitted < runs)
            yield return $"The fit failed for {Prose.Count(runs - fitted)} of the {Prose.Count(runs)} studies, which are left out.";
        foreach (var each in precision.Parameters)
        {
            if (each.Coverage.Trials < fitted)
                yield return $"In {Prose.Count(fitted - each.Coverage.Trials, "study", "studies")} nobody was exposed in a way that informs {each.Name}; its figures are from the others.";
            if (each.Width.Count < each.Coverage.Trials)
                yield return $"The interval for {each.Name} had no upper end in {Prose.Count(each.Coverage.Trials - each.Width.Count, "study", "studies")}; its mean width is from the others.";
            if (each.OnBoundary.Share > 0.05)
                yield return $"The estimate of {each.Name} was on its boundary in {Prose.Percent(each.OnBoundary.Share.Value)} of the studies.";
        }
    }

    private static Chart CoverageChart(List<ParameterPrecision> parameters, double level)
    {
        double[] rows = [.. parameters.Select((_, index) => (double)index)];
        double[] Shifted(double errors) =>
            [.. parameters.Select(each => 100 * Math.Clamp(each.Coverage.Share!.Value + errors * each.Coverage.ShareError!.Value, 0, 1))];
        return new Chart(
            new Axis("Coverage (%)"),
            new Axis("") { Categories = [.. parameters.Select(each => each.Name)] },
            [
                new Ranges(null, rows, Shifted(-2), Shifted(2), 0),
                new Points(null, Shifted(0), rows, 0),
                new Rule($"Promised, {Prose.Level(level)}", 100 * level, IsVertical: true),
            ]
        );
    }
}
