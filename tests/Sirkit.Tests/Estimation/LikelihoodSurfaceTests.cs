using Sirkit.Ensembles;
using Sirkit.Estimation;
using Sirkit.Numerics.Optimization;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Estimation;

public class LikelihoodSurfaceTests
{
    private const double Z = 1.959963984540054;

    /// <summary>With and without a gradient, as a cheap likelihood and as a costly one.</summary>
    public static TheoryData<bool, bool> Kinds =>
        new()
        {
            { false, false },
            { true, false },
            { false, true },
            { true, true },
        };

    [Theory]
    [MemberData(nameof(Kinds))]
    public void CorrelatedNormal_GivesWaldIntervals(bool hasGradient, bool isCostly)
    {
        var fit = LikelihoodSurface.Fit(CorrelatedNormal(hasGradient, isCostly), 0.95);
        double within = isCostly ? 3e-4 : 1e-5;
        Expect.Near(1, fit.Estimate(0).Estimate.StandardError, 1e-5);
        Expect.Near(0.8, fit.IdentifiableInformation.Covariance[0, 1], 1e-4);
        Expect.Near(2 - Z, fit.Estimate(1).Estimate.Lower, within);
        Expect.Near(2 + Z, fit.Estimate(1).Estimate.Upper, within);
        Assert.All(fit.Curve(0), point => Expect.Near(Math.Pow(point.Value - 1, 2), point.Deviance, 1e-4));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Sum_HasOneInterval_BySubstitutionOrByConstraint(bool hasGradient, bool isCostly)
    {
        var fit = LikelihoodSurface.Fit(CorrelatedNormal(hasGradient, isCostly), 0.95);
        double upper = 3 + Z * Math.Sqrt(3.6);
        var substituted = fit.Derive(Parameter.Real("sum", 100), 0, x => x[0] + x[1], x => x[0] - x[1]).Estimate;
        Expect.Near(Math.Sqrt(3.6), substituted.StandardError, 1e-4);
        Expect.Near(upper, substituted.Upper, isCostly ? 1e-3 : 1e-4);

        var constrained = Constraint.Interval(fit, x => x[0] + x[1], fit.Plausible);
        Expect.Near(upper, constrained.Upper, 2e-3);
        Assert.False(constrained.IsFlat);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Ridge_LeavesBothUnknownAndCountsAsOne(bool hasGradient, bool isCostly)
    {
        // -(x + y - 1)² - z²/2
        var fit = LikelihoodSurface.Fit(Quadratic([1, 0, 0], [2, 2, 0, 2, 2, 0, 0, 0, 1], hasGradient, isCostly), 0.95);
        Assert.Equal([false, false, true], fit.Estimates().Select(each => each.Estimate.Value is not null));
        Assert.Equal(2, fit.Dimensions);
        Expect.Near(1, fit.Estimate(2).Estimate.StandardError, 1e-4);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void ParameterThatChangesNothing_IsFlat(bool hasGradient, bool isCostly)
    {
        var fit = LikelihoodSurface.Fit(Quadratic([1, 0], [1, 0, 0, 0], hasGradient, isCostly), 0.95);
        Assert.Equal([false, true], fit.IsFlat);
        Assert.Equal((-50, 50), fit.Interval(1));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void BroadPeakOnABound_IsAnEstimate_UnlessTheBoundWasChosen(bool isChosen)
    {
        var q = Parameter.Probability("q") with { HasChosenBounds = isChosen };
        var fit = LikelihoodSurface.Fit(
            new(
                [q],
                x => Math.Log(1 - Math.Pow(x[0], 99)),
                [
                    [0.5],
                ],
                LikelihoodShape.Smooth
            ),
            0.95
        );
        Assert.Equal(isChosen ? null : 0, fit.Estimate(0).Estimate.Value);
        Expect.Near(Math.Pow(1 - Math.Exp(-Z * Z / 2), 1.0 / 99), fit.Interval(0).Upper, 1e-7);
    }

    [Fact]
    public void WhenAProfileMeetsAHigherPeak_TheFitMovesToIt()
    {
        var fit = Fit(x => Math.Log(Math.Exp(-2 * x[0] * x[0]) + 3 * Math.Exp(-2 * Math.Pow(x[0] - 2, 2))), [0]);
        Expect.Near(2, fit.Estimate(0).Estimate.Value, 0.01);
    }

    [Fact]
    public void WhenAnotherRidgeIsHigherAtTheEnd_TheIntervalWidens()
    {
        // The narrow ridge at y = 0 has the peak; the wide one at y = 20 is 1 lower, with a deviation of 3.
        var fit = Fit(x => Math.Max(-x[0] * x[0] / 2 - x[1] * x[1], -1 - x[0] * x[0] / 18 - Math.Pow(x[1] - 20, 2)), [0, 0], [0, 20]);
        Expect.Near(3 * Math.Sqrt(Z * Z - 2), fit.Estimate(0).Estimate.Upper, 1e-4);

        // What the profile of x found there carries that of y across the gap.
        Expect.Near(20 + Math.Sqrt(Z * Z / 2 - 1), fit.Estimate(1).Estimate.Upper, 1e-4);
    }

    [Fact]
    public void Threads_DoNotChangeTheIntervals()
    {
        Likelihood Create() => CorrelatedNormal(hasGradient: true, isCostly: true);
        (double, double) Interval(int threads)
        {
            var ensemble = new Ensemble(9, threads, null, default);
            var (ends, _) = MultiStart.Climb(Create, seed: 1, ensemble);
            return LikelihoodSurface.Explore(Create, MultiStart.Polish(Create(), ends[0]), ends, CutOff.At(0.95), ensemble).Interval(1);
        }
        Assert.Equal(Interval(1), Interval(3));
    }

    [Fact]
    public void MonteCarloError_IsNotProfiledAsIfItWereExact()
    {
        var noisy = CorrelatedNormal(hasGradient: false, isCostly: true) with { MonteCarloError = 0.5 };
        var error = Assert.Throws<ComputationException>(() => LikelihoodSurface.Fit(noisy, 0.95));
        Assert.Contains("Monte Carlo error", error.Message, StringComparison.Ordinal);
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

    // Unit variances with correlation 0.8, about (1, 2).
    internal static Likelihood CorrelatedNormal(bool hasGradient, bool isCostly) =>
        Quadratic([1, 2], [1 / 0.36, -0.8 / 0.36, -0.8 / 0.36, 1 / 0.36], hasGradient, isCostly);

    private static Likelihood Quadratic(double[] peak, double[] information, bool hasGradient, bool isCostly)
    {
        int size = peak.Length;
        double[] Gradient(double[] x) =>
            [.. x.Select((_, i) => -x.Select((place, j) => information[i * size + j] * (place - peak[j])).Sum())];
        double Log(double[] x) => 0.5 * Gradient(x).Select((slope, i) => slope * (x[i] - peak[i])).Sum();
        bool Score(ReadOnlySpan<double> x, double[] gradient, double[] curvature)
        {
            Gradient([.. x]).CopyTo(gradient, 0);
            information.CopyTo(curvature, 0);
            return true;
        }
        return new Likelihood(
            Coordinates(size, isCostly),
            x => Log([.. x]),
            [
                [.. peak.Select(place => place - 1)],
            ],
            LikelihoodShape.Smooth
        )
        {
            Scorer = hasGradient ? Score : null,
            Accuracy = isCostly ? Accuracy.Fine : Accuracy.Full,
        };
    }

    private static Parameter[] Coordinates(int count, bool areChosen) =>
        [.. Enumerable.Range(0, count).Select(index => new Parameter($"x{index}", -50, 50, x => x) { HasChosenBounds = areChosen })];

    private static LikelihoodSurface Fit(Objective log, params double[][] starts) =>
        LikelihoodSurface.Fit(new Likelihood(Coordinates(starts[0].Length, areChosen: false), log, starts, LikelihoodShape.Smooth), 0.95);
}
