using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Sirkit.Compartments;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Compartments;

public class ExactSolutionTests
{
    private static readonly CompartmentModel Sis = CompartmentModel.Parse(
        "param N = 30, r0 = 2\ncompartment S = N - 1, I = 1\ninfected I\nS -> I @ r0 * S * I / N\nI -> S @ I"
    );

    [Theory]
    [InlineData(30, 0.5)]
    [InlineData(100, 2)]
    [InlineData(1000, 3)]
    public void MeanTimeToExtinction_OfSis_IsTheBirthDeathSum(int people, double r0)
    {
        (double sum, double product) = (0, 1);
        for (int infected = 1; infected <= people; product *= r0 * (people - infected++) / people)
            sum += product / infected;
        Expect.Relative(sum, Sis.With("N", people).With("r0", r0).SolveExactly().MeanTimeToExtinction, 1e-11);
    }

    [Fact]
    public void MeanTimeToExtinction_BeyondRange_IsInfinite_AndTheQuasiStationaryDistributionIsStillFound()
    {
        var solution = Sis.With("N", 20_000).SolveExactly();
        Assert.Equal(double.PositiveInfinity, solution.MeanTimeToExtinction);
        Expect.Near(9999, solution.QuasiStationary["I"].Mean, 0.01);
        Expect.Near(100, solution.QuasiStationary["I"].StandardDeviation, 0.02);
    }

    [Fact]
    public void QuasiStationary_IsTheLeadingEigenvector_AndExtinctionFromItIsExponential()
    {
        static double Up(int infected) => 2.0 * (30 - infected) * infected / 30;
        var eigen = Matrix<double>
            .Build.Dense(30, 30, (to, from) => (to - from) switch
                {
                    0 => -Up(from + 1) - from - 1,
                    1 => Up(from + 1),
                    -1 => from + 1,
                    _ => 0,
                })
            .Evd();
        int leading = eigen.EigenValues.Select(value => value.Real).Index().MaxBy(value => value.Item).Index;
        var vector = eigen.EigenVectors.Column(leading);
        var solution = Sis.SolveExactly();
        for (int infected = 1; infected <= 30; infected++)
            Expect.Near(vector[infected - 1] / vector.Sum(), solution.QuasiStationary["I"].Probability(infected), 1e-10);
        Expect.Relative(-1 / eigen.EigenValues[leading].Real, solution.LongRun.SettledMeanTime, 1e-9);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(0.001)]
    public void Extinction_OverAgesOfTime_DecaysAtTheQuasiStationaryRate(double? step)
    {
        var solution = Sis.With("N", 100)
            .SolveExactly(
                new()
                {
                    Until = 4e8,
                    Every = 2e8,
                    Step = step,
                }
            );
        Expect.Relative(
            Math.Exp(-2e8 / solution.LongRun.SettledMeanTime.Value),
            (1 - solution.Extinction[2]) / (1 - solution.Extinction[1]),
            1e-8
        );
        Expect.Relative(
            2e8 * solution.QuasiStationary["I"].Mean,
            solution.Flow("I -> S")[2].Mean / (1 - solution.Extinction[1]) * Shortfall(2e8 / solution.LongRun.SettledMeanTime.Value),
            1e-8
        );

        static double Shortfall(double decay) => decay / (1 - Math.Exp(-decay));
    }

    [Theory]
    [InlineData("0.3", 0.3 * 5)]
    [InlineData("schedule(0.1, 1.5: 0.4)", 0.15 + 1.4)]
    [InlineData("0.06 * t^2", 2.5)]
    public void MasterEquation_ForIndependentPeople_IsBinomial(string rate, double hazard)
    {
        var solution = CompartmentModel
            .Parse($"compartment I = 40, R = 0\ninfected I\nI -> R @ {rate} * I")
            .SolveExactly(new() { Until = 5 });
        for (int left = 0; left <= 40; left++)
            Expect.Near(Binomial.PMF(Math.Exp(-hazard), 40, left), solution.Compartment("I")[5].Probability(left), 1e-9);
        Expect.Relative(40 * (1 - Math.Exp(-hazard)), solution.Flow("I -> R").Sum(moved => moved.Mean), 1e-8);
        Expect.Relative(Math.Pow(1 - Math.Exp(-hazard), 40), solution.Extinction[5], 1e-6);
    }

    [Fact]
    public void MasterEquation_WithRatesThatVaryApart_KeepsTheMeansOfALinearModel()
    {
        var model = CompartmentModel.Parse(
            "compartment A = 12, B = 0, C = 0\nA -> B @ A * sin(t)^2\nB -> A @ B * (1 + cos(3 * t))\nB -> C @ B * t / 9"
        );
        Expect.Relative(
            model.Run(6, new() { RelativeTolerance = 1e-12 }).Compartment("B")[6],
            model.SolveExactly(new() { Until = 6 }).Compartment("B")[6].Mean,
            1e-7
        );
    }

    [Theory]
    [InlineData(null, 4)]
    [InlineData(0.25, 3.5)]
    public void TimeToExtinction_OfOneCase_HasTheKnownMeanAndVariance(double? step, double variance)
    {
        var solution = CompartmentModel.Parse("compartment I = 1\ninfected I\nI -> @ I / 2").SolveExactly(new() { Step = step });
        Expect.Relative(2, solution.MeanTimeToExtinction, 1e-13);
        Expect.Relative(Math.Sqrt(variance), solution.LongRun.TimeSd, 1e-13);
    }

