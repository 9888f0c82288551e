using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.RootFinding;
using Sirkit.Chains;
using Sirkit.Chains.Exact;
using Sirkit.Numerics;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Chains;

public class ExactTests
{
    [Fact]
    public void Solve_ThreePeople_MatchesTheHandCalculation()
    {
        var result = new ChainEpidemic(ChainLaw.ReedFrost(0.7), 2).Solve();
        Assert.All(new[] { 0.09, 0.126, 0.784 }.Index(), size =>
            Expect.Relative(size.Item, result.FinalSize.Probability(size.Index + 1), 1e-14)
        );
        Assert.All(new[] { 0.09, 0.616, 0.294 }.Index(), duration =>
            Expect.Relative(duration.Item, result.Duration.Probability(duration.Index + 1), 1e-14)
        );
        Expect.Relative(
            0.09 * 0.5 * 0.2 + 0.126 * 0.25 * 0.04 + 0.49 * 0.125 * 0.04 + 0.294 * 0.125 * 0.008,
            result.GeneratingFunction(0.5, 0.2),
            1e-14
        );
        Expect.Relative(1.4, result.Course[1].NewCases.Mean, 1e-14);
        Expect.Relative(0.6, result.Course[1].Susceptible.Mean, 1e-14);
    }

    [Theory]
    [InlineData(60, 1, 950)]
    [InlineData(120, 1, 999)]
    [InlineData(120, 3, 985)]
    [InlineData(120, 1, 800)]
    public void BothRoutes_MatchExactArithmetic(int susceptible, int infectious, int escapes)
    {
        var epidemic = new ChainEpidemic(ChainLaw.ReedFrost(1 - escapes / 1000.0), susceptible, infectious);
        double[] exact = [.. ExactReedFrost.LogSizes(susceptible, infectious, escapes).Select(Math.Exp)];
        foreach (var sizes in new[] { epidemic.FinalSize(), epidemic.Solve().FinalSize })
        {
            Assert.All(exact.Index().Where(size => size.Item > 1e-12), size =>
                Expect.Relative(size.Item, sizes.Probability(infectious + size.Index), 1e-10)
            );
        }
    }

    [Fact]
    public void BothRoutes_AgreeForEveryLaw() =>
        Gen.Select(Gen.Int[0, 2], Gen.Int[0, 250], Gen.Int[1, 5], Gen.Double[0, 6])
            .ForSeededCases(30, each =>
            {
                var (law, susceptible, infectious, lambda) = each;
                double p = Math.Min(1, lambda / (susceptible + 1));
                var epidemic = new ChainEpidemic(
                    law == 0 ? ChainLaw.ReedFrost(p)
                        : law == 1 ? ChainLaw.Greenwood(p)
                        : ChainLaw.General(1 - p, 0.99, 1 - p / 2),
                    susceptible,
                    infectious
                );
                var (fast, full) = (epidemic.FinalSize(), epidemic.Solve());
                Assert.InRange(full.LostMass, 0, 1e-21);
                Expect.Near(1, full.Duration.Shares.ToArray().Sum(), 1e-12);
                foreach (int size in Enumerable.Range(infectious, susceptible + 1).Where(size => fast.Probability(size) > 1e-12))
                    Expect.Relative(fast.Probability(size).Value, full.FinalSize.Probability(size), 1e-10);
            });

    [Fact]
    public void FinalSize_OfATown_MatchesClosedFormsAndLimits()
    {
        const int people = 100_000;
        const double p = 2.0 / people;
        var (sizes, lost) = FinalSizeSolver.Solve(new ChainEpidemic(ChainLaw.ReedFrost(p), people), null, default);
        double logEscape = LogMath.Log1P(-p),
            share = Brent.FindRoot(z => 1 - z - Math.Exp(-2 * z), 0.1, 1);
        Expect.Relative(people * p * Math.Exp(2 * (people - 1) * logEscape), sizes.Probability(2), 1e-11);
        Expect.Near(1, sizes.Shares.ToArray().Sum(), 1e-11);
        Assert.InRange(lost, 0, 1e-21);
        Expect.Near(share, OutbreakSplit.Of(sizes).MajorChance, 1e-4);
        Expect.Near(share, OutbreakSplit.Of(sizes).MajorMean / people, 1e-4);

        // Wald's identity for epidemics: E[C(S∞, 1) / q^size] = s0.
        Expect.Relative(
            people,
            Enumerable.Range(1, people + 1).Sum(size => sizes.Probability(size).Value * (people + 1 - size) * Math.Exp(-size * logEscape)),
            1e-10
        );
    }

