using Sirkit.Ensembles;
using Sirkit.Households.Fitting;
using Sirkit.Households.People.FinalSizes;
using Sirkit.Households.People.Onsets;

namespace Sirkit.Households.People;

/// <summary>Fits the models of people to one study, and checks each against the data.</summary>
internal sealed class PersonFitter(HouseholdStudy study, HouseholdFitOptions options, CancellationToken cancellationToken)
{
    // The check of fit draws about so many households in all.
    private const int UsualDraws = 200_000;
    private const int FewestStudies = 20;
    private const int MostStudies = 1000;

    private const int Handful = 10;

    /// <summary>The final sizes, for the kind of study and its seed.</summary>
    public StudyDesign Design { get; } = new(study.ToFinalSizes(), options);

    public List<NamedTest> Tests { get; } = [];

    /// <exception cref="InputException">The model does not suit the study.</exception>
    public PersonModel Join(HouseholdModel model)
    {
        if (options.Generations is not null)
            throw new InputException("Models of people take no generations. Leave out `generations`; for onsets, give `follow_up`.");
        if (options.Covariates.Count > 0)
            throw new InputException("`covariate` is for the models of whole households. Here, give the column as `susceptibility`.");
        return model == HouseholdModel.Hazard ? JoinOnsets() : JoinFinalSizes(model);
    }

    public HouseholdFit Fit(HouseholdModel model, IProgress<double>? progress)
    {
        var joined = Join(model);
        var threads = new Ensemble(1, options.Threads, progress.Between(0, 0.9), cancellationToken);
        var fit = new PersonFit(joined, options.People, options.Level, threads);
        Tests.AddRange(fit.Tests(model, threads with { Progress = progress.Between(0.9, 1) }));

        int studies = (int)Math.Clamp(UsualDraws / study.Households, FewestStudies, MostStudies);
        var simulated = joined.Simulate(fit.Maximum.Best.Point, studies, Design.Options.Seed!.Value);
        var table = new ExpectedTable(simulated.Strata, joined.SizeParameters, simulated.Studies);
        string[] warnings =
        [
            .. model == HouseholdModel.Hazard ? [] : Design.Warnings,
            .. joined.Effects.Warnings,
            .. joined.Warnings,
            .. fit.Cautions(),
            .. FewCases(),
        ];
        return new(model, fit.Maximum, [fit.Estimates[0], fit.Estimates[0].Map("q", p => 1 - p), .. fit.Estimates[1..]], table, warnings)
        {
            ByPerson = fit,
            Lags = simulated.Lags,
        };
    }

    private OnsetModel JoinOnsets()
    {
        if (study.People?.OnsetFault is { } fault)
            throw new InputException(fault);
        if (study.People is not { HasOnsets: true } people)
        {
            throw new InputException(
                "The hazard model needs a list of people with a column 'onset'. Map one with another name, as in `column: onset=HEADER`."
            );
        }

        return new(people, new(people, options.People), options.People, cancellationToken) { Threads = options.Threads };
    }

    private FinalSizeModel JoinFinalSizes(HouseholdModel model)
    {
        if (model != HouseholdModel.ReedFrost && model != HouseholdModel.Community)
        {
            throw new InputException(
                $"The {model} model takes everyone as alike. For effects on people, use `model: reed-frost`, community or hazard."
            );
        }

        Suitability.Require(model, Design);
        var people = study.People!;
        return new(people, new(people, options.People), model.Definition.HasOutsideRisk, Design.AffectedOnly, cancellationToken)
        {
            Threads = options.Threads,
        };
    }

    private IEnumerable<string> FewCases()
    {
        long cases = study.Counts.Sum(row => row.Households * row.Outcome.NewCases);
        if (cases < Handful)
            yield return $"The study has {Prose.Count(cases, "infected contact")}, too few for trustworthy estimates or intervals.";
    }
}
