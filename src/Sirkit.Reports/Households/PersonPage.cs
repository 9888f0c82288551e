using Sirkit.Households;
using Sirkit.Households.People;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Households;

/// <summary>The order in which a model of people is shown.</summary>
internal sealed class PersonPage(HouseholdFit fit, HouseholdComparison comparison)
{
    private PersonFit People => fit.ByPerson!;

    private string Figures => $"log-likelihood {Prose.Fixed(fit.LogLikelihood, 2)}, AIC {Prose.Fixed(fit.Aic, 1)}";

    public IEnumerable<Block> Brief() => [EstimateBlocks.Table(People.Estimates), new Paragraph($"{fit.Model}: {Figures}")];

    public IEnumerable<Block> Summary()
    {
        yield return new Paragraph($"In the {fit.Model} model, {fit.Model.Meaning}. It has {Figures}.");
        yield return EstimateBlocks.Table(People.Estimates, Meaning) with
        {
            Note = "The intervals are profile-likelihood intervals." + Sampled(),
        };
        var tests = comparison.NamedTests.Where(test => test.Name.StartsWith($"{fit.Model} ", StringComparison.Ordinal)).ToList();
        if (tests.Count > 0)
        {
            yield return FitTables.Tests(tests).Without(column: 0) with
            {
                Note = "Likelihood-ratio tests. A small P is evidence against the hypothesis.",
            };
        }
    }

    public IEnumerable<Block> Body()
    {
        var charts = new PersonCharts(fit);
        Block[] forest = charts.Forest() is { } chart ? [new Heading("Who catches it, and who passes it on"), chart] : [];
        Block[] onsets = People.Onsets is null
            ? []
            : [new Heading("When, and from whom"), charts.Serial(), .. charts.Timelines(), .. Sources()];
        Block[] lags = People.Onsets is null ? [] : [charts.Lags()];
        return
        [
            .. forest,
            .. onsets,
            new Heading("Estimates"),
            .. Summary(),
            new Heading("How well does it fit?"),
            charts.Counts(),
            .. lags,
            FitTables.Counts([fit]),
        ];
    }

    private IEnumerable<Block> Sources() => People.Sources.Count == 0 ? [] : [SourceTable.Likeliest(People, comparison.Study.People!)];

    private string Sampled() =>
        People.Onsets?.SampledHouseholds is > 0 and var households
            ? $" In {Prose.Count(households, "household")} the unknown onsets have too many combinations to list, and are summed over a weighted sample of them."
            : "";

    private string Meaning(string parameter) =>
        People.Model.Effects.All.FirstOrDefault(effect => effect.Name == parameter) switch
        {
            { Role: Role.Size } => "0 if size does not matter, 1 if the risk is shared out",

            { Covariate.Levels: [var reference, ..] } => $"hazard ratio against {reference}",
            not null => "hazard ratio for each unit",
            _ => parameter switch
            {
                "p" => $"risk from one case{PersonFindings.Baseline(People)}",
                "b" => "chance of escaping infection from outside",
                "community" => "daily hazard from outside",
                "serial_mean" => "mean serial interval, in days",
                _ => "its standard deviation",
            },
        };
}
