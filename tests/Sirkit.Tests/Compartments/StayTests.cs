using MathNet.Numerics.Distributions;
using Sirkit.Compartments;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Compartments;

/// <summary>Every law of stay in differential equations, alone and against rates.</summary>
public class StayTests
{
    public static TheoryData<string, string, double> AtTen { get; } =
        new()
        {
            { "compartment I = 10, R = 0; -> I @ 2; I -> R after fixed(3)", "R", 24 },
            { "compartment I = 10; -> I @ 2; I -> after fixed(3); I -> @ I / 10", "I", 20 * (1 - Math.Exp(-0.3)) },
            { "compartment I = 10; -> I @ 2; I -> after [0.2, 0.5, 0.3]; at 9.5: I -> moves I / 2", "I", 2.6 },
            { "compartment A = 8, B = 0; A -> B after fixed(0.1); B -> A after fixed(0.3)", "A", 8 },
            {
                "compartment I = 10, R = 0; I -> R after fixed(3) share 0.4; I -> after gamma(mean = 2, shape = 2) share 0.6; I -> @ I / 5",
                "R",
                4 * Math.Exp(-0.6)
            },
            // A wave that is over within one of the later steps.
            { "compartment I = 0, R = 0; -> I @ exp(-1e4 * (t - 1)^2); I -> R after fixed(6)", "R", Math.Sqrt(Math.PI) / 100 },
            { "compartment A = 0, B = 0, C = 0; -> A @ 1 < t < 1.01; A -> B after fixed(3); B -> C after fixed(4)", "C", 0.01 },
            // Beds that are filled again as they are left.
            { "compartment H = 0, R = 0; -> H @ if(H < 10, 5, 0); H -> R after fixed(3)", "R", 25 },
            // Everyone is taken before the stay's end.
            { "compartment I = 10, V = 0; -> I @ 1; I -> after fixed(3); I -> V @ if(I > 0, 6, 0)", "V", 20 },
        };

    [Theory]
    [MemberData(nameof(AtTen))]
    public void Ode_HasTheClosedForm(string model, string name, double expected) =>
        Expect.Relative(expected, Models.Of(model).Run(10, new() { Every = 10 }).Compartment(name)[^1], 1e-6);

    [Theory]
    [InlineData(0.3, 1e-3)]
    [InlineData(0.7, 1e-3)]
    [InlineData(1.05, 1e-3)]
    [InlineData(1.5, 1e-3)]
    [InlineData(2.1, 1e-3)]
    [InlineData(3.2, 1e-3)]
    [InlineData(5.1, 1e-3)]
    [InlineData(10.1, 1e-3)]
    [InlineData(50.5, 1e-3)]
    public void Gamma_OfAnyShape_HasItsDistribution(double shape, double within) =>
        AssertLeaves(FormattableString.Invariant($"gamma(mean = 5, shape = {shape})"), time => Gamma.CDF(shape, shape / 5, time), within);

    [Theory]
    [InlineData(0.3)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    [InlineData(15)]
    public void Lognormal_HasItsDistribution(double sd) =>
        AssertLeaves(
            FormattableString.Invariant($"lognormal(mean = 5, sd = {sd})"),
            LogNormal.WithMeanVariance(5, sd * sd).CumulativeDistribution,
            1e-3
        );

    [Fact]
    public void NarrowStay_IsWithinAQuarterOfItsDeviation()
    {
        var run = Models.Of("compartment I = 1, R = 0; I -> R after lognormal(mean = 5, sd = 0.1)").Run(6, new() { Every = 0.01 });
        var law = LogNormal.WithMeanVariance(5, 0.01);
        foreach (var (time, left) in run.Times.Zip(run.Compartment("R")))
        {
            Assert.InRange(
                left,
                law.CumulativeDistribution(Math.Max(0, time - 0.03)) - 1e-3,
                law.CumulativeDistribution(time + 0.03) + 1e-3
            );
        }
    }

    [Fact]
    public void FixedStay_LeavesNoRemnant()
    {
        var run = Models.Of("compartment S = 1e6, I = 1; infected I; S -> I @ S * I / 1e6; I -> after fixed(3)").Run(300);
        double left = run.Compartment("S")[^1];
        Expect.Near(Math.Log(1e6 / left), 3 * (1e6 + 1 - left) / 1e6, 1e-6);
        Assert.InRange(run.Compartment("I")[^1], 1e-120, 1e-100);
    }

    [Theory]
    [InlineData("fixed(4)", 0.67032004603564)]
    [InlineData("gamma(mean = 4, shape = 2)", 1 / 1.44)]
    public void Rates_CompeteWithAStay_InAnalysis(string law, double survival)
    {
        var analysis = Models
            .Of($"compartment S = 1e6, I = 1; infected I; S -> I @ 0.6 * S * I / 1e6; I -> after {law}; I -> @ I / 10")
            .Analyze();
        double r0 = 6 * (1 - survival) * (1 + 1e-6);
        Expect.Relative(r0, analysis.R0, 1e-9);
        double size = analysis.FinalSize!.Value;
        Expect.Relative(-Math.Log(1 - (size - 1) / 1e6), r0 * size / (1e6 + 1), 1e-6);

        // Euler and Lotka's equation, and the branching process's.
        double Infections(double rate) => 0.6 * (1 + 1e-6) * (1 - Discount(law, rate + 0.1)) / (rate + 0.1);
        Expect.Near(1, Infections(analysis.GrowthRate!.Value), 1e-8);
        Expect.Near(1, Infections(0.6 * (1 + 1e-6) * analysis.OutbreakProbability!.Value), 1e-8);
    }

    [Theory]
    [InlineData("fixed(4)")]
    [InlineData("gamma(mean = 4, shape = 2)")]
    public void Equilibrium_WithBirthsAndDeathsDuringAStay_IsWhereARunEnds(string law)
    {
        var model = Models.Of(
            $"compartment S = 900, I = 10; infected I; -> S @ 100; S -> @ S / 10; S -> I @ S * I / 1000; I -> after {law}; I -> @ I / 10"
        );
        Expect.Relative(model.Run(600).Compartment("I")[^1], model.Analyze().Endemic!.Compartments[1], 1e-6);
    }

    [Fact]
    public void Fit_EstimatesAShape()
    {
        var model = Models.Of(
            "estimate k = 2 in [0.5, 9]; compartment I = 1e6; gone: I -> after gamma(mean = 5, shape = k); observe y ~ poisson(new(gone))"
        );
        double[] days = [.. Enumerable.Range(1, 15).Select(day => (double)day)];
        double[] counts = [.. days.Select(day => Math.Round(1e6 * (Gamma.CDF(3.4, 0.68, day) - Gamma.CDF(3.4, 0.68, day - 1))))];
        var fit = model.Fit(new TimeSeries(days, new Dictionary<string, double[]> { ["y"] = counts }), seed: 1);
        Expect.Relative(3.4, fit.Parameters["k"].Value, 1e-3);
    }

    private static double Discount(string law, double rate) => law == "fixed(4)" ? Math.Exp(-4 * rate) : Math.Pow(1 + 2 * rate, -2);

    private static void AssertLeaves(string law, Func<double, double> distribution, double within)
    {
        var run = Models.Of($"compartment I = 1, R = 0; I -> R after {law}").Run(20, new() { Every = 0.05 });
        Assert.All(run.Times.Zip(run.Compartment("R")), point => Expect.Near(distribution(point.First), point.Second, within));
    }
}
