using Sirkit.Estimation;
using Sirkit.Households;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Households;

internal static class FitCharts
{
    public const string RiskAxis = "Transmission probability p";

    private const int MostOutcomes = 32;
    private const int MostGeneralProfiles = 4;

    public static ChartBlock Counts(IReadOnlyList<HouseholdFit> shown)
    {
        var design = shown[0].Fitted.Design;
        bool byOutcome = shown[0].Table.Rows.Count <= MostOutcomes && design.Strata.All(stratum => stratum.IsListable(design.Followed));
        string caption =
            $"Observed and expected households by {(byOutcome ? "outcome" : "final size")}. On the square-root scale, gaps of the same length are about equally surprising.";
        return new ChartBlock("counts", caption, () => byOutcome ? ByOutcome(shown) : ByFinalSize(shown)) { IsMain = true };
    }

    public static ChartBlock Ranking(HouseholdComparison comparison) =>
        new("ranking", "Each model's AIC above the best. Shorter is better.", () =>
        {
            double[] gaps = [.. comparison.Fits.Select(fit => FitFindings.AicGap(fit, comparison))];
            return new Chart(
                new Axis("AIC above the best model") { Least = 0, Most = Math.Max(3, 1.05 * gaps.Max()) },
                new Axis("") { Categories = [.. comparison.Fits.Select(fit => fit.Model.Name)] },
                [new Bars(null, Places(gaps.Length), gaps, 0, 0.6), new Rule("As good as the best, up to 2", 2, IsVertical: true)]
            );
        });

    /// <summary>One chart for p under all the models, and one for each other parameter.</summary>
    public static IEnumerable<ChartBlock> Profiles(HouseholdComparison comparison)
    {
        var curves = comparison
            .Fits.SelectMany(fit =>
                fit.Estimates.Where(each => each.Curve is not null && each.Name != "intercept")
                    .Take(fit.Model.Definition.TakesRiskList ? MostGeneralProfiles : int.MaxValue)
                    .Select(each => (Label: fit.Model.Name, Profile: each))
            )
            .GroupBy(curve => curve.Profile.Name == "p1" ? "p" : curve.Profile.Name);
        foreach (var parameter in curves.OrderBy(parameter => parameter.Key != "p"))
        {
            string axis = parameter.Key == "p" ? RiskAxis : parameter.Key;
            yield return EstimateBlocks.ProfileBlock(parameter.Key, () =>
                EstimateBlocks.ProfileChart(axis, [.. parameter], label =>
                    comparison.Fits.Index().First(fit => fit.Item.Model.Name == label).Index
                )
            );
        }
    }

    /// <summary>Estimates with their intervals, one to a row.</summary>
    public static Chart Intervals(IReadOnlyList<(string Name, Estimate Estimate)> rows) =>
        new(
            new Axis($"{RiskAxis}, with its {Prose.Level(rows[0].Estimate.Level)} interval"),
            new Axis("") { Categories = [.. rows.Select(row => row.Name)] },
            [
                new Ranges(
                    null,
                    Places(rows.Count),
                    [.. rows.Select(row => row.Estimate.Lower)],
                    [.. rows.Select(row => row.Estimate.Upper)],
                    0
                ),
                new Points(null, [.. rows.Select(row => row.Estimate.Value ?? double.NaN)], Places(rows.Count), 0),
            ]
        );

    private static double[] Places(int count, double shift = 0) => [.. Enumerable.Range(0, count).Select(index => index + shift)];

    private static Chart ByOutcome(IReadOnlyList<HouseholdFit> shown)
    {
        var rows = shown[0].Table.Rows;
        bool sizes = rows.DistinctBy(row => row.Outcome.Size).Count() > 1;
        bool primaries = rows.DistinctBy(row => row.Outcome.Primaries).Count() > 1;
        string Label(HouseholdOutcome outcome) =>
            (outcome.Chain?.ToString() ?? Prose.Count(outcome.Cases))
            + (sizes ? $" of {outcome.Size}" : "")
            + FitTables.Untested(outcome)
            + (primaries && outcome.Chain is null ? $", {outcome.Primaries} primary" : "");
        return new Chart(
            new Axis("Households (square-root scale)")
            {
                Scale = Scale.SquareRoot,
                Least = 0,
                IsWhole = true,
            },
            new Axis(rows[0].Outcome.Chain is null ? "Cases" : "Chain") { Categories = [.. rows.Select(row => Label(row.Outcome))] },
            [
                new Bars("Observed", Places(rows.Count), [.. rows.Select(row => (double)row.Observed)], Layer.Grey),
                .. shown.Select(
                    (fit, index) =>
                        new Points(
                            fit.Model.Name,
                            [.. rows.Select(row => fit.Expected[row.Outcome])],
                            Places(rows.Count, 0.2 * (index - (shown.Count - 1) / 2.0)),
                            index
                        )
                ),
            ]
        );
    }

    private static Chart ByFinalSize(IReadOnlyList<HouseholdFit> shown)
    {
        var design = shown[0].Fitted.Design;
        int least = design.AffectedOnly ? Math.Max(1, design.Strata.Min(stratum => stratum.Primaries)) : 0;
        double[] sizes = Places(design.LargestSize + 1)[least..];
        Layer Expected(HouseholdFit fit, int index) =>
            sizes.Length > 20
                ? new Line(fit.Model.Name, sizes, fit.Fitted.ExpectedFinalSizes()[least..], index)
                : new Points(
                    fit.Model.Name,
                    [.. sizes.Select(size => size + 0.15 * (index - (shown.Count - 1) / 2.0))],
                    fit.Fitted.ExpectedFinalSizes()[least..],
                    index
                );
        return new Chart(
            new Axis("Cases in the household") { IsWhole = true },
            new Axis("Households (square-root scale)")
            {
                Scale = Scale.SquareRoot,
                Least = 0,
                IsWhole = true,
            },
            [
                new Bars(
                    "Observed",
                    sizes,
                    [.. design.ObservedFinalSizes(design.LargestSize)[least..].Select(count => (double)count)],
                    Layer.Grey
                ),
                .. shown.Select(Expected),
            ]
        );
    }
}
