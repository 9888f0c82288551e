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
                tests.AddRange([.. NestedTests(fit.Fitted), .. CovariateTests(fit.Fitted)]);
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

    private static HypothesisTest Ratio(FittedModel simple, FittedModel rich, bool onBoundary = false) =>
        HypothesisTest.LikelihoodRatio(
            simple.Maximum.Best.Value,
            rich.Maximum.Best.Value,
            rich.Maximum.Dimensions - simple.Maximum.Dimensions,
            onBoundary
        );

    private IEnumerable<NamedTest> NestedTests(FittedModel rich)
    {
        var model = rich.Model;
        if (model == HouseholdModel.General)
        {
            return new[] { HouseholdModel.ReedFrost, HouseholdModel.Greenwood }.SelectMany(simple =>
                AgainstGeneral(_fitter.Maximize(simple), rich)
            );
        }

        if (!model.HasDispersion && (model != HouseholdModel.Community || Design.IsSurvey))
            return [];
        string question = model.HasDispersion ? "dispersion = 0" : "b = 1";
        return [new NamedTest($"{model.Plain} vs {model}", question, Ratio(_fitter.Maximize(model.Plain), rich, onBoundary: true))];
    }

    private static IEnumerable<NamedTest> AgainstGeneral(FittedModel simple, FittedModel general)
    {
        int power = simple.Model == HouseholdModel.ReedFrost ? 2 : 1;
        string name = $"{simple.Model} vs general";
        yield return new NamedTest(name, power == 2 ? "each qi = q1^i" : "each qi = q1", Ratio(simple, general));

        // q2 - q1² or q2 - q1, over its standard error. There is none if either estimate is missing or on a boundary.
        double Gap(ReadOnlySpan<double> risks) => 1 - risks[1] - Math.Pow(1 - risks[0], power);
        if (((GeneralParameterization)general.Parameters).Exposed is [1, 2, ..] && general.Maximum.Variance(Gap) is { } variance)
        {
            double gap = Gap(general.Maximum.Best.Point);
            yield return new NamedTest(
                $"{name} (delta method)",
                power == 2 ? "q2 = q1^2" : "q2 = q1",
                HypothesisTest.Of(gap * gap / variance, 1)
            );
        }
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
            yield return new NamedTest(name, $"no effect of {trait}", Ratio(FittedModel.Of(full.Model, without, cancellationToken), full));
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
        int freedom = held.Count(index => full.Maximum[index].Estimate.Value is not null);
        return HypothesisTest.LikelihoodRatio(highest, full.Maximum.Best.Value, freedom);
    }
}
