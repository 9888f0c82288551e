using Sirkit.Estimation;
using Sirkit.Households;
using Sirkit.Households.People;
using static Sirkit.Reports.Description.EstimateBlocks;

namespace Sirkit.Reports.Households;

/// <summary>What a model of people found, as a paper would say it.</summary>
internal sealed class PersonFindings(HouseholdFit fit, HouseholdComparison comparison)
{
    private PersonFit People => fit.ByPerson!;

    /// <summary>Whom p is for: ", where the contact has age 'adult'", or nothing.</summary>
    public static string Baseline(PersonFit people)
    {
        static string ValueOf(Effect effect) =>
            $"{effect.Covariate!.Name} {(effect.Covariate.Levels is [var first, ..] ? Prose.Quote(first) : Prose.Number(effect.Centre, 4))}";
        string? Side(Role role, string who)
        {
            var families = people.Model.Effects.All.Where(effect => effect.Role == role).DistinctBy(effect => effect.Family).ToList();
            return families.Count == 0 ? null : $"the {who} has {Prose.List(families.Select(ValueOf))}";
        }
        string?[] parts =
        [
            Side(Role.Susceptibility, "contact"),
            Side(Role.Infectivity, "case"),
            people.Options.HasSizeEffect ? "nobody else lives with them" : null,
        ];
        return Array.TrueForAll(parts, part => part is null) ? "" : ", where " + string.Join(", and ", parts.OfType<string>());
    }

    public IEnumerable<string> All()
    {
        var families = People.Effects.GroupBy(each => each.Effect.Family);
        return [Risk(), .. families.Select(OfFamily), .. People.Vaccines.Select(OfVaccine).OfType<string>(), .. OfOnsets(), Adequacy()];
    }

    private static string Interval(Estimate estimate) =>
        $"{Prose.Level(estimate.Level)} CI {Digits(estimate.Lower)} to {Digits(estimate.Upper)}";

    private static string Digits(double ratio) => Prose.Number(ratio, Math.Abs(ratio - 1) < 0.005 ? 4 : 3);

    private static string Comparison(Effect effect, Estimate ratio)
    {
        string who = effect.Role == Role.Susceptibility ? "Contacts" : "Cases";
        string name = effect.Covariate!.Name;
        if (ratio.Value is not { } value)
            return $"These data cannot estimate {effect.Name}.";
        if (effect.Level is null)
            return $"Each unit of {name} multiplied {Prose.Hyphenated(effect.Role)} by {Digits(value)} ({Interval(ratio)}).";
        string quality = effect.Role == Role.Susceptibility ? "susceptible" : "infectious";
        string these = $"{who} with {name} {Prose.Quote(effect.Level)}";
        string those = $"those with {Prose.Quote(effect.Covariate.Levels![0])}";
        return ratio.IsOnBoundary
            ? $"{these} seem {(value == 0 ? "far less" : "far more")} {quality} than {those}, but the data only bound the ratio ({Interval(ratio)})."
            : $"{these} were {Digits(value)} times as {quality} as {those} ({Interval(ratio)}).";
    }

    private static string? OfVaccine(VaccineEffect vaccine)
    {
        if (vaccine.Effectiveness.Value is not { } value || !double.IsFinite(value))
            return null;
        string against = vaccine.Effect.Role == Role.Susceptibility ? "infection" : "onward transmission";
        string who = vaccine.Level is null
            ? $"each unit of {vaccine.Effect.Covariate!.Name}"
            : $"{vaccine.Effect.Covariate!.Name} {Prose.Quote(vaccine.Level)}";
        return $"Vaccine effectiveness against {against} was {AttackRateBlocks.Percent(vaccine.Effectiveness)}, for {who}.";
    }

    private string Risk()
    {
        var risk = fit.Parameters["p"];
        string sentence = risk.Value is null
            ? $"These data cannot tell the chance that one case infects a given household member: {risk.Interval} all fit."
            : $"One case infects a given household member with probability {risk}{Baseline(People)}, under the {fit.Model} model.";
        return fit.Parameters.GetValueOrDefault("b") is { Value: not null } escape
            ? $"{sentence} Such a member's chance of infection from outside is {escape.Map(b => 1 - b)}."
            : sentence;
    }

    private string OfFamily(IGrouping<string, (Effect Effect, Estimate Estimate)> family)
    {
        var (first, estimate) = family.First();
        string subject = first.Covariate is null
            ? "the risk between two members depends on the household's size"
            : $"{Prose.Hyphenated(first.Role)} depends on {first.Covariate.Name}";
        string verdict = comparison.Tests[PersonFit.TestName(fit.Model, family.Key)].PValue switch
        {
            null => "",
            < FitFindings.Significance and var p => $" There is evidence that {subject} ({PValuePhrase(p)}).",
            var p => $" There is no clear evidence that {subject} ({PValuePhrase(p.Value)}).",
        };
        if (first.Covariate is not null)
            return string.Join(' ', family.Select(each => Comparison(each.Effect, each.Estimate))) + verdict;
        return estimate.Value is null
            ? "These data cannot tell how the risk depends on the household's size."
            : $"The hazard between two members is divided by their number of contacts to the power {estimate}.{verdict}";
    }

    private IEnumerable<string> OfOnsets()
    {
        if (People.Onsets is null)
            yield break;
        if (fit.Parameters.GetValueOrDefault("serial_mean") is { Value: not null, IsOnBoundary: false } mean)
        {
            string sd = fit.Parameters["serial_sd"] is { Value: { } value } spread
                ? $", and a standard deviation of {Digits(value)} ({Interval(spread)})"
                : "";
            yield return $"The serial interval has a mean of {Digits(mean.Value.Value)} days ({Interval(mean)}){sd}. Rounded up to whole days, as onsets are, it is about half a day longer.";
        }
        if (fit.Parameters["community"] is { Value: not null } outside && double.IsFinite(People.OutsideShare))
            yield return $"The daily hazard from outside is {outside}, which accounts for about {Coverage(People.OutsideShare)} of the infected contacts.";
    }

    private string Adequacy() =>
        fit.GoodnessOfFit.Pearson.PValue switch
        {
            null => $"These data leave no way to check how well the {fit.Model} model fits.",
            < FitFindings.Significance and var p =>
                $"The {fit.Model} model fits the households' final sizes poorly (chi-square {PValuePhrase(p)}). Households may differ in ways that it lacks, so its intervals may be too narrow.",
            var p => $"The {fit.Model} model passes its check of fit to the households' final sizes (chi-square {PValuePhrase(p.Value)}).",
        };
}
