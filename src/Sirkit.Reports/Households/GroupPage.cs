using Sirkit.Households;
using Sirkit.Households.Fitting;
using Sirkit.Reports.Description;
using static Sirkit.Reports.Description.EstimateBlocks;

namespace Sirkit.Reports.Households;

/// <summary>A study split into groups. The groups are set side by side under the model that is best for all households together.</summary>
internal static class GroupPage
{
    public static IEnumerable<string> Findings(GroupComparison groups)
    {
        var model = groups.Pooled.Fits[0].Model;
        var known = FitsOf(groups)
            .Where(group => group.Fit.TransmissionProbability?.Value is not null)
            .OrderBy(group => group.Fit.TransmissionProbability!.Value)
            .ToList();
        var common = CommonRiskOf(groups);
        string transmission = common is null ? "transmission" : "transmission within households";
        string verdict = (
            common?.Test ?? groups.Tests.Single(test => test.Name == GroupComparison.CommonTestName(model)).Test
        ).PValue switch
        {
            null => $"These data cannot show whether {transmission} differs by {groups.Trait}.",
            < FitFindings.Significance and var p =>
                $"T{transmission[1..]} differs by {groups.Trait} under the {model} model ({PValuePhrase(p)}).",
            var p =>
                $"There is no clear evidence that {transmission} differs by {groups.Trait} under the {model} model ({PValuePhrase(p.Value)}).",
        };
        yield return known.Count < 2
            ? verdict
            : $"{verdict} The estimate of p runs from {Value(known[0].Fit.TransmissionProbability)} for {known[0].Name} to {Value(known[^1].Fit.TransmissionProbability)} for {known[^1].Name}.";
        if (groups.Tests[0].Test.PValue is { } homogeneity)
            yield return $"Without any model, the final sizes {(homogeneity < FitFindings.Significance ? "differ" : "do not clearly differ")} between the groups ({PValuePhrase(homogeneity)}).";
        if (common is not null)
        {
            var outside = FitsOf(groups).Select(group => $"{Value(group.Fit.Parameters["b"].Map(b => 1 - b))} for {group.Name}");
            yield return $"The chance of infection from outside is {Prose.List(outside, most: 6)}.";
            yield return $"With one p for all groups, and each its own risk from outside, p is {common.Risk}.";
            yield break;
        }
        foreach (var (index, finding) in FitFindings.Of(groups.Pooled).Index())
            yield return index == 0 ? $"All groups together: {char.ToLowerInvariant(finding[0])}{finding[1..]}" : finding;
    }

    public static IEnumerable<Block> Brief(GroupComparison groups) =>
        [Table(groups, groups.Pooled.Fits.Take(1)).Without(column: 0), FitTables.Tests(groups.Tests).Without(column: 1)];

    public static IEnumerable<Block> Body(GroupComparison groups)
    {
        var best = groups.Pooled.Fits[0];
        yield return new Heading($"By {groups.Trait}");
        var common = CommonRiskOf(groups);
        if ((common?.Risk ?? best.TransmissionProbability) is { } pooled)
        {
            yield return new ChartBlock("groups", $"Each group's risk from one case, under the {best.Model} model.", () =>
                FitCharts.Intervals([
                    .. FitsOf(groups)
                        .Where(group => group.Fit.TransmissionProbability is not null)
                        .Select(group => (group.Name, group.Fit.TransmissionProbability!)),
                    (common is null ? "All together" : "Common p", pooled),
                ])
            )
            {
                IsMain = true,
            };
        }
        yield return Table(groups, groups.Pooled.Fits);
        yield return FitTables.Tests(groups.Tests);
        foreach (var block in FitPage.Body(groups.Pooled))
        {
            yield return block is Heading heading
                ? new Heading($"All groups together: {char.ToLowerInvariant(heading.Text[0])}{heading.Text[1..]}")
                : block;
        }
    }

    private static CommonRisk? CommonRiskOf(GroupComparison groups) =>
        groups.Pooled.Fits[0].Model.Definition.HasOutsideRisk ? groups.CommonRisk : null;

    private static IEnumerable<(string Name, HouseholdFit Fit)> FitsOf(GroupComparison groups) =>
        groups.Groups.Select(group => (group.Name, group.Comparison.Fits.Single(fit => fit.Model == groups.Pooled.Fits[0].Model)));

    private static TableBlock Table(GroupComparison groups, IEnumerable<HouseholdFit> pooled)
    {
        var models = pooled.Select(fit => fit.Model).ToList();
        bool hasOutsideRisk = models.Any(model => model.Definition.HasOutsideRisk);
        string interval = $"{Prose.Level(groups.Pooled.Options.Level)} interval";
        string[] Row(HouseholdModel model, string name, HouseholdComparison group)
        {
            var fit = group.Fits.Single(own => own.Model == model);
            var escape = model.Definition.HasOutsideRisk ? fit.Parameters["b"] : null;
            string[] outside = hasOutsideRisk ? [Value(escape), escape?.Interval ?? None] : [];
            var risk = fit.TransmissionProbability;
            return
            [
                model.Name,
                name,
                Prose.Count(group.Study.Households),
                Value(risk),
                risk?.Interval ?? None,
                .. outside,
                FitTables.FitP(fit),
            ];
        }
        string[] outsideHeaders = hasOutsideRisk ? ["b", interval] : [];
        return new(
            ["Model", groups.Trait, "Households", "p", interval, .. outsideHeaders, "Fit P"],
            [.. models.SelectMany(model => groups.Groups.Select(group => Row(model, group.Name, group.Comparison)))],
            TextColumns: 2
        );
    }
}
