using Sirkit.Chains;
using Sirkit.Households.Laws;

namespace Sirkit.Households.Fitting;

/// <summary>Which models can be fitted to a study, and which are worth fitting when the user names none.</summary>
internal static class Suitability
{
    // Beyond these the work grows as the cube of the size or faster.
    private const int LargestForRichModels = 150;
    private const int MostChainsToAdd = 5000;
    private const int MostGeneralParameters = 12;
    private const int MostUnaskedGeneralParameters = 6;

    /// <summary>The models to fit by default. A reason for leaving one out that the user could not guess goes into the warnings.</summary>
    public static List<HouseholdModel> Defaults(StudyDesign design, List<string> warnings)
    {
        if (design.IsSurvey)
            return [HouseholdModel.Community];
        bool pairs = design.Strata.All(stratum => stratum.Susceptible < 2);
        var candidates = HouseholdModel
            .All.Where(model => model != HouseholdModel.Community && !(pairs && model.Variation != Variation.None))
            .Where(model => model != HouseholdModel.General || design.Covariates.Columns.Count == 0)
            .ToLookup(model => Obstacle(model, design, MostUnaskedGeneralParameters));
        foreach (var excluded in candidates.Where(group => group.Key is not null))
            warnings.Add($"Left out {Prose.List(excluded.Select(model => model.Name))}: {excluded.Key}");
        return candidates[null].Any() ? [.. candidates[null]] : [HouseholdModel.ReedFrost];
    }

    public static void Require(HouseholdModel model, StudyDesign design)
    {
        if (model != HouseholdModel.Community && design.Rows.FirstOrDefault(row => row.Outcome.Primaries == 0) is { } row)
        {
            throw row.Error(
                $"A household has no primary case, and the {model} model describes only spread from known primaries. "
                    + "Mark its primary cases or leave it out; for a community survey, use `model: community`."
            );
        }
        if (Obstacle(model, design, MostGeneralParameters) is { } obstacle)
            throw new InputException($"The {model} model cannot be fitted: {obstacle}");
    }

    private static string? Obstacle(HouseholdModel model, StudyDesign design, int mostGeneralParameters)
    {
        bool cutShort = !design.HasChains && design.Strata.Any(stratum => design.Followed < stratum.Susceptible);
        if (model == HouseholdModel.Community)
        {
            return design.HasChains ? "it describes final sizes, not chains. Add `final_sizes`."
                : design.Followed != HouseholdLaw.ToTheEnd ? "outside infections belong to no generation. Leave out `generations`."
                : null;
        }
        if (
            design.LargestSize > LargestForRichModels
            && (cutShort || model.Variation != Variation.None || (model == HouseholdModel.General && !design.HasChains))
        )
        {
            return $"the largest group has {design.LargestSize} people, and the limit is {LargestForRichModels}. "
                + $"Reed-Frost and Greenwood take groups of up to {Prose.Count(HouseholdOutcome.LargestSize)} that were followed to the end.";
        }
        if (
            model.Variation != Variation.None
            && cutShort
            && design.Strata.Any(stratum =>
                design.Followed < stratum.Susceptible && Chain.CountAll(stratum.Susceptible, design.Followed) > MostChainsToAdd
            )
        )
        {
            return $"final sizes with `generations` are summed over chains, and the largest groups have more than {Prose.Count(MostChainsToAdd)}. Give the chains.";
        }
        if (model != HouseholdModel.General)
            return null;
        if (design.Covariates.Columns.Count > 0)
            return "it has no single p to regress on covariates. Use `by`.";
        int count = design.HasChains ? 0 : new GeneralParameterization(design, design.Strata, CancellationToken.None).Exposed.Count;
        return count <= mostGeneralParameters
            ? null
            : $"it would have {count} parameters, more than final sizes can tell apart. "
                + (
                    count <= MostGeneralParameters
                        ? "To see it anyway, give `model: general`."
                        : $"The limit is {MostGeneralParameters}; chains have none."
                );
    }
}
