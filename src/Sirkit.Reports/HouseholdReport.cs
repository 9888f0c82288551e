using Sirkit.Households;
using Sirkit.Reports.Households;

namespace Sirkit.Reports;

/// <summary>Describes the results of household studies.</summary>
public static class HouseholdReport
{
    private const string Title = "Household transmission";

    /// <summary>The estimates, the ranking of the models, their checks of fit, and what the data support in plain words.</summary>
    public static Report Describe(HouseholdComparison comparison)
    {
        ArgumentNullException.ThrowIfNull(comparison);
        return new Report(Title, StudyPage.Subject(comparison))
        {
            Findings = [.. StudyPage.Findings(comparison)],
            Brief = [.. StudyPage.Brief(comparison)],
            Body = () => StudyPage.Body(comparison),
            Warnings = comparison.LeadingWarnings,
            Seed = SeedIfUsed([comparison]),
            Json = () => new HouseholdsFitJson(comparison),
            Table = FitData.Tidy(comparison),
        };
    }

    internal static Report Describe(GroupComparison groups) =>
        new(Title, $"{FitFindings.Subject(groups.Pooled)}, by {groups.Trait}")
        {
            Findings = [.. GroupPage.Findings(groups), .. AttackRateBlocks.Findings(groups.Pooled.AttackRates)],
            Brief = [.. GroupPage.Brief(groups)],
            Body = () => [.. GroupPage.Body(groups), .. AttackRateBlocks.Body(groups.Pooled.AttackRates)],
            Warnings = groups.Warnings,
            Seed = SeedIfUsed([groups.Pooled, .. groups.Groups.Select(group => group.Comparison)]),
            Json = () => new HouseholdsFitJson(groups.Pooled, groups),
            Table = FitData.Tidy(groups),
        };

    private static long? SeedIfUsed(HouseholdComparison[] comparisons) =>
        comparisons.SelectMany(comparison => comparison.Fits).Any(fit => fit.GoodnessOfFit.BootstrapRuns > 0)
            ? comparisons[0].Options.Seed
            : null;
}
