using Sirkit.Households;

namespace Sirkit.Reports.Households;

/// <summary>Household fits as a tidy table.</summary>
internal static class FitData
{
    private static readonly string[] TidyHeaders = ["model", "parameter", "estimate", "se", "lower", "upper", "log_likelihood", "aic"];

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
        comparison.AllFits.SelectMany(fit =>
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
}