    [Theory]
    [InlineData(0, 2, 1)]
    [InlineData(1, 9, 2)]
    public void Solve_WithCertainOutcomes(double p, long size, long duration)
    {
        var epidemic = new ChainEpidemic(ChainLaw.ReedFrost(p), 7, 2);
        Assert.All(
            [
                epidemic.FinalSize().Probability(size),
                epidemic.Solve().FinalSize.Probability(size),
                epidemic.Solve().Duration.Probability(duration),
            ],
            chance => Expect.Near(1, chance, 1e-14)
        );
    }

    [Theory]
    [InlineData(false, null)]
    [InlineData(false, 2)]
    [InlineData(true, 3)]
    public void Chains_AddUpToTheSolution(bool sis, int? generations)
    {
        var epidemic = new ChainEpidemic(sis ? ChainLaw.Sis(0.2) : ChainLaw.ReedFrost(0.2), 6, 2, generations);
        var (chains, result) = (SmallGroup.Chains(epidemic), epidemic.Solve());
        Expect.Relative(chains.Sum(each => each.Chance * each.Chain.Cases), result.FinalSize.Mean, 1e-13);
        Expect.Relative(
            chains.Sum(each => each.Chance * Math.Pow(each.Chain.Cases - result.FinalSize.Mean, 2)),
            Math.Pow(result.FinalSize.StandardDeviation, 2),
            1e-12
        );
        Expect.Relative(chains.Sum(each => each.Chance * each.Chain.Duration), result.Duration.Mean, 1e-13);
        Expect.Near(chains.Where(each => each.Chain.Duration > generations).Sum(each => each.Chance), result.Unfinished, 1e-14);
    }

    [Fact]
    public void Matrix_RaisedToAPower_GivesTheFinalSizes()
    {
        var epidemic = new ChainEpidemic(ChainLaw.Greenwood(0.3), 4);
        var matrix = SmallGroup.Matrix(epidemic);
        var end = Matrix<double>.Build.DenseOfRowArrays(matrix.Chances).Power(5).Row(0);
        Assert.All(matrix.States.Zip(end), state =>
            Expect.Near(
                state.First.Infectious > 0 ? 0 : epidemic.FinalSize().Probability(5 - state.First.Susceptible).Value,
                state.Second,
                1e-14
            )
        );
    }

    [Fact]
    public void Sis_InAPair_IsGeometric()
    {
        var result = new ChainEpidemic(ChainLaw.Sis(0.75), 1).Solve();
        Expect.Relative(4, result.Duration.Mean, 1e-14);
        Expect.Relative(Math.Sqrt(12), result.FinalSize.StandardDeviation, 1e-13);
        Expect.Relative(0.25 * Math.Pow(0.75, 9), result.FinalSize.Probability(10), 1e-13);
    }

    [Fact]
    public void Sis_ListedDistributions_HaveTheSolvedMoments()
    {
        var result = new ChainEpidemic(ChainLaw.Sis(0.15), 9).Solve();
        foreach (var counts in new[] { result.Duration, result.FinalSize })
        {
            var listed = new CountDistribution(counts.Shares.ToArray(), counts.First);
            Expect.Relative(listed.Mean, counts.Mean, 1e-11);
            Expect.Relative(listed.StandardDeviation, counts.StandardDeviation, 1e-10);
        }
    }

    [Fact]
    public void Sis_AstronomicalDuration_KeepsItsDigits()
    {
        // From the linear equations, solved by mpmath at 80 digits.
        var duration = new ChainEpidemic(ChainLaw.Sis(0.03), 99).Solve().Duration;
        Expect.Relative(2.05169605017547e+26, duration.Mean, 1e-10);
        Assert.Null(duration.Quantile(0.5));
        Assert.Equal(double.PositiveInfinity, new ChainEpidemic(ChainLaw.Sis(1), 3).Solve().Duration.Mean);
    }

    [Fact]
    public void Solve_TooLarge_PointsToAnotherRoute()
    {
        Expect.Refused(() => new ChainEpidemic(ChainLaw.ReedFrost(1e-4), 20_000).Solve(), "`size_only`");
        Expect.Refused(() => new ChainEpidemic(ChainLaw.ReedFrost(1e-9), 1_000_000_000).FinalSize(), "simulate");
        Expect.Refused(() => SmallGroup.Chains(new ChainEpidemic(ChainLaw.ReedFrost(0.1), 40)), "`generations`");
    }
}
