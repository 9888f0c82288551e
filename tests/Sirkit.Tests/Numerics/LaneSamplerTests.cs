using System.Numerics;
using System.Runtime.InteropServices;
using Sirkit.Numerics;
using Sirkit.Numerics.Lanes;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Numerics;

public class LaneSamplerTests
{
    // More than one batch, and not a whole number of them.
    private const int Lanes = 1000;
    private const int Rounds = 200;

    // The rows after the streams.
    private const int Trials = LaneRows.StreamRows;
    private const int Successes = Trials + 1;
    private const int Failures = Trials + 2;
    private const int Drawn = Trials + 3;

    private static readonly (long Trials, double Chance)[] Inverted =
    [
        (1, 0.3),
        (3, 0.5),
        (8, 0.49),
        (19, 0.5),
        (20, 0.5),
        (40, 0.9),
        (1000, 1e-5),
        (1000, 0.0099),
        (1000, 0.0101),
        (500, 0.7),
        (199_000, 0.5),
        (1_000_000_000_000_000, 3e-15),
        (1_000_000_000_000, 5e-11),
    ];

    [Fact]
    public void Binomial_IsTheQuantileOfItsLanesUniform_WhateverItsNeighbours()
    {
        var tables = Inverted.Select(law => CountTable.Binomial(law.Trials, Math.Min(law.Chance, 1 - law.Chance))).ToArray();
        var rows = Start(lane => Inverted[lane % Inverted.Length]);
        var sampler = new LaneBinomial(rows, 0);
        for (int round = 0; round < Rounds; round++)
        {
            double[] uniforms = NextUniforms(rows);
            Draw(sampler, rows);
            for (int lane = 0; lane < Lanes; lane++)
            {
                long rarer = tables[lane % tables.Length].Quantile(uniforms[lane]);
                Assert.Equal(rows[Successes, lane] > 0.5 ? rows[Trials, lane] - rarer : rarer, rows[Drawn, lane]);
            }
        }
    }

    [Theory]
    [InlineData(200_000, 0.5)]
    [InlineData(1_000_000, 0.7)]
    public void Binomial_TooWideToInvert_FollowsItsDistributionBesideOthers(long trials, double chance)
    {
        var rows = Start(lane => lane % 2 == 0 ? (trials, chance) : Inverted[lane % Inverted.Length]);
        var sampler = new LaneBinomial(rows, 0);
        List<long> draws = [];
        for (int round = 0; round < Rounds; round++)
        {
            Draw(sampler, rows);
            draws.AddRange(Enumerable.Range(0, Lanes / 2).Select(pair => (long)rows[Drawn, 2 * pair]));
        }
        Follows(draws, CountTable.Binomial(trials, chance));
    }

    [Fact]
    public void Poisson_FollowsItsDistribution_WhateverItsNeighbours()
    {
        double[] means = [0.3, 9.99, 10, 150, 200_000];
        var rows = Start(_ => (0, 0));
        var draws = means.Select(_ => new List<long>()).ToArray();
        for (int round = 0; round < Rounds; round++)
        {
            for (int lane = 0; lane < Lanes; lane++)
                rows[Drawn, lane] = means[lane % means.Length];
            LanePoisson.Draw(rows, 0, rows.Vectors(Drawn, Lanes));
            for (int lane = 0; lane < Lanes; lane++)
                draws[lane % means.Length].Add((long)rows[Drawn, lane]);
        }
        foreach (var (counts, mean) in draws.Zip(means))
            Follows(counts, CountTable.Poisson(mean));
    }

    [Fact]
    public void Expansion_IsWithinTwoThirdsOfItsMargin_AtEveryCount()
    {
        double worst = Laws().Max(law => WorstError(law.Table, law.Mean, law.Chance));
        Assert.InRange(worst, 0.1, 2.0 / 3);
    }

    [Theory]
    [InlineData(20, 0.5)]
    [InlineData(1000, 0.0101)]
    [InlineData(199_000, 0.5)]
    [InlineData(1_000_000_000_000, 5e-11)]
    public void Quantiles_AreExact_FarIntoTheTailsAndFromAnyNearGuess(long trials, double chance)
    {
        double mean = trials * chance;
        var binomial = CountTable.Binomial(trials, chance);
        var poisson = CountTable.Poisson(mean);
        double[] tails = [Math.Pow(2, -53), 1e-12, 1e-8, 3e-5, 0.01, 0.49];
        foreach (double uniform in tails.Concat(tails.Select(tail => 1 - tail)))
        {
            // In a far tail, the expansion's guess is about four deviations out.
            foreach (double deviations in new[] { 3, 4.5 })
            {
                long guess = (long)(mean + Math.Sign(uniform - 0.5) * deviations * Math.Sqrt(mean * (1 - chance)));
                Assert.Equal(binomial.Quantile(uniform), CountQuantile.Binomial(uniform, trials, chance, guess));
                Assert.Equal(poisson.Quantile(uniform), CountQuantile.Poisson(uniform, mean, guess));
            }
        }
    }

