using Sirkit.Estimation;
using Sirkit.Households;
using Sirkit.Households.Fitting;
using static Sirkit.Reports.Description.EstimateBlocks;

namespace Sirkit.Reports.Households;

/// <summary>What a household study supports, in plain words.</summary>
internal static class FitFindings
{
    /// <summary>The P-value below which the words call a result significant.</summary>
    public const double Significance = 0.05;

    // Burnham and Anderson's rule of thumb: this far beyond the best AIC, a model has almost no support.
    private const double FarAic = 10;

    public static double AicGap(HouseholdFit fit, HouseholdComparison comparison) =>
        fit.Aic - comparison.Fits[0].Aic is > 1e-5 and var gap ? gap : 0;

    public static string Subject(HouseholdComparison comparison, string? form = null)
    {
        var study = comparison.Study;
        int least = study.Counts.Min(row => row.Outcome.Size);
        string sizes = least == study.LargestSize ? $"{least}" : $"{least} to {study.LargestSize}";
        string followed = comparison.Options.Generations is { } generations
            ? $" after {Prose.Count(generations, "generation")} of spread"
            : "";
        form ??= Form(comparison);
        return $"{form} in {Prose.Count(study.Households, "household")} of {sizes}{followed}";
    }

    /// <summary>What the ranked models were fitted to.</summary>
    public static string Form(HouseholdComparison comparison) =>
        comparison.Study.HasChains && comparison.Fits[0].ByPerson is null ? "chains" : "final sizes";

    public static IEnumerable<string> Of(HouseholdComparison comparison)
    {
        var best = comparison.Fits[0];
        yield return Risk(best);
        foreach (string effect in Effects(best, comparison))
            yield return effect;
        if (comparison.Fits.Count > 1)
            yield return Support(comparison);
        yield return Adequacy(comparison);
    }

    private static string Risk(HouseholdFit fit)
    {
        var covariates = fit.Fitted.Design.Covariates;
        string where = covariates.Columns.Count > 0 ? $", with {covariates.Baseline}" : "";
        string risk = fit.TransmissionProbability switch
        {
            null => "Nobody was exposed to just one case, so the general model gives no risk from a single case.",
            { Value: null } unknown =>
                $"These data cannot tell the chance that one case infects a given household member: {unknown.Interval} all fit.",
            var known =>
                $"One case infects a given household member with {(fit.Model.Variation == Variation.None ? "" : "mean ")}probability {known}{where}, under the {fit.Model} model.",
        };
        return fit.Model.Definition.HasOutsideRisk && fit.Parameters["b"] is { Value: not null } escape
            ? $"{risk} The chance of infection from outside is {(where.Length > 0 ? "then " : "")}{escape.Map(b => 1 - b)}."
            : risk;
    }

    private static IEnumerable<string> Effects(HouseholdFit fit, HouseholdComparison comparison)
    {
        var covariates = fit.Fitted.Design.Covariates;
        string risk = fit.Model.Definition.HasOutsideRisk ? "risk within households" : "risk";
        foreach (var trait in covariates.Columns.GroupBy(column => column.Trait))
        {
            string verdict = comparison.Tests[ModelComparer.CovariateTestName(fit.Model, trait.Key)].PValue switch
            {
                null => $"These data cannot separate the effect of {trait.Key} from the rest of the model",
                < Significance and var p => $"The {risk} depends on {trait.Key} ({PValuePhrase(p)})",
                var p => $"There is no clear evidence that the {risk} depends on {trait.Key} ({PValuePhrase(p.Value)})",
            };
            var effects = trait.Select(column => $"{Effect(fit.Parameters[column.Name], covariates.Link)} for {Level(column)}");
            yield return $"{verdict}. The {EffectName(covariates.Link)} is {Prose.List(effects, most: 4)}.";
            if (
                comparison.Tests.GetValueOrDefault(ModelComparer.OutsideTestName(trait.Key))?.PValue is { } outside
                && fit.Model.Definition.HasOutsideRisk
            )
            {
                yield return OutsideEffect(fit, trait, outside);
            }
        }
    }

