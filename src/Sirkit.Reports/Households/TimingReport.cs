using Sirkit.Households.Timing;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Households;

internal static class TimingReport
{
    public static Report Describe(TimingFit fit) =>
        new(
            "Latent and infectious periods",
            $"{Prose.Count(fit.Study.Households, "household")} of two, {Prose.Hyphenated(fit.Study.Design)} design, {Prose.Hyphenated(fit.Latent)} {fit.Period} period"
        )
        {
            Findings = [.. Findings(fit)],
            Brief = [EstimateBlocks.Table(fit.Estimates), Choices($"Law of the {fit.Period} period", fit.Choices)],
            Body = () => Body(fit),
            Warnings = fit.Warnings,
            Json = () => new TimingJson(fit),
            Table = new TidyTable(
                ["parameter", "estimate", "se", "lower", "upper"],
                fit.Estimates.Select(each =>
                    new object?[] { each.Name, each.Estimate.Value, each.Estimate.StandardError, each.Estimate.Lower, each.Estimate.Upper }
                )
            ),
        };

    private static IEnumerable<string> Findings(TimingFit fit)
    {
        string infectious = fit.Periods is { Shape: null } same ? $"always {Prose.Number(same.Mean)}" : fit["infectious_mean"].ToString();
        yield return $"The mean {fit.Period} period is {fit[$"{fit.Period}_mean"]}, and the {(fit.Study.Design == TimingDesign.Fixed ? "" : "mean ")}infectious period {infectious}, "
            + "in the data's unit of time.";
        yield return $"While infectious, a case infects the other member at a rate of {fit["beta"]} for each unit of time.";
        double gap = fit.Maximum.Aic - fit.Choices[0].Aic;
        string best = Prose.Hyphenated(fit.Choices[0].Shape);
        yield return gap > 2
            ? $"A {best} {fit.Period} period fits better, by {Prose.Fixed(gap, 1)} in AIC; see it with `latent: {best}`."
            : $"No other law for the {fit.Period} period fits clearly better than the {Prose.Hyphenated(fit.Latent)}.";
    }

    private static IEnumerable<Block> Body(TimingFit fit)
    {
        yield return new Heading("Estimates");
        yield return EstimateBlocks.Table(fit.Estimates, Meaning);
        yield return new Heading("How well does it fit?");
        yield return new ChartBlock("intervals", "The time between the two cases of a household, against the fitted density.", () =>
            TimingCharts.Gaps(fit)
        )
        {
            IsMain = true,
        };
        yield return new TableBlock(
            ["Chain", "Households"],
            [
                .. Enum.GetValues<PairChain>()
                    .Where(chain => chain != PairChain.Either || fit.Study.Count(chain) > 0)
                    .Select(chain => new[] { Name(chain), Prose.Count(fit.Study.Count(chain)) }),
            ]
        );
        yield return Choices($"Law of the {fit.Period} period", fit.Choices);
        if (fit.Periods is { } periods)
        {
            yield return new Heading("Observed infectious periods");
            yield return new TableBlock(
                ["Cases", "Mean", "SD", "Shortest", "Median", "Longest"],
                [
                    [
                        Prose.Count(periods.Count),
                        .. new[] { periods.Mean, periods.Sd, periods.Lengths[0].Length, periods.Median, periods.Lengths[^1].Length }.Select(
                            value => Prose.Number(value)
                        ),
                    ],
                ],
                TextColumns: 0
            );
            if (periods.Law is not null)
            {
                yield return new ChartBlock("infectious-periods", "The infectious periods, against the law fitted to them.", () =>
                    TimingCharts.Periods(periods)
                );
                yield return Choices("Law of the infectious period", periods.Choices);
            }
        }
        yield return new Heading("How sure are the estimates?");
        foreach (var each in fit.Estimates)
            yield return EstimateBlocks.ProfileBlock(each.Name, () => EstimateBlocks.ProfileChart(each.Name, [(null, each)], _ => 0));
    }

    public static string Name(PairChain chain) =>
        chain switch
        {
            PairChain.Alone => "1",
            PairChain.BothPrimary => "2",
            PairChain.Secondary => "1-1",
            _ => "2 or 1-1",
        };

    private static string Meaning(string parameter) =>
        parameter.Split('_') switch
        {
            ["beta"] => "rate of infection while infectious",
            ["coprimary", _] => "share of households with two primary cases",
            [var period, "threshold"] => $"shortest {period} period",
            [var period, "sd"] => $"standard deviation of the {period} period",
            var words => $"mean {words[0]} period",
        };

    private static TableBlock Choices(string title, IReadOnlyList<PeriodChoice> choices) =>
        new(
            [title, "Log-likelihood", "AIC", "Gap"],
            [
                .. choices.Select(choice =>
                    new[]
                    {
                        Prose.Hyphenated(choice.Shape),
                        Prose.Fixed(choice.LogLikelihood, 2),
                        Prose.Fixed(choice.Aic, 1),
                        Prose.Fixed(choice.Aic - choices[0].Aic, 1),
                    }
                ),
            ]
        )
        {
            Note = "Gap is the AIC above the best law's: under 2 is as good, over 10 has almost no support.",
        };
}
