using Sirkit.Households.People;

namespace Sirkit.Households.Fitting;

/// <summary>Fits a study's onsets, if it has some, and apart from those its chains or final sizes: by person, or as counts.</summary>
internal sealed class StudyFitter(HouseholdStudy study, HouseholdFitOptions options, CancellationToken cancellationToken)
{
    private readonly List<string> _warnings = [];

    private PersonFitter ByPerson => field ??= new(study, options, cancellationToken);

    /// <param name="asked">Empty for all that suit the data.</param>
    /// <param name="progress">Told the fraction done.</param>
    public HouseholdComparison Compare(IReadOnlyList<HouseholdModel> asked, IProgress<double>? progress)
    {
        HouseholdModel[] others = [.. asked.Where(model => model != HouseholdModel.Hazard)];
        bool isHazardAsked = others.Length < asked.Count;
        bool fitsOnsets = isHazardAsked || (asked.Count == 0 && SuitsOnsets());
        var onsets = fitsOnsets ? FitOnsets(isHazardAsked, progress.Between(0, 0.7)) : null;
        var rest = progress.Between(fitsOnsets ? 0.7 : 0, 1);

        var ranked =
            isHazardAsked && others.Length == 0 ? null : CompareOthers(others, isOptional: onsets is not null && asked.Count == 0, rest);
        if (onsets is null && _warnings.Count == 0)
            return ranked!;
        string[] ofOnsets = [.. _warnings, .. onsets?.Warnings ?? []];
        var onsetTests = onsets is null ? [] : ByPerson.Tests.Except(ranked?.NamedTests ?? []);
        return new(
            study,
            ranked?.Options ?? ByPerson.Design.Options,
            ranked?.Fits ?? [onsets!],
            [.. onsetTests, .. ranked?.NamedTests ?? []],
            Joined(ranked?.Warnings)
        )
        {
            Onsets = onsets,
            LeadingWarnings = Joined(ranked?.LeadingWarnings),
        };

        // Beside the onsets' estimates, a warning of another model's must say whose it is.
        string Named(string warning) =>
            onsets is not null && ranked!.Fits.FirstOrDefault(fit => fit.Warnings.Contains(warning)) is { } fit
                ? $"{fit.Model}: {warning}"
                : warning;
        string[] Joined(IReadOnlyList<string>? ofOthers) =>
            ofOthers is null ? [.. study.FinalSizeWarnings, .. ofOnsets] : [.. ofOthers.Except(ofOnsets).Select(Named), .. ofOnsets];
    }

    private bool SuitsOnsets()
    {
        if (study.People is not { } people || options.People.PassesOverOnsets)
            return false;
        if (people.OnsetFault is { } fault)
            _warnings.Add($"The onsets are not used. {fault}");
        bool isSurvey = study.Counts.All(row => row.Outcome.Primaries == 0);
        bool isForCounts = options.Generations is not null || options.Covariates.Count > 0 || options.People.IsByGroup;
        if (people.HasSecondaryOnsets && (isSurvey || isForCounts))
        {
            _warnings.Add(
                $"The hazard model is not fitted to the onsets {(isSurvey ? "of a survey, unless `model: hazard` asks for it" : "under `by`, `covariate` or `generations`")}."
            );
        }

        return people.HasSecondaryOnsets && !isSurvey && !isForCounts;
    }

    private HouseholdFit? FitOnsets(bool isAsked, IProgress<double>? progress)
    {
        try
        {
            var fit = ByPerson.Fit(HouseholdModel.Hazard, progress);
            return isAsked || !fit.ByPerson!.OutlastsFollowUp
                ? fit
                : throw new ComputationException(
                    "The onsets show no serial interval within the follow-up. To fit them, give `serial_interval`."
                );
        }
        catch (Exception error) when (!isAsked && error is InputException or ComputationException)
        {
            _warnings.Add($"Left out {HouseholdModel.Hazard}: {error.Message}");
            return null;
        }
    }

    private HouseholdComparison? CompareOthers(HouseholdModel[] asked, bool isOptional, IProgress<double>? progress)
    {
        try
        {
            return options.People.HasEffects
                ? CompareByPerson(asked, progress)
                : new ModelComparer(study, options, cancellationToken).Compare(asked, progress);
        }
        catch (Exception error) when (isOptional && error is InputException or ComputationException)
        {
            _warnings.Add($"The final sizes are not fitted. {error.Message}");
            return null;
        }
    }

    private HouseholdComparison CompareByPerson(HouseholdModel[] asked, IProgress<double>? progress)
    {
        HouseholdModel[] models =
            asked.Length > 0 ? asked : [ByPerson.Design.IsSurvey ? HouseholdModel.Community : HouseholdModel.ReedFrost];
        int before = ByPerson.Tests.Count;
        HouseholdFit[] fits =
        [
            .. models.Select((model, place) => ByPerson.Fit(model, progress.Part(place, models.Length))).OrderBy(fit => fit.Aic),
        ];
        string[] warnings = [.. study.FinalSizeWarnings.Concat(fits.SelectMany(fit => fit.Warnings)).Distinct()];
        return new(study, ByPerson.Design.Options, fits, ByPerson.Tests[before..], warnings) { LeadingWarnings = warnings };
    }
}
