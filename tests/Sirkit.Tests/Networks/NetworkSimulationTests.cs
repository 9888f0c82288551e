using Sirkit.Compartments;
using Sirkit.Ensembles;
using Sirkit.Networks;
using Sirkit.Networks.Simulation;
using Sirkit.Numerics;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Networks;

public class NetworkSimulationTests
{
    private const int Runs = 40_000;

    [Theory]
    [InlineData(0, false)]
    [InlineData(5, false)]
    [InlineData(5, true)]
    public void CompleteGraph_ByGenerations_IsReedFrost(int immune, bool byDegree)
    {
        var options = new NetworkOptions
        {
            Initial = 2,
            Immunization = byDegree ? Immunization.ByDegree(immune / 20.0) : Immunization.AtRandom(immune / 20.0),
        };
        var sizes = Complete(20).Simulate(Transmission.ByGenerations(0.09), Runs, 1, options).FinalSize;
        Expect.Follows(
            ExactReedFrost.LogSizes(18 - immune, 2, 910).Select((log, k) => (Runs * sizes.Probability(k + 2).Value, Math.Exp(log))),
            Runs
        );
    }

    [Fact]
    public void CompleteGraph_InContinuousTime_IsTheSirChain()
    {
        var exact = CompartmentModel
            .Parse("compartment S = 14, I = 1, R = 0\ninfected I\nS -> I @ 0.1 * S * I\nI -> R @ 0.7 * I")
            .SolveExactly(new() { Until = 3 });
        var runs = Complete(15).Simulate(Transmission.InContinuousTime(0.1, 0.7), Runs, 2);
        foreach (var (found, wanted) in new[] { (runs.FinalSize, exact.FinalSize), (runs.Infected[3], exact.Compartment("I")[3]) })
            Expect.Follows(Enumerable.Range(0, 16).Select(k => (Runs * found.Probability(k).Value, wanted.Probability(k).Value)), Runs);
    }

    [Theory]
    [InlineData("poisson(4)", false, 0, false)]
    [InlineData("negbin(6, 1)", true, 0, false)]
    [InlineData("0.8*fixed(3) + 0.2*poisson(12)", false, 0.2, false)]
    [InlineData("geometric(8)", true, 0.1, true)]
    public void LargeGraph_AgreesWithTheory(string law, bool isContinuous, double immune, bool byDegree)
    {
        var network = DegreeDistribution.Parse(law).Generate(12_000, 3);
        var spread = isContinuous ? Transmission.InContinuousTime(2, 3) : Transmission.ByGenerations(0.5);
        var immunization = byDegree ? Immunization.ByDegree(immune) : Immunization.AtRandom(immune);
        var theory = network.Degrees.Analyze(spread, immunization);
        var trial = NetworkTrial.Of(network, spread, immunization, 4, new Ensemble(1000, 1, null, default));
        Expect.Near(theory.EpidemicSize, trial.Size, 0.006);
        Expect.Follows(theory.SmallOutbreaks(100).Select((chance, k) => (1000 * trial.Sizes.Probability(k).Value, chance)), 1000);
    }

    [Fact]
    public void FewRuns_StillTellMajorFromMinor()
    {
        var trial = NetworkTrial.Of(
            DegreeDistribution.Parse("poisson(10)").Generate(20_000, 1),
            Transmission.ByGenerations(0.2),
            Immunization.None,
            1,
            new Ensemble(20, 1, null, default)
        );
        Assert.InRange(trial.Probability.Value, 0.5, 0.96);
        Expect.Near(0.797, trial.Size, 0.01);
    }

    [Fact]
    public void TinyNetwork_HasNoEpidemicWithoutSpread() =>
        Assert.Null(
            NetworkTrial
                .Of(Complete(4), Transmission.ByGenerations(0), Immunization.None, 1, new Ensemble(20, 1, null, default))
                .Probability
        );

