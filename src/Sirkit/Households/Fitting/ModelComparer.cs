using Sirkit.Estimation;

namespace Sirkit.Households.Fitting;

/// <summary>Fits a set of models, ranks them, and tests the simpler model inside each richer one.</summary>
internal sealed class ModelComparer(HouseholdStudy study, HouseholdFitOptions options, CancellationToken cancellationToken)
{
    /// <summary>Burnham and Anderson's rule of thumb: within this of the best AIC, a model has as good a claim.</summary>
    public const double CloseAic = 2;

    private readonly ModelFitter _fitter = new(study, options, cancellationToken);

    private StudyDesign Design => _fitter.Design;

    public static string CovariateTestName(HouseholdModel model, string trait) => $"{model} without vs with {trait}";

    public static string OutsideTestName(string trait) => $"{HouseholdModel.Community} b without vs with {trait}";

    /// <param name="asked">Empty for all that suit the data.</param>
    /// <param name="progress">Told the fraction done.</param>
    /// <param name="chosen">The models whose warnings are given however they rank, if not all that were asked for.</param>
    public HouseholdComparison Compare(
        IReadOnlyList<HouseholdModel> asked,
        IProgress<double>? progress,
        IReadOnlyList<HouseholdModel>? chosen = null
    )
    {
        List<string> warnings = [.. study.Warnings];
        var models = asked.Count > 0 ? asked : Suitability.Defaults(Design, warnings);
        foreach (var model in models)
            Suitability.Require(model, Design);

        List<HouseholdFit> fits = [];
        List<NamedTest> tests = [];
        foreach (var (index, model) in HouseholdModel.All.Where(models.Contains).Index())
        {
            try
            {
                var fit = _fitter.Fit(model, progress.Part(index, models.Count));
                tests.AddRange([.. model.Definition.NestedTests(fit.Fitted, _fitter.Maximize), .. CovariateTests(fit.Fitted)]);
                fits.Add(fit);
            }
            catch (ComputationException error)
            {
                if (asked.Count > 0 || (fits.Count == 0 && index == models.Count - 1))
                    throw new ComputationException($"{model}: {error.Message}");
                warnings.Add($"Left out {model}: {error.Message}");
            }
        }

        var ranked = Rank(fits);
        var contenders = fits.FindAll(fit => (chosen ?? asked).Contains(fit.Model) || fit.Aic <= ranked[0].Aic + CloseAic + 1e-5);
        return new HouseholdComparison(study, Design.Options, ranked, tests, [.. warnings, .. WarningsOf(fits, fits)])
        {
            LeadingWarnings = [.. warnings, .. WarningsOf(contenders, fits)],
        };
    }

    // A warning that several models share is given once.
    private static IEnumerable<string> WarningsOf(List<HouseholdFit> contenders, List<HouseholdFit> all)
    {
        foreach (string warning in contenders.SelectMany(fit => fit.Warnings).Distinct())
        {
            var affected = all.FindAll(fit => fit.Warnings.Contains(warning));
            yield return affected.Count < all.Count ? $"{Prose.List(affected.Select(fit => fit.Model.Name))}: {warning}" : warning;
        }
    }

    // Models that are the same for these data differ in AIC by rounding alone; the simpler, which comes first, keeps its place.
    private static List<HouseholdFit> Rank(List<HouseholdFit> fits)
    {
        List<HouseholdFit> ranked = [];
        foreach (var fit in fits)
            ranked.Insert(ranked.FindLastIndex(other => other.Aic < fit.Aic + 1e-5) + 1, fit);
        return ranked;
    }

    private IEnumerable<NamedTest> CovariateTests(FittedModel full)
    {
        foreach (string trait in options.Covariates.Distinct())
        {
            string name = CovariateTestName(full.Model, trait);
            if (full.Parameters is RiskParameterization { OutsideRiskVaries: true })
            {
                yield return new NamedTest(name, $"no effect of {trait} on p", Without(full, trait, column => column.Name));
                yield return new NamedTest(
                    OutsideTestName(trait),
                    $"no effect of {trait} on b",
                    Without(full, trait, RiskParameterization.OutsideName)
                );
                continue;
            }
            var without = new StudyDesign(study, options with { Covariates = [.. options.Covariates.Where(other => other != trait)] });
            yield return new NamedTest(name, $"no effect of {trait}", full.TestOf(FittedModel.Of(full.Model, without, cancellationToken)));
        }
    }

    // Holds some of a trait's coefficients at 0, and leaves its others free.
    private HypothesisTest Without(FittedModel full, string trait, Func<CovariateColumn, string> nameOf)
    {
        var likelihood = full.Parameters.Likelihood();
        string[] names = [.. Design.Covariates.Columns.Where(column => column.Trait == trait).Select(nameOf)];
        int[] held =
        [
            .. Enumerable.Range(0, likelihood.Parameters.Count).Where(index => names.Contains(likelihood.Parameters[index].Name)),
        ];
        var box = held.Aggregate(likelihood.Bounds(), (bounds, index) => bounds.Hold(index, 0));
        double highest = likelihood.Starts.Append(full.Maximum.Best.Point).Max(start => likelihood.Climb(start, box).Value);
        int freedom = held.Count(index => full.Maximum.Estimate(index).Estimate.Value is not null);
        return HypothesisTest.LikelihoodRatio(highest, full.Maximum.Best.Value, freedom);
    }
}