    private static string OutsideEffect(HouseholdFit fit, IGrouping<string, CovariateColumn> trait, double pValue)
    {
        string verdict = pValue < Significance ? "depends" : "does not clearly depend";
        var ratios = trait.Select(column =>
            $"{fit.Parameters[RiskParameterization.OutsideName(column)].Map(Math.Exp)} for {Level(column)}"
        );
        return $"The risk from outside {verdict} on {trait.Key} ({PValuePhrase(pValue)}). Its hazard ratio is {Prose.List(ratios, most: 4)}.";
    }

    private static string Level(CovariateColumn column) =>
        column.Name == column.Trait ? "each unit" : column.Name[(column.Trait.Length + 1)..];

    public static string EffectName(Link link) =>
        link switch
        {
            Link.Logit => "odds ratio",
            Link.Log => "risk ratio",
            Link.Cloglog => "hazard ratio",
            _ => "risk difference",
        };

    private static Estimate Effect(Estimate coefficient, Link link) => link == Link.Identity ? coefficient : coefficient.Map(Math.Exp);

    private static string Support(HouseholdComparison comparison)
    {
        var best = comparison.Fits[0];
        string Names(Func<double, bool> within) =>
            Prose.List(comparison.Fits.Skip(1).Where(fit => within(AicGap(fit, comparison))).Select(fit => fit.Model.Name));
        string close = Names(gap => gap <= ModelComparer.CloseAic + 1e-5);
        string far = Names(gap => gap > FarAic);
        string support =
            close.Length > 0
                ? $"The data do not single out one model: {best.Model} ranks first by AIC, but is not clearly better than {close}."
                : $"The data favour {best.Model}, in which {best.Model.Meaning}; the next model's AIC is {Prose.Fixed(AicGap(comparison.Fits[1], comparison), 1)} higher.";
        if (far.Length > 0)
            support += $" They give almost no support to {far}.";

        double[] risks =
        [
            .. comparison
                .Fits.Where(fit => AicGap(fit, comparison) <= FarAic)
                .Select(fit => fit.TransmissionProbability?.Value)
                .OfType<double>(),
        ];
        return risks.Length < 2 || Prose.Probability(risks.Min()) == Prose.Probability(risks.Max())
            ? support
            : $"{support} Across the {(far.Length > 0 ? "others" : "models")}, p runs from {Prose.Probability(risks.Min())} to {Prose.Probability(risks.Max())}.";
    }

    private static string Adequacy(HouseholdComparison comparison)
    {
        var best = comparison.Fits[0];
        List<(string Name, double P)> checks = [];
        if (best.GoodnessOfFit.Pearson.PValue is { } pearson)
            checks.Add(("chi-square", pearson));
        if (best.GoodnessOfFit.BootstrapPValue is { } bootstrap)
            checks.Add(("bootstrap", bootstrap));
        if (checks.Count == 0)
            return $"These data leave no way to check how well the {best.Model} model fits.";

        string figures = string.Join(", ", checks.Select(check => $"{check.Name} {PValuePhrase(check.P)}"));
        if (best.Fitted.Design.Strata.Any(stratum => !stratum.IsListable(best.Fitted.Design.Followed)))
            figures += "; with so many possible chains the check is weak, and `final_sizes` gives a sharper one";
        int failed = checks.Count(check => check.P < Significance);
        if (failed == 0)
            return $"The {best.Model} model passes its checks of fit ({figures}).";
        if (failed < checks.Count)
            return $"The fit of the {best.Model} model is in doubt ({figures}); compare the observed and expected counts.";
        string opening = comparison.Fits.Count > 1 ? "Even the" : "The";
        return $"{opening} {best.Model} model fits poorly ({figures}), so do not rely on its estimates and intervals.";
    }
}
