using Sirkit.Estimation;
using Sirkit.Households;
using Sirkit.Households.People;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Households;

/// <summary>The crude secondary attack rate, in words and as a table.</summary>
internal static class AttackRateBlocks
{
    /// <summary>"32.2% (95% CI 28.9% to 35.7%)".</summary>
    public static string Percent(Estimate share) => $"{Percent(share.Value!.Value)} ({Prose.Level(share.Level)} CI {Interval(share)})";

    public static IEnumerable<string> Findings(AttackRates? rates)
    {
        if (rates?.Overall is not { } rate)
            yield break;
        string survey = rates.IsOfSurvey ? " Where no case is marked as primary, one is taken to be." : "";
        yield return $"The crude secondary attack rate is {Percent(rate.Estimate)}: {Prose.Count(rate.Infected)} of {Prose.Count(rate.Contacts, "tested contact")}.{survey}";
    }

    public static IEnumerable<Block> Body(AttackRates? rates)
    {
        if (rates is null)
            yield break;
        static string[] Row(string who, AttackRate rate) =>
            [who, Prose.Count(rate.Infected), Prose.Count(rate.Contacts), Percent(rate.Estimate.Value!.Value), Interval(rate.Estimate)];
        static IEnumerable<string[]> Rows(AttackRatesBy table) =>
            table.Groups.Select(group =>
                Row($"{(table.IsOfPrimary ? "Of a primary case with " : "With ")}{table.Covariate} {group.Group}", group.Rate)
            );
        yield return new Heading("Secondary attack rate");
        yield return new TableBlock(
            ["Contacts", "Infected", "Tested", "Rate", $"{Prose.Level(rates.Overall.Estimate.Level)} interval"],
            [Row("All", rates.Overall), .. rates.ByCovariate.SelectMany(Rows)]
        )
        {
            Note =
                "The share of the tested contacts who were infected, by anyone. It is not adjusted for anything. The intervals allow for members of a household being alike.",
        };
    }

    private static string Percent(double share) => double.IsFinite(share) ? Prose.Fixed(100 * share, 1) + "%" : "minus infinity";

    private static string Interval(Estimate share) => $"{Percent(share.Lower)} to {Percent(share.Upper)}";
}
