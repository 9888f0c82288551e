using MathNet.Numerics.Distributions;
using Sirkit.Numerics;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Numerics;

public class SamplerTests
{
    private const int Draws = 400_000;

    private delegate long Draw(ref RandomStream random);

    [Theory]
    [InlineData(1, 0.3)]
    [InlineData(7, 0.5)]
    [InlineData(19, 0.5)]
    [InlineData(20, 0.5)]
    [InlineData(40, 0.9)]
    [InlineData(1000, 0.0099)]
    [InlineData(1000, 0.0101)]
    [InlineData(500, 0.7)]
    [InlineData(1_000_000, 0.3)]
    [InlineData(1_000_000_000_000_000, 3e-15)]
    [InlineData(long.MaxValue, 1e-16)]
    [InlineData(1_000_000_000_000, 1 - 5e-11)]
    public void Binomial_FollowsItsDistribution(long trials, double chance) =>
        Check(
            (ref random) => CountSampler.Binomial(ref random, trials, chance),
            k => SaddlePoint.LogBinomial(k, trials, chance, 1 - chance)
        );

    [Theory]
    [InlineData(0.01)]
    [InlineData(3)]
    [InlineData(9.99)]
    [InlineData(10)]
    [InlineData(57.3)]
    [InlineData(1e6)]
    public void Poisson_FollowsItsDistribution(double mean) =>
        Check((ref random) => CountSampler.Poisson(ref random, mean), k => SaddlePoint.LogPoisson(k, mean));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Samplers_BeyondDoublePrecision_AreNormalAndReachEveryInteger(bool poisson)
    {
        const long mean = 1L << 61;
        var random = new RandomStream(3, 0);
        double sd = Math.Sqrt(poisson ? mean : mean / 2.0);
        long[] draws =
        [
            .. Enumerable
                .Range(0, Draws)
                .Select(_ => poisson ? CountSampler.Poisson(ref random, mean) : CountSampler.Binomial(ref random, 2 * mean, 0.5)),
        ];
        Expect.Follows(draws.CountBy(draw => (int)(50 * Normal.CDF(0, sd, draw - mean))).Select(cell => ((double)cell.Value, 0.02)), Draws);
        Expect.Follows(draws.CountBy(draw => draw % 16).Select(cell => ((double)cell.Value, 1 / 16.0)), Draws);
    }

    [Fact]
    public void Binomial_AtTheEdges_IsCertain()
    {
        var random = new RandomStream(1, 0);
        Assert.Equal(
            [0, 0, 9],
            new[]
            {
                CountSampler.Binomial(ref random, 0, 0.5),
                CountSampler.Binomial(ref random, 9, 0),
                CountSampler.Binomial(ref random, 9, 1),
            }
        );
        Assert.Throws<ArgumentOutOfRangeException>(() => CountSampler.Binomial(ref random, 9, double.NaN));
    }

    [Fact]
    public void Multinomial_FollowsItsJointDistribution()
    {
        var random = new RandomStream(2, 0);
        var seen = new double[7, 7];
        var counts = new long[5];
        for (int draw = 0; draw < Draws; draw++)
        {
            CountSampler.Multinomial(ref random, 6, [6, 0, 1, 3, 0], counts);
            Assert.Equal(6, counts[0] + counts[2] + counts[3]);
            seen[counts[0], counts[2]]++;
        }
        Expect.Follows(
            Enumerable
                .Range(0, 7)
                .SelectMany(a =>
                    Enumerable.Range(0, 7 - a).Select(b => (seen[a, b], Binomial.PMF(0.6, 6, a) * Binomial.PMF(0.25, 6 - a, b)))
                ),
            Draws
        );
    }

    [Fact]
    public void Multinomial_KeepsATinyLastCell()
    {
        var counts = new long[2];
        Check(
            (ref random) =>
            {
                CountSampler.Multinomial(ref random, 4_000_000_000_000_000_000, [1, 1e-18], counts);
                return counts[1];
            },
            k => SaddlePoint.LogPoisson(k, 4)
        );
    }

    [Theory]
    [InlineData(0.2, 0.1)]
    [InlineData(0.4, 1.5)]
    public void Beta_FollowsItsDistribution(double mean, double dispersion) =>
        Check(
            (ref random) =>
                Math.Min(
                    19,
                    (long)(20 * Beta.CDF(mean / dispersion, (1 - mean) / dispersion, BetaSampler.Draw(ref random, mean, dispersion)))
                ),
            _ => Math.Log(0.05)
        );

    [Fact]
    public void Lanes_GiveEachRunItsOwnStream()
    {
        var lanes = new RandomLanes(11);
        lanes.Start(seed: 5, firstRun: 100, count: 11);
        RandomStream[] streams = [.. Enumerable.Range(100, 11).Select(run => new RandomStream(5, run))];
        for (int step = 0; step < 20; step++)
            Assert.Equal(Enumerable.Range(0, 11).Select(lane => streams[lane].NextBits()).ToArray(), lanes.NextBits(11)[..11]);
    }

    [Fact]
    public void Streams_OfNeighbouringRunsAndSeeds_AreIndependent()
    {
        static int First(long seed, long run) => (int)(new RandomStream(seed, run).NextBits() >> 61);
        Expect.Follows(
            Enumerable
                .Range(0, Draws)
                .CountBy(run => 64 * First(1, 2 * run) + 8 * First(1, 2 * run + 1) + First(2, 2 * run))
                .Select(cell => ((double)cell.Value, 1 / 512.0)),
            Draws
        );
    }

    [Fact]
    public void NextBits_IsXoshiro256PlusPlus()
    {
        // From the state 1, 2, 3, 4: rotl(1 + 4, 23) + 1, and then rotl(7 + rotl(6, 45), 23) + 7.
        var random = new RandomStream(1, 2, 3, 4);
        Assert.Equal([41943041UL, 58720359UL], new[] { random.NextBits(), random.NextBits() });
    }

    private static void Check(Draw draw, Func<long, double> logProbability)
    {
        var random = new RandomStream(1, 0);
        var counts = Enumerable.Range(0, Draws).Select(_ => draw(ref random)).CountBy(k => k).ToDictionary();
        long least = counts.Keys.Min();
        Expect.Follows(
            Enumerable
                .Range(0, (int)(counts.Keys.Max() - least + 1))
                .Select(k => ((double)counts.GetValueOrDefault(least + k), Math.Exp(logProbability(least + k)))),
            Draws
        );
    }
}