    [Fact]
    public void MeanTimeToExtinction_CountsEveryPeriodOfASchedule()
    {
        var model = CompartmentModel.Parse("compartment I = 1\ninfected I\nI -> @ I * schedule(0.5, 3: 0.1)");
        Expect.Relative(
            2 * (1 - Math.Exp(-1.5)) + 10 * Math.Exp(-1.5),
            model.SolveExactly(new() { Until = 2 }).MeanTimeToExtinction,
            1e-12
        );
    }

    [Theory]
    [InlineData("S -> I @ 0.05 * S * I\nI -> R @ I")]
    [InlineData("S -> E @ 0.05 * S * I\nE -> I after gamma(mean = 3, shape = 2)\nI -> R @ I\nR -> S @ 0 * R")]
    [InlineData("S -> E @ 0.05 * S * I\nE -> I @ E\nI -> E @ 2 * I\nI -> R @ I")]
    public void FinalSize_IsThatOfSir_WhateverTheLatentPeriod(string flows)
    {
        var solution = CompartmentModel.Parse($"compartment S = 25, E = 0, I = 1, R = 0\ninfected E, I\n{flows}").SolveExactly();

        // The chance of passing through each (S, I), where the next event is an infection with odds of 0.05 S to one.
        var passes = new double[26, 28];
        passes[25, 1] = 1;
        for (int left = 25; left >= 0; left--)
        {
            for (int infected = 26; infected > 0; infected--)
            {
                passes[left, infected - 1] += passes[left, infected] / (1 + 0.05 * left);
                passes[Math.Max(0, left - 1), infected + 1] += passes[left, infected] * 0.05 * left / (1 + 0.05 * left);
            }
            Expect.Relative(passes[left, 0], solution.FinalSize.Probability(26 - left), 1e-12);
        }
    }

    [Theory]
    [InlineData("50 * exp(-((t - 5.37) / 0.01)^2)", 0.8862269254527580)]
    [InlineData("0.001 + 0.1 * exp(-((t - 61.3) / 0.05)^2)", 0.1088622692545276)]
    [InlineData("if(A + 4.45 < t < A + 4.55, 10, 0)", 1)]
    [InlineData("if(t > A + 98.996, 200, 0)", 0.8)]
    public void MasterEquation_MissesNoBriefPulse(string rate, double hazard)
    {
        var model = CompartmentModel.Parse($"compartment A = 1, B = 0\nA -> B @ A * ({rate})");
        Expect.Near(Math.Exp(-hazard), model.SolveExactly(new() { Until = 100, Every = 50 }).Compartment("A")[2].Mean, 1e-6);
        if (!rate.Contains('A', StringComparison.Ordinal))
            Expect.Near(Math.Exp(-hazard), model.Run(100, new() { Every = 50 }).Compartment("A")[2], 1e-6);
    }

    [Fact]
    public void MeanTimeToExtinction_KeepsATinyChanceOfLastingForAges()
    {
        string Text(string rate) => $"compartment S = 199, I = 1\ninfected I\nS -> I @ {rate} * S * I / 200\nI -> S @ I";
        double lasting = CompartmentModel.Parse(Text("4")).SolveExactly().MeanTimeToExtinction.Value;
        Expect.Relative(
            Math.Exp(-80) * lasting,
            CompartmentModel.Parse(Text("schedule(0, 80: 4)")).SolveExactly().MeanTimeToExtinction,
            1e-9
        );
    }

    [Fact]
    public void Campaign_ThatMovesNobody_BringsNothingBack() =>
        Expect.Relative(
            1,
            CompartmentModel
                .Parse("compartment S = 3, I = 1\ninfected I\nI -> @ I\nat 3: S -> I moves 0")
                .SolveExactly()
                .MeanTimeToExtinction,
            1e-12
        );

    [Fact]
    public void LongRun_SaysWhyAQuantityDoesNotApply()
    {
        Assert.Contains("infected again", Sis.SolveExactly().NotApplicable["final_size"]);
        var lasting = CompartmentModel.Parse("compartment S = 5, I = 1\ninfected I\nS -> I @ S * I").SolveExactly();
        Expect.Near(1, lasting.FinalSize.Probability(6), 1e-12);
        Assert.Contains("never die out", lasting.NotApplicable["extinction/mean_time"]);
        var spilling = CompartmentModel
            .Parse("compartment S = 5, I = 0, R = 0\ninfected I\nS -> I @ S\nS -> R @ 3 * S\nI -> R @ I")
            .SolveExactly();
        Expect.Near(Math.Pow(0.75, 5), spilling.FinalSize.Probability(0), 1e-12);
        Assert.Contains("come back", spilling.NotApplicable["extinction/mean_time"]);
    }

    [Theory]
    [InlineData("compartment S = 1e6, I = 1\ninfected I\nS -> I @ S * I / 1e6\nI -> @ I / 2", "simulate")]
    [InlineData("compartment X = 0\n-> X @ 1\nX -> @ X", "no end")]
    [InlineData("compartment X = 1e12\nX -> @ X", "up to 2e9")]
    [InlineData("compartment X = 3\nX -> after fixed(2)", "gillespie")]
    public void TooManyStates_IsRefused(string text, string words) =>
        Expect.Refused(() => CompartmentModel.Parse(text).SolveExactly(new() { Until = 1 }), words);

    [Fact]
    public void Step_ThatSomeStateWouldOverflow_IsRefused() =>
        Expect.Refused(() => Sis.SolveExactly(new() { Step = 0.1 }), "Use `dt: 0.02` ");
}