    [Fact]
    public void NormalQuantile_IsWithinItsError()
    {
        for (double tail = LaneNormal.Tail; tail < 0.5; tail *= 1.001)
        {
            double exact = MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, tail);
            Expect.Near(exact, Normal(tail)[0], LaneNormal.Error);
            Expect.Near(-exact, Normal(1 - tail)[0], LaneNormal.Error);
        }
    }

    [Fact]
    public void Exposure_KeepsItsDigits()
    {
        for (double chance = 0.5; chance > 1e-20; chance *= 0.97)
            Expect.Relative(-LogMath.Log1P(-chance), LaneMath.Exposure(Vector.Create(chance))[0], 1e-15);
    }

    // The grid is finest at the least means and the fewest trials, where the expansion is at its worst.
    private static IEnumerable<(CountTable Table, double Mean, double Chance)> Laws()
    {
        for (double mean = BinomialExpansion.LeastMean; mean < BinomialExpansion.MostMean; mean *= mean < 40 ? 1.005 : 1.3)
        {
            yield return (CountTable.Poisson(mean), mean, 0);
            for (long trials = (long)Math.Ceiling(2 * mean); trials < 1e15; trials += trials < 100 * mean ? trials / 16 : 100 * trials)
                yield return (CountTable.Binomial(trials, mean / trials), mean, mean / trials);
        }
    }

    // How far, in margins, an estimate lies outside the span from its quantile to the next count, at the ends and middle of each count's uniforms.
    private static double WorstError(CountTable table, double mean, double chance)
    {
        double worst = 0;
        for (long count = table.Quantile(LaneNormal.Tail); count <= table.Quantile(1 - LaneNormal.Tail); count++)
        {
            double from = Math.Max(table.AtMost(count - 1), LaneNormal.Tail);
            double to = Math.Min(table.AtMost(count), 1 - LaneNormal.Tail);
            foreach (double uniform in (ReadOnlySpan<double>)[from, (from + to) / 2, to])
            {
                double estimate = BinomialExpansion.Estimate(Vector.Create(mean), Vector.Create(chance), Normal(uniform), out var margin)[
                    0
                ];
                worst = Math.Max(worst, Math.Max(count - estimate, estimate - count - 1) / margin[0]);
            }
        }
        return worst;
    }

    private static Vector<double> Normal(double uniform) =>
        LaneNormal.Quantile(Vector.Create(uniform), LaneNormal.Depth(Vector.Create(uniform)));

    private static LaneRows Start(Func<int, (long Trials, double Chance)> lawOf)
    {
        var rows = new LaneRows(Drawn + 1, Lanes);
        for (int lane = 0; lane < Lanes; lane++)
        {
            rows.SetStream(0, lane, new RandomStream(1, lane));
            rows[Trials, lane] = lawOf(lane).Trials;
            rows[Successes, lane] = lawOf(lane).Chance;
            rows[Failures, lane] = 1 - lawOf(lane).Chance;
        }
        return rows;
    }

    private static void Draw(LaneBinomial sampler, LaneRows rows) =>
        sampler.Draw(
            rows.Vectors(Trials, Lanes),
            rows.Vectors(Successes, Lanes),
            rows.Vectors(Failures, Lanes),
            rows.Vectors(Drawn, Lanes)
        );

    // With an empty mask, no stream moves on.
    private static double[] NextUniforms(LaneRows rows)
    {
        var uniforms = new Vector<double>[Lanes / Vector<double>.Count];
        for (int k = 0; k < uniforms.Length; k++)
            uniforms[k] = new LaneStream(rows, 0).At(k * Vector<double>.Count).Next(Vector<double>.Zero);
        return MemoryMarshal.Cast<Vector<double>, double>(uniforms.AsSpan()).ToArray();
    }

    private static void Follows(List<long> draws, CountTable table)
    {
        var seen = draws.CountBy(count => count).ToDictionary();
        Expect.Follows(table.Chances.Select(cell => ((double)seen.GetValueOrDefault(cell.Count), cell.Chance)), draws.Count);
    }
}
