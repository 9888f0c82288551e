using Sirkit.Households;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Households;

/// <summary>A household study as a whole: its onsets lead, then come its chains or final sizes, and then the crude rates.</summary>
internal static class StudyPage
{
    private const string NotRanked = "These are other data than the onsets, so the two fits are not ranked against each other.";

    public static string Subject(HouseholdComparison comparison) =>
        FitFindings.Subject(comparison, comparison.Onsets is null ? null : "onsets");

    public static IEnumerable<string> Findings(HouseholdComparison comparison)
    {
        var leading = comparison.AllFits.First();
        var findings = leading.ByPerson is null ? FitFindings.Of(comparison) : new PersonFindings(leading, comparison).All();
        return [.. findings, .. Aside(comparison), .. AttackRateBlocks.Findings(comparison.AttackRates)];
    }

    public static IEnumerable<Block> Brief(HouseholdComparison comparison)
    {
        var leading = comparison.AllFits.First();
        return leading.ByPerson is null ? FitPage.Brief(comparison) : new PersonPage(leading, comparison).Brief();
    }

    public static IEnumerable<Block> Body(HouseholdComparison comparison)
    {
        var leading = comparison.AllFits.First();
        var rates = AttackRateBlocks.Body(comparison.AttackRates);
        if (leading.ByPerson is null)
            return [.. FitPage.Body(comparison), .. rates];
        return [.. new PersonPage(leading, comparison).Body(), .. rates, .. Others(comparison, leading)];
    }

    private static IEnumerable<string> Aside(HouseholdComparison comparison)
    {
        var best = comparison.Fits[0];
        if (comparison.Onsets is { } onsets && best != onsets && best.TransmissionProbability is { } risk)
            yield return $"From the {FitFindings.Form(comparison)} alone, p is {risk} under the {best.Model} model. {NotRanked}";
        if (comparison.Fits is [{ ByPerson: not null }, var next, ..])
            yield return $"The {next.Model} model's AIC is {Prose.Fixed(FitFindings.AicGap(next, comparison), 1)} above that of {best.Model}.";
    }

    private static IEnumerable<Block> Others(HouseholdComparison comparison, HouseholdFit leading)
    {
        var others = comparison.Fits.Where(fit => fit != leading).ToList();
        if (others.Count == 0)
            return [];
        Block[] opening =
            leading == comparison.Onsets
                ? [new Heading($"From the {FitFindings.Form(comparison)} alone"), new Paragraph(NotRanked)]
                : [new Heading("Other models")];
        return
        [
            .. opening,
            .. others[0].ByPerson is null
                ? FitPage.Summary(comparison)
                : others.SelectMany(fit => new PersonPage(fit, comparison).Summary()),
        ];
    }
}
