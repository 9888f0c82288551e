using MathNet.Numerics.Distributions;
using Sirkit.Compartments;
using Sirkit.Compartments.Calibration;
using Sirkit.Data;
using Sirkit.Estimation;
using Sirkit.Numerics;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Compartments;

public class CalibrationTests
{
    private const string Arrivals = "estimate rate = 1 in [0.01, 100]\ncompartment X = 0\narrive: -> X @ rate\n";

    private static readonly double[] Counts = [3, 7, 4, 6, 2, 9, 5, 4];

    [Fact]
    public void Poisson_HasTheKnownEstimateErrorAndProfile()
    {
        var rate = Fit(Arrivals + "observe y ~ poisson(new(arrive))", Counts).Parameters["rate"];
        Expect.Relative(5, rate.Value, 1e-6);
        Expect.Relative(Math.Sqrt(5.0 / 8), rate.StandardError, 1e-4);
        Assert.All([rate.Lower, rate.Upper], end => Expect.Near(3.841459, 2 * (40 * Math.Log(5 / end) - 8 * (5 - end)), 2e-3));
    }

    [Fact]
    public void LeastSquares_OnALine_HasTheTextbookInterval()
    {
        double[] y = [2.1, 3.9, 6.3, 7.7, 10.4, 11.8];
        var fit = Fit("estimate a = 0 in [-9, 9], b = 1 in [0.1, 9]\ncompartment X = 0\n-> X @ b\nobserve y = a + X weight 3", y);
        var (a, b) = MathNet.Numerics.Fit.Line([1, 2, 3, 4, 5, 6], y);
        double squares = y.Select((value, k) => Math.Pow(value - a - b * (k + 1), 2)).Sum(),
            error = Math.Sqrt(squares / 4 / 17.5);
        Expect.Relative(3 * squares, fit.Objective, 1e-7);
        Expect.Relative(error, fit.Parameters["b"].StandardError, 1e-3);
        Expect.Near(b + StudentT.InvCDF(0, 1, 4, 0.975) * error, fit.Parameters["b"].Upper, 1e-3 * error);
    }

    [Theory]
    [InlineData("negbin(X, k)")]
    [InlineData("negbin(X, 1e5 * k)")]
    [InlineData("normal(X, k)")]
    [InlineData("lognormal(X, k)")]
    [InlineData("binomial(10 * k, X / 20)")]
    public void EachLaw_HasItsDensity(string law)
    {
        double Density(int y) =>
            law[..3] switch
            {
                "neg" when law.Contains("1e5") => NegativeBinomial.PMFLn(2e5, 2e5 / (2e5 + 5), y),
                "neg" => NegativeBinomial.PMFLn(2, 2.0 / 7, y),
                "nor" => Normal.PDFLn(5, 2, y),
                "log" => LogNormal.PDFLn(Math.Log(5), 2, y),
                _ => Binomial.PMFLn(0.25, 20, y),
            };
        var problem = Problem($"estimate m = 5 in [1, 9], k = 2 in [1, 9]\ncompartment X = m\nobserve y ~ {law}", Counts, new());
        Expect.Near(Counts.Sum(y => Density((int)y)), new SeriesLikelihood(problem).Log([Math.Log(5), Math.Log(2)]), 1e-7);
        AssertGradient(problem);
    }

