using Sirkit.Estimation;
using Sirkit.Households.Laws;
using Sirkit.Numerics;

namespace Sirkit.Households.Fitting;

/// <summary>A model at its maximum likelihood, before any check of how well it fits.</summary>
internal sealed record FittedModel(HouseholdModel Model, StudyDesign Design, Parameterization Parameters, LikelihoodSurface Maximum)
{
    public static FittedModel Of(HouseholdModel model, StudyDesign design, CancellationToken cancellationToken)
    {
        Suitability.Require(model, design);
        var parameters = model.Definition.Parameterize(design, cancellationToken);
        var maximum = LikelihoodSurface.Fit(parameters.Likelihood(), design.Options.Level, parameters.Check);
        return new FittedModel(model, design, parameters, maximum);
    }

    /// <summary>The likelihood-ratio test of a simpler model inside this one.</summary>
    public HypothesisTest TestOf(FittedModel simple, bool onBoundary = false) =>
        HypothesisTest.LikelihoodRatio(
            simple.Maximum.Best.Value,
            Maximum.Best.Value,
            Maximum.Dimensions - simple.Maximum.Dimensions,
            onBoundary
        );

    public HouseholdLaw Law(int pattern) => Parameters.Law(Maximum.Best.Point, pattern);

    /// <summary>The expected households by final size. Chains too many to list are simulated, closely enough for a chart.</summary>
    public double[] ExpectedFinalSizes()
    {
        var expected = new double[Design.LargestSize + 1];
        var random = new RandomStream(Design.Options.Seed!.Value, run: -1);
        foreach (var stratum in Design.Strata)
        {
            var law = Law(stratum.Pattern);
            if (stratum.IsListable(Design.Followed))
            {
                var outcomes = stratum.AllOutcomes(Design.Followed);
                var logs = new double[outcomes.Length];
                law.LogProbabilities(outcomes, Design.Followed, logs);
                for (int k = 0; k < logs.Length; k++)
                    expected[outcomes[k].Cases] += stratum.Households * Math.Exp(logs[k]);
                continue;
            }
            int draws = Math.Max(100, 50_000 / Design.Strata.Length);
            for (int draw = 0; draw < draws; draw++)
            {
                expected[law.Draw(ref random, stratum.Size, stratum.Primaries, Design.Followed, asChain: false).Cases] +=
                    (double)stratum.Households / draws;
            }
        }
        return expected;
    }
}
