using MathNet.Numerics;
using MathNet.Numerics.RootFinding;
using Sirkit.Networks;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Networks;

public class TheoryTests
{
    [Theory]
    [InlineData("poisson(4)", 4, 4)]
    [InlineData("negbin(8, 0.5)", 8, 24)]
    [InlineData("negbin(size = 2, mean = 3)", 3, 4.5)]
    [InlineData("geometric(2)", 2, 4)]
    [InlineData("fixed(5)", 5, 4)]
    [InlineData("3/4*poisson(2) + 0.25*fixed(10)", 4, 25.5 / 4)]
    [InlineData("powerlaw(0, 1.4426950408889634)", 2, 2)]
    public void Laws_HaveTheirMeanAndBranching(string law, double mean, double branching)
    {
        Expect.Relative(mean, DegreeDistribution.Parse(law).Mean, 1e-13);
        Expect.Relative(1 / branching, Theory(law, 0.1).CriticalTransmissibility, 1e-13);
    }

    [Theory]
    [InlineData("poison(3)", "poisson")]
    [InlineData("poisson(-1)", "negative")]
    [InlineData("fixed(2.5)", "whole")]
    [InlineData("0.5*poisson(3)+0.6*fixed(2)", "add up to 1.1")]
    [InlineData("poisson(3)+", "not a degree law")]
    [InlineData("powerlaw(2,1e9)", "cutoff")]
    public void BadLaws_AreRefused(string law, string words) => Expect.Refused(() => DegreeDistribution.Parse(law), words);

    // With three contacts each, u = ((1 - T)/T)².
    [Theory]
    [InlineData(0.9)]
    [InlineData(0.6)]
    [InlineData(0.5 + 1.0 / (1 << 30))]
    public void ThreeContacts_HaveTheClosedForm_UpToTheThreshold(double t)
    {
        double odds = (1 - t) / t;
        Expect.Relative((2 * t - 1) / t * (1 + odds + odds * odds), Theory("fixed(3)", t).EpidemicSize, 1e-15 / (t - 0.5) * 4);
    }

    [Fact]
    public void AtOrBelowTheThreshold_ThereIsNoEpidemic()
    {
        Assert.All(
            [Theory("fixed(3)", 0.5), Theory("geometric(1)", 0.5), Theory("poisson(2)", 0.3), Theory("fixed(0)", 1), Theory("fixed(1)", 1)],
            theory => Assert.Equal(0, theory.EpidemicProbability)
        );
        Assert.Equal(double.PositiveInfinity, Theory("fixed(3)", 0.5).SmallOutbreakMoments().Mean);
        Assert.Equal([0, 0, 1, 0], Theory("fixed(1)", 1).SmallOutbreaks(3));
    }

    [Theory]
    [InlineData(0.7)]
    [InlineData(1.8)]
    public void SmallOutbreaks_OnPoisson_AreBorel(double r0)
    {
        var theory = Theory("poisson(5)", r0 / 5);
        var sizes = theory.SmallOutbreaks(150);
        foreach (int n in (int[])[1, 2, 7, 150])
            Expect.Relative(Math.Exp(-r0 * n + (n - 1) * Math.Log(r0 * n) - SpecialFunctions.FactorialLn(n)), sizes[n], 1e-11);
        (double dual, var moments) = (r0 * (1 - theory.EpidemicProbability), theory.SmallOutbreakMoments());
        Expect.Relative(1 / (1 - dual), moments.Mean, 1e-11);
        Expect.Relative(Math.Sqrt(dual / Math.Pow(1 - dual, 3)), moments.Sd, 1e-11);
        Expect.Relative(Math.Exp(r0 * (Math.Exp(-r0) - 1)), theory.Extinction(2)[2], 1e-13);
    }

    [Fact]
    public void ContinuousTime_MatchesQuadrature_AndLowersOnlyTheProbability()
    {
        var theory = DegreeDistribution.Parse("poisson(6)").Analyze(Transmission.InContinuousTime(0.5, 1));
        static double Generating(double u) => Integrate.OnClosedInterval(x => Math.Exp(6 * (1 - Math.Sqrt(x)) * (u - 1)), 0, 1, 1e-13);
        Expect.Near(1 - Brent.FindRoot(u => Generating(u) - u, 0, 0.9, 1e-13), theory.EpidemicProbability, 1e-10);
        Expect.Relative(Theory("poisson(6)", 1 / 3.0).EpidemicSize, theory.EpidemicSize, 1e-13);
    }

    [Fact]
    public void CriticalShares_BringR0ToOne()
    {
        var (degrees, spread) = (DegreeDistribution.Parse("powerlaw(1.5, 40)"), Transmission.ByGenerations(0.3));
        var (atRandom, byDegree) = degrees.Analyze(spread).CriticalShares();
        Expect.Near(1, degrees.Analyze(spread, Immunization.AtRandom(atRandom)).R0, 1e-12);
        Expect.Near(1, degrees.Analyze(spread, Immunization.ByDegree(byDegree)).R0, 1e-12);
    }

    private static NetworkTheory Theory(string law, double t) => DegreeDistribution.Parse(law).Analyze(Transmission.ByGenerations(t));
}