    [Theory]
    [InlineData(Engine.Ode, "I -> R @ g * I")]
    [InlineData(Engine.Step, "I -> R @ g * I")]
    [InlineData(
        Engine.Ode,
        "I -> R after gamma(mean = 4, shape = 3) share 0.8\nI -> after gamma(mean = 2, shape = 2) share 0.2\nR -> S @ g * R"
    )]
    [InlineData(Engine.Ode, "I -> R after gamma(mean = 1 / g, shape = 2)")]
    [InlineData(Engine.Step, "I -> R after lognormal(mean = 1 / g, sd = 2)")]
    [InlineData(Engine.Ode, "I -> R @ g * I * schedule(1, 21 * g: 2)")]
    [InlineData(Engine.Ode, "I -> R @ g * I\nS -> R @ 1e4 * S\nR -> S @ 3e4 * R")]
    public void Gradient_AgreesWithDifferences(Engine engine, string recovery) =>
        AssertGradient(
            Problem(
                $"""
                estimate b = 0.8 in [0.1, 3], cut = 0.6 in [0, 1], g = 0.25 in [0.05, 1], seed = 4 in [0, 50], e0 = 0 in [0, 9], imports = 0.3 in [0, 2]
                estimate reach = 0.2 in [0, 1], seen = 0.4 in [0.01, 1]
                param N = 500, latent = 1 / (2 * b)
                compartment S = N - seed, E = e0, I = seed, R = 0
                caught: S -> E @ b * schedule(1, 3.5: cut) * (1 + 0.3 * sin(t)) * S * I^0.9 / (N + total(onset))
                onset: E -> I @ E / latent
                -> E @ imports
                {recovery}
                at 2.5: S -> R moves reach * S
                at 5: I -> R moves min(reach * I, 100)
                observe y ~ poisson(seen * new(onset) + sqrt(I) + total(caught) / 50)
                """,
                Counts,
                new() { Engine = engine }
            )
        );

    [Fact]
    public void Eyam_GivesThePublishedRates()
    {
        // Raggett's (1982) figures give β = 0.000572 a day, with 11 days of illness.
        var model = ModelFile.Read(Studies.Example("eyam/plague.epi"));
        var fit = model.Fit(TimeSeriesFile.Read(Studies.Example("eyam/parish.csv"), model), seed: 1);
        Expect.Relative(0.000572, fit.Parameters["beta"].Value, 0.01);
        Expect.Relative(11, fit.Parameters["days_ill"].Value, 0.01);
        Expect.Relative(fit.Model.Analyze().R0.Value, fit.R0.Value, 1e-9);
        Assert.True(fit.Converged && fit.Unidentified.Count == 0);
    }

    [Fact]
    public void R0_HasTheIntervalThatItWouldHaveAsAParameter()
    {
        static string Sir(string first, string beta) =>
            $"estimate {first} = 2 in [0.2, 9], g = 0.4 in [0.05, 2]\ncompartment S = 762, I = 1\ninfected I\nS -> I @ {beta} * S * I / 763\nI -> @ g * I\nobserve y ~ negbin(I, 8)";
        double[] ill = [4, 9, 30, 70, 210, 300, 250, 220, 170, 110, 70, 35];
        (Estimate derived, Estimate direct) = (Fit(Sir("b", "b"), ill).R0, Fit(Sir("r0", "r0 * g"), ill).Parameters["r0"]);
        Expect.Relative(direct.Lower, derived.Lower, 1e-3);
        Expect.Relative(direct.Upper, derived.Upper, 1e-3);
    }

    [Theory]
    [InlineData("a * b", "a * b")]
    [InlineData("a / b", "a / b")]
    [InlineData("a + b", "a + b")]
    [InlineData("a * b / c", "a * b / c")]
    public void Ridge_IsUnidentified_AndItsCombinationIsNamed(string rate, string combination)
    {
        string third = rate.Contains('c') ? ", c = 1 in [0.1, 10]" : "";
        var fit = Fit(
            $"estimate a = 1 in [0.1, 10], b = 1 in [0.1, 10]{third}\ncompartment X = 0\narrive: -> X @ {rate}\nobserve y ~ poisson(new(arrive))",
            Counts
        );
        Assert.Equal(fit.Parameters.Keys, fit.Unidentified);
        Assert.All(fit.Parameters.Values, estimate => Assert.Null(estimate.Value));
        var (named, alone) = (
            Assert.Single(fit.Combinations),
            Fit(Arrivals + "observe y ~ poisson(new(arrive))", Counts).Parameters["rate"]
        );
        Assert.Equal(combination, named.Name);
        Expect.Relative(alone.Upper, named.Estimate.Upper, 2e-3);
    }

    [Fact]
    public void TwoPeaks_AreBothInTheInterval()
    {
        var x = Fit("estimate x = 1 in [-9, 9]\ncompartment X = x^2\nobserve y ~ poisson(X)", Counts).Parameters["x"];
        Expect.Relative(-x.Upper, x.Lower, 1e-3);
    }

