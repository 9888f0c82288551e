using System.Text.RegularExpressions;
using Sirkit.Estimation;

namespace Sirkit.Households.People;

/// <summary>One minus the hazard ratio of the vaccinated against the unvaccinated.</summary>
/// <param name="Effect">The ratio that it comes from.</param>
/// <param name="Level">The vaccinated group; null for each unit of a number.</param>
/// <param name="Effectiveness">As a share.</param>
internal sealed partial record VaccineEffect(Effect Effect, string? Level, Estimate Effectiveness)
{
    public string Name => Level is null ? Effect.Family : $"{Effect.Family}={Level}";

    public static bool IsVaccine(PersonCovariate covariate, PersonOptions options) =>
        options.Vaccine is { } named ? named == covariate.Name : NamesVaccine().IsMatch(string.Concat(covariate.Name.Where(char.IsLetter)));

    public static bool HasUnvaccinatedReference(PersonCovariate covariate) =>
        covariate.Levels is [var first, ..] && MeansUnvaccinated().IsMatch(first);

    /// <summary>Null unless the effect sets the vaccinated against the unvaccinated, either way round.</summary>
    public static VaccineEffect? Of(Effect effect, Estimate ratio, PersonOptions options)
    {
        if (effect.Covariate is not { } covariate || !IsVaccine(covariate, options))
            return null;
        if (covariate.Levels is not { } levels)
        {
            bool isYesOrNo = Array.TrueForAll(covariate.Values, value => value is 0 or 1 or double.NaN);
            bool countsDoses = options.Vaccine is not null && covariate.Values.Contains(0);
            return isYesOrNo || countsDoses ? new(effect, null, ratio.Map(each => 1 - each)) : null;
        }
        if (MeansUnvaccinated().IsMatch(levels[0]))
            return new(effect, effect.Level, ratio.Map(each => 1 - each));
        if (MeansUnvaccinated().IsMatch(effect.Level!))
            return new(effect, levels[0], ratio.Map(each => 1 - 1 / each));

        // Whoever names the vaccine has the unvaccinated as the reference, whatever they are called.
        bool hasNoSuchWord = !Array.Exists(levels, MeansUnvaccinated().IsMatch);
        return options.Vaccine is not null && hasNoSuchWord ? new(effect, effect.Level, ratio.Map(each => 1 - each)) : null;
    }

    // The whole name, since "unvaccinated" or "vaccine refused" mean something else.
    [GeneratedRegex(
        "^(is|was|fully|covid|flu|influenza)?(vac|vacc|vaccine|vaccinated|vaccination|vax|vaxxed|immuni[sz]ed|geimpft|impf)(status)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex NamesVaccine();

    [GeneratedRegex(
        @"^(no?|none|never|false|f|0|0 doses?|nein|non|placebo|control|(un|not|non)[\W_]?(va|imm).*|ungeimpft)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex MeansUnvaccinated();
}
