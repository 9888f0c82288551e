using Sirkit.Households;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Households;

/// <summary>The order in which a household fit is shown.</summary>
internal static class FitPage
{
    private const int MostModelsBesideData = 3;
    private const int MostModelsInTable = 4;

    public static IEnumerable<Block> Brief(HouseholdComparison comparison)
    {
        if (comparison.Fits.Count > 1)
            yield return FitTables.Ranking(comparison);
        if (comparison.Fits.Count == 1 || comparison.Options.Covariates.Count > 0)
        {
            var best = comparison.Fits[0];
            yield return EstimateBlocks.Table(best.Estimates);
            yield return new Paragraph(
                $"{best.Model}: log-likelihood {Prose.Fixed(best.LogLikelihood, 2)}, AIC {Prose.Fixed(best.Aic, 1)}"
            );
        }

        // With covariates, the findings give the tests that matter.
        var testable = comparison.NamedTests.Where(test => test.Test.PValue is not null).ToList();
        if (testable.Count > 0 && comparison.Options.Covariates.Count == 0)
            yield return FitTables.Tests(testable).Without(column: 1);
    }

    /// <summary>Where the onsets lead the page.</summary>
    public static IEnumerable<Block> Summary(HouseholdComparison comparison) =>
        [FitTables.Ranking(comparison), FitTables.Checks(comparison)];

    public static IEnumerable<Block> Body(HouseholdComparison comparison)
    {
        var fits = comparison.Fits;
        if (fits.Count > 1)
        {
            yield return new Heading("Which model?");
            yield return FitTables.Ranking(comparison);
            yield return FitCharts.Ranking(comparison);
        }
        else
        {
            foreach (var block in Estimates(fits))
                yield return block;
        }

        yield return new Heading("How well does it fit?");
        HouseholdFit[] shown = [.. fits.Take(MostModelsBesideData)];
        yield return FitCharts.Counts(shown);
        foreach (var few in fits.Chunk(MostModelsInTable))
            yield return FitTables.Counts(few);
        yield return FitTables.Checks(comparison);

        if (comparison.NamedTests.Count > 0)
        {
            yield return new Heading("Tests between models");
            yield return FitTables.Tests(comparison.NamedTests);
        }

        yield return new Heading("How sure are the estimates?");
        foreach (var profile in FitCharts.Profiles(comparison))
            yield return profile;
        foreach (var block in fits.Count > 1 ? Estimates(fits) : [])
            yield return block;
        if (comparison.Moments is { } moments)
        {
            yield return new Heading("Variation in the first generation");
            yield return FitTables.Moments(moments);
        }
    }

    private static IEnumerable<Block> Estimates(IReadOnlyList<HouseholdFit> fits) =>
        fits.SelectMany(fit =>
                new Block[]
                {
                    new Paragraph($"In the {fit.Model} model, {fit.Model.Meaning}. Its AIC is {Prose.Fixed(fit.Aic, 1)}."),
                    EstimateBlocks.Table(fit.Estimates, parameter => FitTables.Meaning(fit, parameter)) with
                    {
                        Note = fits.Count > 1 && fit.Warnings.Count > 0 ? string.Join(' ', fit.Warnings) : null,
                    },
                }
            )
            .Prepend(new Heading("Estimates"));
}
