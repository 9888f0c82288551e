using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Sirkit.Ensembles;
using Sirkit.Estimation;
using Sirkit.Households;
using Sirkit.Households.Fitting;
using Sirkit.Numerics;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Estimation;

public class PosteriorTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void CorrelatedNormal_IsRecovered_WithOrWithoutAGradient(bool hasGradient)
    {
        var posterior = Sample(() => LikelihoodSurfaceTests.CorrelatedNormal(hasGradient, isCostly: false));
        AssertFollows(new Normal(1, 1), Normal.InvCDF(1, 1, 0.975), posterior, 0);
        AssertFollows(new Normal(2, 1), Normal.InvCDF(2, 1, 0.975), posterior, 1);
        var points = posterior.Thinned(int.MaxValue);
        Expect.Near(0.8, Correlation.Pearson(points.Select(point => point[0]), points.Select(point => point[1])), 0.03);
    }

    [Fact]
    public void Binomial_WithABetaPrior_GivesTheConjugateBeta()
    {
        var posterior = Sample(() => Binomial(() => 0), (_, p) => Math.Log(p) + 4 * Math.Log(1 - p));
        AssertFollows(new Beta(9, 18), Beta.InvCDF(9, 18, 0.975), posterior, 0);
    }

    [Fact]
    public void UnbiasedNoise_LeavesThePosteriorExact()
    {
        // exp(z - 1/2) has mean 1. Each likelihood has a stream of its own, and one thread makes them in a fixed order.
        int made = 0;
        Likelihood Noisy()
        {
            var random = new RandomStream(7, made++);
            return Binomial(() => ContinuousSampler.Normal(ref random) - 0.5) with { MonteCarloError = 1 };
        }
        AssertFollows(new Beta(8, 14), Beta.InvCDF(8, 14, 0.975), Sample(Noisy), 0);
    }

    [Fact]
    public void Kink_GivesTheLaplaceLaw()
    {
        var likelihood = new Likelihood(
            [new("x", -50, 50, x => x)],
            x => -Math.Abs(x[0] - 3),
            [
                [0],
            ],
            LikelihoodShape.Kinked
        );
        AssertFollows(new Laplace(3, 1), 3 + Math.Log(20), Sample(() => likelihood), 0);
    }

    [Theory]
    [InlineData("reed-frost")]
    [InlineData("general")]
    public void HouseholdsOfTwo_GiveTheBetaOfTheirCounts(string name)
    {
        HouseholdCount Pairs(int cases, long households) => new(HouseholdOutcome.FromFinalSize(2, 1, cases), households);
        var design = new StudyDesign(new HouseholdStudy([Pairs(1, 13), Pairs(2, 7)]), new HouseholdFitOptions());
        var posterior = Sample(Studies.Model(name).Definition.Parameterize(design, default).Likelihood);
        AssertFollows(new Beta(8, 14), Beta.InvCDF(8, 14, 0.975), posterior, 0);
    }

    // 7 successes in 20.
    private static Likelihood Binomial(Func<double> noise) =>
        new(
            [Parameter.Probability("p")],
            x => 7 * Math.Log(x[0]) + 13 * Math.Log(1 - x[0]) + noise(),
            [
                [0.5],
            ],
            LikelihoodShape.Smooth
        );

    private static Posterior Sample(Func<Likelihood> create, Func<int, double, double> logPrior = null) =>
        new(create, logPrior ?? ((_, _) => 0), steps: 12_000, seed: 1, new Ensemble(4, 1, null, default));

    private static void AssertFollows(IContinuousDistribution law, double upper, Posterior posterior, int index)
    {
        var estimate = posterior.Estimate(index, 0.95);
        Assert.True(posterior.Diagnostics[index].IsGood);
        Expect.Near(law.Mean, estimate.Value, 0.06 * law.StdDev);
        Expect.Relative(law.StdDev, estimate.StandardError, 0.05);
        Expect.Near(upper, estimate.Upper, 0.15 * law.StdDev);
    }
}
