using Sirkit.Households;
using Sirkit.Reports.Json;
using static Sirkit.Reports.Json.JsonTree;

namespace Sirkit.Reports.Households;

/// <summary>The models fitted to all households, and perhaps to each group of them.</summary>
internal sealed class HouseholdsFitJson(HouseholdComparison pooled, GroupComparison? groups = null)
{
    [Inline]
    public ModelComparisonJson Pooled => new(pooled, groups?.Tests ?? []);

    [Inline]
    public GroupsJson? Groups => groups is null ? null : new(groups);
}

internal sealed class GroupsJson(GroupComparison groups)
{
    public string By => groups.Trait;

    public EstimateJson? CommonP => EstimateJson.Of(groups.CommonRisk?.Risk);

    public Dictionary<string, ModelComparisonJson> Groups =>
        Named(groups.Groups, group => group.Name, group => new ModelComparisonJson(group.Comparison, []));
}

internal sealed class ModelComparisonJson(HouseholdComparison comparison, IEnumerable<NamedTest> furtherTests)
{
    public long Households => comparison.Study.Households;

    public long People => comparison.Study.Counts.Sum(row => row.Households * row.Outcome.Size);

    public string Form => comparison.Fits[0].Table.Rows[0].Outcome.Chain is not null ? "chains" : "final-sizes";

    public double Level => comparison.Options.Level;

    public int? Generations => comparison.Options.Generations;

    public string? Link => comparison.Options.Covariates.Count > 0 ? Prose.Hyphenated(comparison.Options.Link) : null;

    public string? Sampling => comparison.Options.Sampling is { } sampling ? Prose.Hyphenated(sampling) : null;

    public string[] Ranking => [.. comparison.Fits.Select(fit => fit.Model.Name)];

    public Dictionary<string, long> Observed =>
        Named(comparison.Fits[0].Table.Rows.Where(row => row.Observed > 0), row => row.Outcome.ToString(), row => row.Observed);

    public Dictionary<string, HouseholdModelJson> Models =>
        Named(comparison.AllFits, fit => fit.Model.Name, fit => new HouseholdModelJson(fit, comparison));

    public Dictionary<string, TestJson> Tests =>
        Named(comparison.NamedTests.Concat(furtherTests), test => test.Name, test => new TestJson(test.Test));

    [OmitNull]
    public AttackRatesJson? SecondaryAttackRate => comparison.AttackRates is { } rates ? new(rates) : null;

    [OmitNull]
    public MomentsJson? Moments =>
        comparison.Moments is { } moments ? new(moments.Households, moments.Mean, moments.Second, moments.Third, moments.Variance) : null;
}

internal sealed record MomentsJson(long Households, double Mean, double? Second, double? Third, double? Variance);

internal sealed class HouseholdModelJson(HouseholdFit fit, HouseholdComparison comparison)
{
    public Dictionary<string, EstimateJson> Parameters => EstimateJson.Named(fit.Estimates);

    public int FreeParameters => fit.Maximum.Dimensions;

    public double LogLikelihood => fit.LogLikelihood;

    public double Aic => fit.Aic;

    public double DeltaAic => comparison.Fits.Contains(fit) ? FitFindings.AicGap(fit, comparison) : double.NaN;

    public GoodnessOfFitJson GoodnessOfFit => new(fit.GoodnessOfFit);

    public Dictionary<string, double> Expected => Named(fit.Table.Rows, row => row.Outcome.ToString(), row => row.Expected);

    [Inline]
    public PersonModelJson? ByPerson => fit.ByPerson is null ? null : new(fit, comparison.Study.People!);

    public IReadOnlyList<string> Warnings => fit.Warnings;
}

internal sealed class GoodnessOfFitJson(GoodnessOfFit check)
{
    public double ChiSquare => check.Pearson.Statistic;

    public int Df => check.Pearson.DegreesOfFreedom;

    public double? PValue => check.Pearson.PValue;

    public int Cells => check.Cells;

    public double? BootstrapPValue => check.BootstrapPValue;

    public long BootstrapRuns => check.BootstrapRuns;
}
