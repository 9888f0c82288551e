using Sirkit.Households;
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
        string verdict = groups.Tests.Single(test => test.Name == GroupComparison.CommonTestName(model)).Test.PValue switch
        {
            null => $"These data cannot show whether transmission differs by {groups.Trait}.",
            < FitFindings.Significance and var p => $"Transmission differs by {groups.Trait} under the {model} model ({PValuePhrase(p)}).",
            var p =>
                $"There is no clear evidence that transmission differs by {groups.Trait} under the {model} model ({PValuePhrase(p.Value)}).",
        };
        yield return known.Count < 2
            ? verdict
            : $"{verdict} The estimate of p runs from {Value(known[0].Fit.TransmissionProbability)} for {known[0].Name} to {Value(known[^1].Fit.TransmissionProbability)} for {known[^1].Name}.";
        if (groups.Tests[0].Test.PValue is { } homogeneity)
            yield return $"Without any model, the final sizes {(homogeneity < FitFindings.Significance ? "differ" : "do not clearly differ")} between the groups ({PValuePhrase(homogeneity)}).";
        foreach (var (index, finding) in FitFindings.Of(groups.Pooled).Index())
            yield return index == 0 ? $"All groups together: {char.ToLowerInvariant(finding[0])}{finding[1..]}" : finding;
    }

    public static IEnumerable<Block> Brief(GroupComparison groups) =>
        [Table(groups, groups.Pooled.Fits.Take(1)).Without(column: 0), FitTables.Tests(groups.Tests).Without(column: 1)];

    public static IEnumerable<Block> Body(GroupComparison groups)
    {
        var best = groups.Pooled.Fits[0];
        yield return new Heading($"By {groups.Trait}");
        if (best.TransmissionProbability is { } pooled)
        {
            yield return new ChartBlock("groups", $"Each group's risk from one case, under the {best.Model} model.", () =>
                FitCharts.Intervals([
                    .. FitsOf(groups)
                        .Where(group => group.Fit.TransmissionProbability is not null)
                        .Select(group => (group.Name, group.Fit.TransmissionProbability!)),
                    ("All together", pooled),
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

    private static IEnumerable<(string Name, HouseholdFit Fit)> FitsOf(GroupComparison groups) =>
        groups.Groups.Select(group => (group.Name, group.Comparison.Fits.Single(fit => fit.Model == groups.Pooled.Fits[0].Model)));

    private static TableBlock Table(GroupComparison groups, IEnumerable<HouseholdFit> pooled) =>
        new(
            ["Model", groups.Trait, "Households", "p", $"{Prose.Level(groups.Pooled.Options.Level)} interval", "Fit P"],
            [
                .. pooled.SelectMany(common =>
                    groups.Groups.Select(group =>
                    {
                        var fit = group.Comparison.Fits.Single(own => own.Model == common.Model);
                        return new[]
                        {
                            fit.Model.Name,
                            group.Name,
                            Prose.Count(group.Comparison.Study.Households),
                            Value(fit.TransmissionProbability),
                            fit.TransmissionProbability?.Interval ?? None,
                            FitTables.FitP(fit),
                        };
                    })
                ),
            ],
            TextColumns: 2
        );
}