    [Fact]
    public void PeakTime_IsSharp_WhenNobodyRecovers()
    {
        var runs = Complete(2).Simulate(Transmission.InContinuousTime(10, 1e-9), Runs, 1, new() { Until = 5 });
        Expect.Relative(0.1, runs.PeakTicks.Mean * runs.Simulator.Tick, 0.02);
    }

    [Fact]
    public void Path_FallsIllByTheClock()
    {
        var path = ContactNetwork.FromEdges([("a", "b"), ("b", "c"), ("c", "d"), ("b", "a"), ("d", "d")]);
        var runs = path.Simulate(Transmission.ByGenerations(1, generationTime: 2, illness: 3), 1, 1, new() { First = ["b"] });
        Assert.Equal([1, 1, 3, 2, 3, 1, 1, 0], runs.Infected.Select(ill => ill.Mean));
        Assert.Equal((3, 4, 3), (path.EdgeCount, runs.FinalSize.Mean, runs.Peak.Mean));
        Assert.Equal(3, path.Simulate(Transmission.ByGenerations(1, 2), 1, 1, new() { First = ["b"], Until = 3.9 }).FinalSize.Mean);
        Expect.Refused(() => path.Simulate(Transmission.ByGenerations(1), 1, 1, new() { First = ["e"] }), "no node 'e'");
    }

    [Fact]
    public void Generate_FromATable_KeepsEachDegree_LessWhatItDrops()
    {
        var network = DegreeDistribution.FromCounts([53, 82, 68, 37, 15, 5, 1]).Generate(null, 5);
        Assert.Equal((261, 210), (network.NodeCount, network.EdgeCount + network.Loops + network.Repeats));
        Assert.All(network.Edges().Where(edge => edge.Second is not null), edge =>
            Assert.Contains(edge.First, network.Neighbours(edge.Second.Value).ToArray())
        );
    }

    // Of the 15 pairings of three nodes with two stubs each, 8 make a triangle.
    [Fact]
    public void Generate_PairsStubsUniformly() =>
        Expect.Near(
            8 / 15.0,
            Enumerable.Range(0, 10_000).Average(seed => DegreeDistribution.FromCounts([0, 0, 3]).Generate(null, seed).EdgeCount / 3),
            0.015
        );

    [Fact]
    public void Shape_OfAKite_IsMeasured()
    {
        var shape = NetworkShape.Of(ContactNetwork.FromEdges([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d"), ("e", "f")]), 3, default);
        Assert.Equal((4 / 6.0, 0.6), (shape.LargestComponent, shape.Clustering));
        Assert.Equal([1, 10 / 6.0, 4 / 6.0, 0], shape.Neighbours);
    }

    [Fact]
    public void EventQueue_GivesEventsInOrder_AtEveryScale()
    {
        var (queue, heap, random, now) = (new EventQueue<int>(), new PriorityQueue<int, double>(), new RandomStream(1, 0), 0.0);
        for (int step = 0; step < 50_000 || heap.Count > 0; step++)
        {
            for (int more = step < 50_000 ? 1 + random.NextBelow(2) : 0; more > 0; more--)
            {
                double time = now + Math.Pow(random.NextUniform(), 12);
                queue.Add(time, 0);
                heap.Enqueue(0, time);
            }
            heap.TryDequeue(out _, out double wanted);
            Assert.Equal((true, wanted), (queue.TryTake(out now, out _), now));
        }
        Assert.False(queue.TryTake(out _, out _));
    }

    [Fact]
    public void Threads_ChangeNothing()
    {
        using var work = new Workspace();
        const string line =
            "network simulate --degrees geometric(4) --nodes 2000 --regenerate --rate 1 --recovery 1 --immune 20% --runs 300 --seed 1 --json --threads ";
        Assert.Equal(work.Run(line + 1).Json.ToJsonString(), work.Run(line + 3).Json.ToJsonString());
    }

    private static ContactNetwork Complete(int nodes) =>
        ContactNetwork.FromEdges(
            Enumerable.Range(0, nodes).SelectMany(first => Enumerable.Range(0, first), (first, second) => ($"{first}", $"{second}"))
        );
}