    [Fact]
    public void Period_AfterTheData_IsUnidentified_AndTheForecastSpansItsBounds()
    {
        var fit = Fit(
            "estimate now = 1 in [0.1, 99], later = 5 in [0, 1000]\ncompartment X = 0\narrive: -> X @ schedule(now, 10: later)\nobserve y ~ poisson(new(arrive))",
            Counts
        );
        Assert.Equal(["later"], fit.Unidentified);
        var last = fit.Forecast(12).Column("y")[^1];
        Assert.True(
            last.Band is { Lower: < 70, Upper: > 930 } && last.NearBest is { Lower: < 1e-6, Upper: > 999.9 },
            $"{last.Band} {last.NearBest}"
        );
    }

    [Fact]
    public void Posterior_OfAPoissonRate_IsTheConjugateGamma()
    {
        var fit = Fit(
            Arrivals.Replace("100]", "100] ~ gamma(2, 6)") + "observe y ~ poisson(new(arrive))",
            Counts,
            new() { Method = FitMethod.Mcmc }
        );
        var rate = fit.Parameters["rate"];
        Expect.Near(46.0 / 11, rate.Value, 0.03);
        Expect.Near(Gamma.InvCDF(46, 11, 0.025), rate.Lower, 0.06);
        Expect.Near(Gamma.InvCDF(46, 11, 0.975), rate.Upper, 0.09);
        Assert.True(fit.Converged);

        // The next count is then negative binomial, with these quantiles.
        Assert.Equal((1, 9), fit.Forecast(9).Column("y")[^1].Band);
    }

    [Fact]
    public void Posterior_FindsThePeakThatThePriorFavours()
    {
        // The likelihood peaks near 2.24 and, much less, where x² meets its cap near -2.
        var x = Fit(
            "estimate x = 2 in [-9, 9] ~ normal(-2, 0.2)\ncompartment X = if(x > 0, x^2, min(x^2, 3))\nobserve y ~ poisson(X)",
            Counts,
            new() { Method = FitMethod.Mcmc }
        );
        Expect.Near(-2, x.Parameters["x"].Value, 0.1);
    }

    [Fact]
    public void Prior_AtOddsWithTheData_IsWarnedOf_AndTheResidualsAreThePosteriors()
    {
        var fit = Fit(
            Arrivals.Replace("100]", "100] ~ normal(1, 0.01)") + "observe y ~ poisson(new(arrive))",
            Counts,
            new() { Method = FitMethod.Mcmc }
        );
        Expect.Says(fit.Warnings, "at odds with the data");
        Expect.Says(fit.Warnings, "times the variance");
    }

    [Fact]
    public void Estimate_OfZero_DoesNotForecastCertainZero()
    {
        var fit = Fit(
            "estimate rate = 1 in [0, 9]\ncompartment X = 0\narrive: -> X @ rate * schedule(1, 4: 400)\nobserve y ~ poisson(new(arrive))",
            [0, 0, 0, 0]
        );
        Assert.Equal(0, fit.Parameters["rate"].Value);
        Assert.InRange(fit.Forecast(5).Column("y")[^1].Band.Upper, 192, 500);
    }

    [Fact]
    public void Estimate_ThatOnlyAnothersBoundLimits_IsUnidentified() =>
        Assert.Contains(
            "b",
            Fit(
                "estimate b = 1 in [0.01, 50], g = 1 in [0.1, 2]\ncompartment I = 3\n-> I @ b * I\nI -> @ g * I\nobserve y ~ poisson(I)",
                [4, 5, 7, 10, 13, 18]
            ).Unidentified
        );

    [Fact]
    public void R0_OfAPeriod_IsNotMovedByASwitchInTheReporting()
    {
        static string Sir(string reported) =>
            "estimate b = 0.5 in [0.1, 2], cut = 0.5 in [0.01, 1], T = 6 in [2, 10]\ncompartment S = 1e5, I = 20\ninfected I\n"
            + $"caught: S -> I @ b * schedule(1, T: cut) * S * I / 1e5\nI -> @ I / 3\nobserve y ~ poisson({reported} * new(caught))";
        double[] cases = [14, 18, 25, 33, 41, 55, 17, 15, 12, 11, 9, 8];
        var (plain, split) = (Fit(Sir("1"), cases), Fit(Sir("schedule(1, 6.01: 1)"), cases));
        Assert.Equal(2, split.Periods.Count);
        Expect.Relative(plain.Periods[1].Estimate.Upper, split.Periods[1].Estimate.Upper, 1e-2);
    }

