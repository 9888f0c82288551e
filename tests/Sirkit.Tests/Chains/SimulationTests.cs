using MathNet.Numerics.Distributions;
using Sirkit.Chains;
using Sirkit.Chains.Simulation;
using Sirkit.Numerics;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Chains;

public class SimulationTests
{
    private const long Runs = 200_000;

    [Theory]
    [InlineData("ReedFrost", 4, 1, 0.3, null)]
    [InlineData("ReedFrost", 499, 1, 0.0045, null)]
    [InlineData("ReedFrost", 300, 5, 0.05, 2)]
    [InlineData("ReedFrost", 1100, 2, 0.0003, null)]
    [InlineData("Greenwood", 200, 1, 0.02, null)]
    [InlineData("General", 60, 2, 0.03, null)]
    [InlineData("Sis", 9, 1, 0.15, null)]
    public void Simulate_FollowsTheExactDistributions(string kind, int susceptible, int infectious, double p, int? generations)
    {
        double[] logEscapes = kind == "General" ? [Math.Log(1 - p), Math.Log(0.9), Math.Log(0.99)] : [Math.Log(1 - p)];
        var epidemic = new ChainEpidemic(new ChainLaw(Enum.Parse<ChainLawKind>(kind), logEscapes), susceptible, infectious, generations);
        var (exact, simulated) = (epidemic.Solve(), epidemic.Simulate(Runs, seed: 1));
        AssertFollows(exact.FinalSize, simulated.FinalSize);
        if (generations is null)
            AssertFollows(exact.Duration, simulated.Duration);
        AssertFollows(exact.Course[2].NewCases, simulated.Course[2].NewCases);
        AssertFollows(exact.Course[2].Susceptible, simulated.Course[2].Susceptible);
    }

    [Fact]
    public void Simulate_ALargeGroup_FollowsTheExactFinalSize()
    {
        var epidemic = new ChainEpidemic(ChainLaw.ReedFrost(1e-4), 20_000);
        AssertFollows(epidemic.FinalSize(), epidemic.Simulate(Runs, seed: 2).FinalSize);
    }

    [Fact]
    public void Tables_InvertTheDistributionFunction_FilledOrNot()
    {
        var tables = new StepTables(new ChainEpidemic(ChainLaw.ReedFrost(0.4), 1000));
        var random = new RandomStream(1, 0);
        double[] cumulative = [.. Enumerable.Range(0, 1001).Select(k => Binomial.CDF(0.4, 1000, k))];
        var drawn = new long[1];
        for (int draw = 0; draw < 100_000; draw++)
        {
            ulong bits = random.NextBits();
            tables.Draw([bits], [0], [1], [1], drawn);
            Assert.Equal(~Array.BinarySearch(cumulative, 0, 550, bits / Math.Pow(2, 64)), drawn[0]);
        }
    }

    [Theory]
    [InlineData(499)]
    [InlineData(1_000_000_000)]
    public void Simulate_IsTheSameOnAnyThreads_AndAsSinglePaths(long susceptible)
    {
        var epidemic = new ChainEpidemic(ChainLaw.ReedFrost(2.0 / susceptible), susceptible);
        var (one, many) = (epidemic.Simulate(5000, 7, threads: 1), epidemic.Simulate(5000, 7, threads: 4));
        Assert.Equal(one.FinalSize.Shares.ToArray(), many.FinalSize.Shares.ToArray());
        Assert.Equal(
            one.Course.Select(step => (step.Cumulative.Mean, step.NewCases.Quantile(0.9))),
            many.Course.Select(step => (step.Cumulative.Mean, step.NewCases.Quantile(0.9)))
        );
        var simulator = new ChainSimulator(epidemic, 7);
        Assert.Equal(Enumerable.Range(0, 5000).Sum(run => simulator.Path(run).Last().Cumulative) / 5000.0, one.FinalSize.Mean);
        Expect.Near(0.797, OutbreakSplit.Of(one.FinalSize).MajorChance, 0.02);
    }

    [Fact]
    public void Scenarios_ShareTheirRandomNumbers()
    {
        ChainSimulator lower = new(new(ChainLaw.ReedFrost(0.004), 499), 1),
            higher = new(new(ChainLaw.ReedFrost(0.005), 499), 1);
        Assert.All(Enumerable.Range(0, 500), run =>
            Assert.True(lower.Path(run).ElementAt(1).NewCases <= higher.Path(run).ElementAt(1).NewCases)
        );
    }

    [Fact]
    public void Simulate_AnEndlessSis_StopsAndSaysSo()
    {
        var result = new ChainEpidemic(ChainLaw.Sis(1), 5).Simulate(10, 1);
        Assert.Equal((1, 1001), (result.Unfinished, result.Duration.Mean));
    }

    [Fact]
    public void Split_IsNotFoundInNoise() =>
        Assert.All(Enumerable.Range(0, 30), seed =>
            Assert.Null(OutbreakSplit.Of(new ChainEpidemic(ChainLaw.ReedFrost(0.0018), 499).Simulate(2000, seed).FinalSize))
        );

    private static void AssertFollows(CountDistribution exact, CountDistribution simulated) =>
        Expect.Follows(
            exact.Shares.ToArray().Select((share, k) => (Math.Round(Runs * simulated.Probability(exact.First + k).Value), share)),
            Runs
        );
}
