using Sirkit.Estimation;
using Sirkit.Numerics.Optimization;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Estimation;

public class MaximumLikelihoodTests
{
    private const double Z = 1.959963984540054;

    [Fact]
    public void Fit_CorrelatedNormal_GivesWaldIntervals()
    {
        // Unit variances with correlation 0.8, about (1, 2).
        var fit = Fit(x => -(Math.Pow(x[0] - 1, 2) - 1.6 * (x[0] - 1) * (x[1] - 2) + Math.Pow(x[1] - 2, 2)) / (2 * 0.36), [0, 0]);
        Expect.Near(1, fit[0].Estimate.StandardError, 1e-5);
        Expect.Near(2 - Z, fit[1].Estimate.Lower, 1e-5);

        var sum = fit.Derive(Parameter.Real("sum", 100), 0, x => x[0] + x[1], x => x[0] - x[1]).Estimate;
        Expect.Near(Math.Sqrt(3.6), sum.StandardError, 1e-4);
        Expect.Near(3 + Z * Math.Sqrt(3.6), sum.Upper, 1e-4);
    }

    [Fact]
    public void Fit_OnARidge_KnowsNeitherParameterAndCountsOne()
    {
        var fit = Fit(x => -Math.Pow(x[0] + x[1] - 1, 2) - Math.Pow(x[2], 2) / 2, [0, 0, 1]);
        Assert.Equal([false, false, true], Enumerable.Range(0, 3).Select(index => fit[index].Estimate.Value is not null));
        Assert.Equal(2, fit.Dimensions);
        Expect.Near(1, fit[2].Estimate.StandardError, 1e-4);
    }

    [Fact]
    public void Fit_WhenAProfileMeetsAHigherPeak_MovesToIt()
    {
        var fit = Fit(x => Math.Log(Math.Exp(-2 * x[0] * x[0]) + 3 * Math.Exp(-2 * Math.Pow(x[0] - 2, 2))), [0]);
        Expect.Near(2, fit[0].Estimate.Value, 0.01);
    }

    [Fact]
    public void Fit_WhenAnotherRidgeIsHigherAtTheEnd_WidensTheInterval()
    {
        // The narrow ridge at y = 0 has the peak; the wide one at y = 20 is 1 lower, with a deviation of 3.
        var fit = Fit(x => Math.Max(-x[0] * x[0] / 2 - x[1] * x[1], -1 - x[0] * x[0] / 18 - Math.Pow(x[1] - 20, 2)), [0, 0], [0, 20]);
        Expect.Near(3 * Math.Sqrt(Z * Z - 2), fit[0].Estimate.Upper, 1e-4);
    }

    [Fact]
    public void Homogeneity_MergesTheLargestSizes()
    {
        // The last two columns merge, which leaves 30 20 against 20 30.
        var test = ChiSquare.Homogeneity([
            [0, 30, 18, 2],
            [0, 20, 27, 3],
        ]);
        Expect.Near(4, test.Statistic, 1e-12);
        Assert.Equal(1, test.DegreesOfFreedom);
    }

    private static MaximumLikelihood Fit(Objective log, params double[][] starts) =>
        MaximumLikelihood.Fit(
            new Likelihood(
                [.. starts[0].Select((_, index) => new Parameter($"x{index}", -50, 50, x => x))],
                log,
                starts,
                LikelihoodShape.Smooth
            ),
            0.95
        );
}