    [Fact]
    public void Rows_ThatTurnFromDailyToWeekly_AreWarnedOf()
    {
        var data = new TimeSeries([1, 2, 3, 10, 17, 24], new Dictionary<string, double[]> { ["y"] = [2, 3, 1, 15, 13, 14] });
        Expect.Says(
            CompartmentModel.Parse(Arrivals + "observe y ~ poisson(new(arrive))").Fit(data, 1).Warnings,
            "From t = 3 the rows lie further apart"
        );
    }

    [Fact]
    public void Posterior_WithoutDataOrPrior_IsUniform()
    {
        var idle = Fit(
            Arrivals + "estimate idle = 1 in [0.001, 10]\nobserve y ~ poisson(new(arrive) + 0 * idle)",
            Counts,
            new() { Method = FitMethod.Mcmc }
        ).Parameters["idle"];
        Expect.Near(5, idle.Value, 0.25);
        Expect.Near(10 / Math.Sqrt(12), idle.StandardError, 0.15);
    }

    [Fact]
    public void Diagnostics_MatchAnAutoregression_AndSeeChainsApart()
    {
        static double[] Chain(int number, double offset)
        {
            (var random, double x) = (new RandomStream(3, number), 0);
            return [.. Enumerable.Range(0, 5000).Select(_ => offset + (x = 0.8 * x + ContinuousSampler.Normal(ref random)))];
        }
        var together = ChainDiagnostics.Of([.. Enumerable.Range(0, 4).Select(number => Chain(number, 0))]);
        Expect.Relative(20_000 * 0.2 / 1.8, together.EffectiveSize, 0.15);
        Assert.True(together.IsGood);
        Assert.False(ChainDiagnostics.Of([Chain(0, 0), Chain(1, 1)]).IsGood);
    }

    [Fact]
    public void ShortChains_AreSaidNotToHaveConverged()
    {
        var fit = Fit(Arrivals + "observe y ~ poisson(new(arrive))", Counts, new() { Method = FitMethod.Mcmc, Draws = 200 });
        Assert.False(fit.Converged);
        Expect.Says(fit.Warnings, "did not converge");
    }

    [Fact]
    public void IntervalScore_IsTheAbsoluteErrorOfAPoint_AndNearlyTheRankedScoreOfANormal()
    {
        Expect.Relative(3, IntervalScore.Weighted(5, _ => 2), 1e-12);
        Expect.Relative(
            2 * Normal.PDF(0, 1, 1) + 2 * Normal.CDF(0, 1, 1) - 1 - 1 / Math.Sqrt(Math.PI),
            IntervalScore.Weighted(1, p => Normal.InvCDF(0, 1, p)),
            0.13
        );
    }

    [Fact]
    public void MissingRowsAndCells_CountForNothing()
    {
        var data = new TimeSeries([0, 7, 14, 28, 35], new Dictionary<string, double[]> { ["y"] = [99, 14, double.NaN, 28, -3] });
        var fit = CompartmentModel.Parse(Arrivals + "observe y ~ poisson(new(arrive))").Fit(data, 1);
        Expect.Relative(3, fit.Parameters["rate"].Value, 1e-6);
        Expect.Says(fit.Warnings, "period begins before");
        Expect.Says(fit.Warnings, "negative 'y' of t = 35");
    }

    [Fact]
    public void PoorFits_AreWarnedOf()
    {
        Expect.Says(Fit(Arrivals + "observe y ~ poisson(new(arrive))", [1, 30, 2, 44, 0, 19, 3, 60]).Warnings, "Try negbin");
        Expect.Says(Fit(Arrivals + "observe y = X", [.. Enumerable.Range(1, 30).Select(t => t * t / 9.0)]).Warnings, "correlated");
        Expect.Says(Fit(Arrivals + "observe y = X", [2, 4, 7, 6, 9, 12]).Warnings, "falls at t = 4 (from 7 to 6)");
    }

