using System.Text.Json.Nodes;
using Sirkit.Households;
using Sirkit.Reports.Description;
using static Sirkit.Reports.Description.JsonShapes;

namespace Sirkit.Reports.Households;

/// <summary>Household fits for other programs: JSON and the tidy table.</summary>
internal static class FitData
{
    private static readonly string[] TidyHeaders = ["model", "parameter", "estimate", "se", "lower", "upper", "log_likelihood", "aic"];

    public static JsonObject Json(HouseholdComparison comparison)
    {
        var options = comparison.Options;
        var json = new JsonObject
        {
            ["households"] = comparison.Study.Households,
            ["people"] = comparison.Study.Counts.Sum(row => row.Households * row.Outcome.Size),
            ["form"] = comparison.Study.HasChains ? "chains" : "final-sizes",
            ["level"] = options.Level,
            ["generations"] = options.Generations,
            ["link"] = options.Covariates.Count > 0 ? Prose.Hyphenated(options.Link) : null,
            ["sampling"] = options.Sampling is { } sampling ? Prose.Hyphenated(sampling) : null,
            ["ranking"] = List(comparison.Fits, fit => fit.Model.Name),
            ["observed"] = Named(
                comparison.Fits[0].Table.Rows.Where(row => row.Observed > 0),
                row => row.Outcome.ToString(),
                row => row.Observed
            ),
            ["models"] = Named(comparison.Fits, fit => fit.Model.Name, fit => Json(fit, comparison)),
            ["tests"] = Named(comparison.NamedTests, test => test.Name, test => Test(test.Test)),
        };
        if (comparison.Moments is { } moments)
        {
            json["moments"] = new JsonObject
            {
                ["households"] = moments.Households,
                ["mean"] = moments.Mean,
                ["second"] = Number(moments.Second),
                ["third"] = Number(moments.Third),
                ["variance"] = Number(moments.Variance),
            };
        }
        return json;
    }

    public static JsonObject Json(GroupComparison groups)
    {
        var json = Json(groups.Pooled);
        foreach (var test in groups.Tests)
            json["tests"]![test.Name] = Test(test.Test);
        json["by"] = groups.Trait;
        json["common_p"] = groups.CommonRisk is { } common ? Estimate(common.Risk) : null;
        json["groups"] = Named(groups.Groups, group => group.Name, group => Json(group.Comparison));
        return json;
    }

    public static TidyTable Tidy(HouseholdComparison comparison) => new(TidyHeaders, TidyRows(comparison));

    /// <summary>The rows of all households together have no group.</summary>
    public static TidyTable Tidy(GroupComparison groups) =>
        new(
            ["group", .. TidyHeaders],
            TidyRows(groups.Pooled)
                .Select(row => (object?[])[null, .. row])
                .Concat(groups.Groups.SelectMany(group => TidyRows(group.Comparison).Select(row => (object?[])[group.Name, .. row])))
        );

    private static IEnumerable<object?[]> TidyRows(HouseholdComparison comparison) =>
        comparison.Fits.SelectMany(fit =>
            fit.Estimates.Select(each =>
                new object?[]
                {
                    fit.Model.Name,
                    each.Name,
                    each.Estimate.Value,
                    each.Estimate.StandardError,
                    each.Estimate.Lower,
                    each.Estimate.Upper,
                    fit.LogLikelihood,
                    fit.Aic,
                }
            )
        );

    private static JsonObject Json(HouseholdFit fit, HouseholdComparison comparison) =>
        new()
        {
            ["parameters"] = Parameters(fit.Estimates),
            ["free_parameters"] = fit.Fitted.Maximum.Dimensions,
            ["log_likelihood"] = Number(fit.LogLikelihood),
            ["aic"] = Number(fit.Aic),
            ["delta_aic"] = Number(FitFindings.AicGap(fit, comparison)),
            ["goodness_of_fit"] = new JsonObject
            {
                ["chi_square"] = Number(fit.GoodnessOfFit.Pearson.Statistic),
                ["df"] = fit.GoodnessOfFit.Pearson.DegreesOfFreedom,
                ["p_value"] = Number(fit.GoodnessOfFit.Pearson.PValue),
                ["cells"] = fit.GoodnessOfFit.Cells,
                ["bootstrap_p_value"] = Number(fit.GoodnessOfFit.BootstrapPValue),
                ["bootstrap_runs"] = fit.GoodnessOfFit.BootstrapRuns,
            },
            ["expected"] = Named(fit.Table.Rows, row => row.Outcome.ToString(), row => Number(row.Expected)),
            ["warnings"] = List(fit.Warnings, warning => warning),
        };
}
