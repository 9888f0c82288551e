using Sirkit.Estimation;

namespace Sirkit.Households.Fitting;

/// <summary>Fits a set of models, ranks them, and tests the simpler model inside each richer one.</summary>
internal sealed class ModelComparer(HouseholdStudy study, HouseholdFitOptions options, CancellationToken cancellationToken)
{
    private readonly ModelFitter _fitter = new(study, options, cancellationToken);

    private StudyDesign Design => _fitter.Design;

    public static string CovariateTestName(HouseholdModel model, string trait) => $"{model} without vs with {trait}";

    public HouseholdComparison Compare(IReadOnlyList<HouseholdModel> asked, IProgress<double>? progress)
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

        // A warning that several models share is given once.
        warnings.AddRange(
            fits.SelectMany(fit => fit.Warnings)
                .Distinct()
                .Select(warning =>
                    fits.FindAll(fit => fit.Warnings.Contains(warning)) is var affected && affected.Count < fits.Count
                        ? $"{Prose.List(affected.Select(fit => fit.Model.Name))}: {warning}"
                        : warning
                )
        );
        return new HouseholdComparison(study, Design.Options, Rank(fits), tests, warnings);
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

    private IEnumerable<NamedTest> CovariateTests(FittedModel full) =>
        options
            .Covariates.Distinct()
            .Select(trait =>
            {
                var without = new StudyDesign(study, options with { Covariates = [.. options.Covariates.Where(other => other != trait)] });
                return new NamedTest(
                    CovariateTestName(full.Model, trait),
                    $"no effect of {trait}",
                    Ratio(FittedModel.Of(full.Model, without, cancellationToken), full)
                );
            });
}
