using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Sirkit.Compartments;
using Sirkit.Compartments.Calibration;
using Sirkit.Laws;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Laws;

public class BetaBinomialTests
{
    private const string Waning = """
        estimate start = 0.5 in [0.05, 1], rate = 0.1 in [0.001, 1], size = 5 in [0.5, 1000]
        compartment X = start
        X -> @ rate * X
        observe y ~ betabinomial(60, X, size)
        """;

    private static readonly IObservationLaw Law = LawRegistry.Observations["betabinomial"];

    [Theory]
    [InlineData(10, 1, 1)]
    [InlineData(12, 2, 5)]
    [InlineData(300, 40, 7)]
    [InlineData(50, 9000, 30_000)]
    [InlineData(50, 2_000_000_000, 1_000_000_000)]
    public void Density_IsThatOfPolyasUrn_InExactArithmetic(int n, long a, long b)
    {
        static BigInteger Rising(long from, int count) =>
            Enumerable.Range(0, count).Aggregate(BigInteger.One, (product, k) => product * (from + k));
        for (int y = 0; y <= n; y++)
        {
            var ways = Rising(1, n) / Rising(1, y) / Rising(1, n - y);
            double exact = BigInteger.Log(ways * Rising(a, y) * Rising(b, n - y)) - BigInteger.Log(Rising(a + b, n));
            Expect.Near(exact, Law.LogDensity(y, [n, (double)a / (a + b), a + b]), 1e-9);
        }
    }

    [Theory]
    [InlineData(5, 2.3, 0.63, 2)]
    [InlineData(40, 0.01, 0.02, 40)]
    [InlineData(17.4, 3.5, 8.25, 6)]
    public void Density_IsARatioOfBetaFunctions(double n, double a, double b, double y)
    {
        double ways = -Math.Log(n + 1) - SpecialFunctions.BetaLn(n - y + 1, y + 1);
        double expected = ways + SpecialFunctions.BetaLn(y + a, n - y + b) - SpecialFunctions.BetaLn(a, b);
        Expect.Near(expected, Law.LogDensity(y, [n, a / (a + b), a + b]), 1e-11);
    }

    [Theory]
    [InlineData(1e6)]
    [InlineData(1e12)]
    public void LargeSize_GivesTheBinomial(double size)
    {
        var scores = new ArgumentScore[3];
        for (int y = 0; y <= 30; y++)
        {
            Expect.Near(Binomial.PMFLn(0.2, 30, y), Law.LogDensity(y, [30, 0.2, size]), 2000 / size);
            Law.Score(y, [30, 0.2, size], scores);
            Expect.Near(y / 0.2 - (30 - y) / 0.8, scores[1].Slope, 2e4 / size);
        }
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1, 9)]
    public void CertainChance_GivesOneCount(double p, double y)
    {
        Expect.Near(0, Law.LogDensity(y, [9, p, 4]), 1e-12);
        Assert.InRange(Law.LogDensity(4, [9, p, 4]), double.MinValue, -30);
        var scores = new ArgumentScore[3];
        Law.Score(y, [9, p, 4], scores);
        Assert.All(scores, score => Assert.True(double.IsFinite(score.Slope + score.Curvature)));
    }

    [Theory]
    [InlineData(Engine.Ode)]
    [InlineData(Engine.Step)]
    public void InAModel_EachArgumentHasItsGradient_BesideAShorterLaw(Engine engine)
    {
        var model = CompartmentModel.Parse(
            """
            estimate n = 30 in [20, 90], p = 0.4 in [0.01, 0.9], size = 5 in [0.5, 100], rate = 0.05 in [0.001, 1]
            compartment X = n
            leave: X -> @ rate * X
            observe y ~ betabinomial(X, p * X / n, size + X / 10)
            observe z ~ poisson(new(leave))
            """
        );
        var series = new TimeSeries([1.0, 2, 3], new Dictionary<string, double[]> { ["y"] = [14, 6, 11], ["z"] = [2, 0, 1] });
        var problem = new FitProblem(model.Values, series, new() { Engine = engine }, default);
        var likelihood = new SeriesLikelihood(problem);
        double[] point = problem.Given;
        double[] gradient = new double[4];
        Assert.True(likelihood.Score(point, gradient, new double[16]));
        for (int index = 0; index < point.Length; index++)
        {
            double At(double step) => likelihood.Log([.. point.Select((place, other) => other == index ? place + step : place)]);
            Expect.Relative((At(1e-4) - At(-1e-4)) / 2e-4, gradient[index], 1e-4);
        }
    }

    [Fact]
    public void Fit_RecoversSimulatedValues_AndItsBandsHoldTheData()
    {
        var random = new Random(1);
        double Chance(int day) => 0.8 * Math.Exp(-0.01 * day);
        double Draw(int day) => Binomial.Sample(random, Beta.Sample(random, 12 * Chance(day), 12 * (1 - Chance(day))), 60);
        double[] y = [.. Enumerable.Range(1, 150).Select(Draw)];
        var fit = Fit(y);
        foreach (var (name, truth) in new[] { ("start", 0.8), ("rate", 0.01), ("size", 12) })
        {
            var estimate = fit.Parameters[name];
            Assert.InRange(estimate.StandardError.Value, 0, 0.2 * truth);
            Expect.Near(truth, estimate.Value, 3 * estimate.StandardError.Value);
        }
        Assert.Empty(fit.Warnings);

        var bands = fit.Forecast(until: 150).Column("y").Select(point => point.Band).ToList();
        Assert.All(bands, band => Assert.InRange(band.Upper, band.Lower, 60));
        Assert.InRange(bands.Zip(y).Count(row => row.First.Lower <= row.Second && row.Second <= row.First.Upper), 138, 149);
    }

    [Fact]
    public void Fit_RefusesFractions_AndMoreSuccessesThanTrials()
    {
        Expect.Refused(() => Fit([30, 20.5, 10, 8]), "betabinomial is for whole counts");
        var error = Assert.Throws<ComputationException>(() => Fit([30, 61, 10, 8]));
        Assert.Contains("no fewer trials than the count", error.Message, StringComparison.Ordinal);
    }

    private static ModelFit Fit(double[] y) =>
        CompartmentModel
            .Parse(Waning)
            .Fit(new TimeSeries(y.Select((_, row) => row + 1.0), new Dictionary<string, double[]> { ["y"] = y }), seed: 1);
}
