using Sirkit.Estimation;
using Sirkit.Households.Fitting;

namespace Sirkit.Households;

/// <summary>A study split by a trait: the same models fitted to all households and to each group, and tests of whether the groups differ.</summary>
internal sealed record GroupComparison(
    string Trait,
    HouseholdComparison Pooled,
    IReadOnlyList<(string Name, HouseholdComparison Comparison)> Groups,
    IReadOnlyList<NamedTest> Tests,
    IReadOnlyList<string> Warnings
)
{
    public const int MostGroups = 100;
    public const string CommonRiskTestName = "community common p vs by group";

    /// <summary>Under the community model, one p for all groups while each has its own b; null if that model was not fitted.</summary>
    public CommonRisk? CommonRisk { get; private init; }

    public static GroupComparison Of(
        HouseholdStudy study,
        string trait,
        IReadOnlyList<HouseholdModel> models,
        HouseholdFitOptions options,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        var parts = study.Counts.GroupBy(row => row.Trait(trait)).ToList();
        if (parts.Count is < 2 or > MostGroups)
        {
            throw new InputException(
                $"{Prose.Quote(trait)} has {Prose.Count(parts.Count, "value")}, and groups are compared for 2 to {MostGroups}."
                    + (parts.Count > 1 ? " For a number, use `covariate`." : "")
            );
        }

        if (models.Contains(HouseholdModel.Hazard) || options.People.HasEffects)
        {
            throw new InputException(
                $"`by` is for the models of whole households. Give `susceptibility: {Prose.Quote(trait)}`, or fit each group with `where`."
            );
        }

        var ofCounts = options with { People = options.People with { IsByGroup = true } };
        var pooled = study.Compare(models, ofCounts, progress.Part(0, parts.Count + 1), cancellationToken);
        List<(string Name, HouseholdComparison Comparison)> groups = [];
        List<string> warnings = [.. pooled.LeadingWarnings];
        foreach (var (index, part) in parts.Index())
        {
            string label = $"{trait} = {part.Key}";
            var comparison = FitGroup(label, part, pooled, models, progress.Part(index + 1, parts.Count + 1), cancellationToken);
            groups.Add((part.Key, comparison));
            warnings.AddRange(comparison.LeadingWarnings.Select(warning => $"In {label}: {warning}"));
        }

        var finalSizes = groups.ConvertAll(group => group.Comparison.Fits[0].Fitted.Design.ObservedFinalSizes(study.LargestSize));
        var homogeneity = ChiSquare.Homogeneity(finalSizes);
        warnings.AddRange(HomogeneityWarnings(study, homogeneity));

        List<NamedTest> tests =
        [
            new("homogeneity", "the same final sizes", homogeneity),
            .. pooled.Fits.Select(fit => Common(fit, groups)),
        ];
        var community = pooled.Fits.FirstOrDefault(fit => fit.Model.Definition.HasOutsideRisk);
        var commonRisk = community is null ? null : CommonRisk.Of(community.Fitted, parts, cancellationToken);
        if (commonRisk is not null)
        {
            tests.Add(new(CommonRiskTestName, "the same p, whatever b", commonRisk.Test));
            warnings.AddRange(PoolingWarnings(trait, Common(community!, groups).Test, commonRisk));
        }
        return new GroupComparison(trait, pooled, groups, tests, warnings) { CommonRisk = commonRisk };
    }

    public static string CommonTestName(HouseholdModel model) => $"{model} common vs by group";

    private static HouseholdComparison FitGroup(
        string label,
        IEnumerable<HouseholdCount> rows,
        HouseholdComparison pooled,
        IReadOnlyList<HouseholdModel> asked,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        try
        {
            var comparer = new ModelComparer(new HouseholdStudy(rows), pooled.Options, cancellationToken);
            return comparer.Compare([.. pooled.Fits.Select(fit => fit.Model)], progress, chosen: [pooled.Fits[0].Model, .. asked]);
        }
        catch (InputException error)
        {
            throw new InputException($"In the group {label}: {error.Message}", error);
        }
    }

    private static IEnumerable<string> HomogeneityWarnings(HouseholdStudy study, HypothesisTest homogeneity)
    {
        if (homogeneity.PValue is null)
            yield return "The groups are too small for the test of homogeneity, which needs five households expected in each cell.";
        else if (study.Counts.DistinctBy(row => (row.Outcome.Size, row.Outcome.Primaries)).Skip(1).Any())
            yield return "The test of homogeneity ignores that households differ in size or primaries; the tests of a common model allow for it.";
    }

    // The test of all the parameters, less that of p alone, is one of b alone.
    private static IEnumerable<string> PoolingWarnings(string trait, HypothesisTest both, CommonRisk common)
    {
        var outside = HypothesisTest.Of(
            Math.Max(0, both.Statistic - common.Test.Statistic),
            both.DegreesOfFreedom - common.Test.DegreesOfFreedom
        );
        if (outside.PValue < 0.05)
        {
            yield return $"The risk from outside differs by {trait}. The fit to all groups together has one b, and so takes some of that for spread "
                + "at home; use the common p or the groups' own.";
        }
    }

    private static NamedTest Common(HouseholdFit pooled, List<(string Name, HouseholdComparison Comparison)> groups)
    {
        var separate = groups.Select(group => group.Comparison.Fits.Single(fit => fit.Model == pooled.Model).Fitted.Maximum).ToList();
        var common = pooled.Fitted.Maximum;
        return new NamedTest(
            CommonTestName(pooled.Model),
            pooled.Fitted.Parameters.Parameters.Count == 1 ? "the same q" : "the same parameters",
            HypothesisTest.LikelihoodRatio(
                common.Best.Value,
                separate.Sum(fit => fit.Best.Value),
                separate.Sum(fit => fit.Dimensions) - common.Dimensions
            )
        );
    }
}
