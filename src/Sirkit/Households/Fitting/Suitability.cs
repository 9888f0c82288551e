namespace Sirkit.Households.Fitting;

/// <summary>Which models can be fitted to a study, and which are worth fitting when the user names none.</summary>
internal static class Suitability
{
    /// <summary>The models to fit by default. A reason for leaving one out that the user could not guess goes into the warnings.</summary>
    public static List<HouseholdModel> Defaults(StudyDesign design, List<string> warnings)
    {
        var candidates = HouseholdModel.All.Where(model => model.Definition.IsDefaultFor(design)).ToList();
        var byObstacle = candidates.ToLookup(model => model.Definition.Obstacle(design, isAsked: false));
        foreach (var excluded in byObstacle.Where(group => group.Key is not null))
            warnings.Add($"Left out {Prose.List(excluded.Select(model => model.Name))}: {excluded.Key}");

        // If none can be fitted, the simplest goes on to be refused with its reason.
        return byObstacle[null].Any() ? [.. byObstacle[null]] : [candidates[0]];
    }

    public static void Require(HouseholdModel model, StudyDesign design)
    {
        if (!model.Definition.HasOutsideRisk && design.Rows.FirstOrDefault(row => row.Outcome.Primaries == 0) is { } row)
        {
            throw row.Error(
                $"A household has no primary case, and the {model} model describes only spread from known primaries. "
                    + "Mark its primary cases or leave it out; for a community survey, use `model: community`."
            );
        }
        if (model.Definition.Obstacle(design, isAsked: true) is { } obstacle)
            throw new InputException($"The {model} model cannot be fitted: {obstacle}");
    }
}