    [Fact]
    public void Value_ThatTheModelCannotGive_IsNamed() =>
        Assert.Contains(
            "at t = 1, the model expects none",
            Assert.Throws<ComputationException>(() => Fit(Arrivals + "observe y ~ poisson(X * (t > 1))", Counts)).Message
        );

    [Fact]
    public void Intervals_AndBands_CoverTheTruth()
    {
        var model = CompartmentModel.Parse(
            "estimate g = 0.3 in [0.01, 2], n = 50 in [1, 1e4]\ncompartment I = n\nI -> @ g * I\nobserve y ~ poisson(I)"
        );
        (int inside, int forecast) = (0, 0);
        for (int study = 0; study < 60; study++)
        {
            var random = new RandomStream(11, study);
            double[] y = [.. Enumerable.Range(1, 9).Select(t => (double)CountSampler.Poisson(ref random, 900 * Math.Exp(-0.1 * t)))];
            var fit = model.Fit(
                Series(y[..3]),
                study,
                new()
                {
                    Level = 0.8,
                    Starts = 2,
                    Threads = 1,
                }
            );
            inside += fit.Parameters["g"] is { Lower: <= 0.1, Upper: >= 0.1 } ? 1 : 0;
            forecast += fit.Forecast(9).Column("y")[^1].Band is var (lower, upper) && lower <= y[8] && y[8] <= upper ? 1 : 0;
        }
        Assert.All([inside, forecast], hits => Assert.InRange(hits, 40, 56));
    }

    [Fact]
    public void Threshold_UnderSteps_IsFlagged()
    {
        const string text = """
            estimate b = 0.4 in [0.05, 2], cut = 0.5 in [0.05, 1], limit = 450 in [150, 1200]
            compartment S = 1e5, I = 10
            S -> I @ b * if(I > limit, cut, 1) * S * I / 1e5
            I -> @ 0.2 * I
            observe y ~ poisson(0.1 * I)
            """;
        double[] y = [.. Enumerable.Range(1, 40).Select(t => Math.Round(Math.Exp(0.2 * Math.Min(t, 20) - 0.05 * Math.Max(0, t - 20))))];

        Expect.Says(Fit(text, y, new() { Engine = Engine.Step, Starts = 6 }).Warnings, "staircase");
    }

    [Fact]
    public void Binomial_OnFractionalTrials_HasBandsOfSomeWidth()
    {
        const string text =
            "estimate g = 0.2 in [0.01, 1]\ncompartment X = 600\nleave: X -> @ g * X\nobserve y ~ binomial(new(leave), 0.6)";
        var fit = Fit(text, [.. Enumerable.Range(0, 60).Select(day => Math.Floor(0.6 * 600 * 0.1 * Math.Pow(0.9, day)))]);
        Assert.InRange(fit.Draws(new(1, 1, null, default)).Count(draw => draw[0] == fit.Point[0]), 0, 40);
    }

    private static TimeSeries Series(double[] y) => new(y.Select((_, row) => row + 1.0), new Dictionary<string, double[]> { ["y"] = y });

    private static ModelFit Fit(string text, double[] y, FitOptions options = null) =>
        CompartmentModel.Parse(text).Fit(Series(y), 1, options);

    private static FitProblem Problem(string text, double[] y, FitOptions options) =>
        new(CompartmentModel.Parse(text).Values, Series(y), options, default);

    // One-sided, since a start may be on its lower bound.
    private static void AssertGradient(FitProblem problem)
    {
        var likelihood = new SeriesLikelihood(problem);
        double[] point = [.. problem.Unknowns.Select(unknown => unknown.ToSearch(unknown.Start))],
            gradient = new double[point.Length];
        Assert.True(likelihood.Score(point, gradient, new double[point.Length * point.Length]));
        for (int index = 0; index < point.Length; index++)
        {
            double At(double step) => likelihood.Log([.. point.Select((place, other) => other == index ? place + step : place)]);
            Expect.Near((4 * At(1e-3) - At(2e-3) - 3 * At(0)) / 2e-3, gradient[index], 3e-4 * Math.Abs(gradient[index]) + 2e-4);
        }
    }
}
