using Sirkit.Compartments;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.OnNetworks;
using Sirkit.Networks;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Networks;

public class ModelOnNetworkTests
{
    private const int Runs = 20_000;
    private const string Start = "compartment S = 6, I = 2, R = 0; infected I;";
    private const string Sir = Start + "S -> I @ 1.2 * S * I / 8; I -> R @ I / 2;";

    public static TheoryData<string> WellMixed =>
        [
            Sir,
            Sir + "R -> S @ R / 3",
            Sir + "S -> R @ 0.1 * S",
            Sir + "S -> I @ 0.05 * S",
            Sir + "S -> R @ if(S > 0, 0.4, 0)",
            Sir + "at 0: S -> R moves 1; at 1: S -> R moves 0.3 * S; at 1: I -> S moves 0.5 * I",
            Sir + "when I > 3: S -> R moves 0.5 * S",
            Sir + "at 1: I = min(I, 1)",
            Sir + "variable W = 0 changes @ I - W; when W > 2: I -> R moves 0.5 * I",
            Start + "S + I -> 2 I @ 0.2 * S * I; I -> S @ I",
            Start + "S -> I @ S * (0.15 * I + 0.04) + 0.02 * S; I -> R @ I / 2",
            Start + "S -> I @ 1.2 * S * I / (S + I + R); I -> R @ I / 4; I -> @ I / 2; R -> @ R",
            Start + "S -> I @ 1.2 * S * I / (S + I); I -> R @ I / 2",
            Start + "S -> I @ schedule(0.02, 1: 0.4, 2: 0, 3: 0.2) * S * I; I -> R @ I * schedule(0.2, 2: 1)",
            Start + "S -> I @ 0.15 * (1 + sin(3 * t)) * S * I; I -> R @ I * t / 4",
            Start + "S -> I @ 4 * exp(-((t - 2) / 0.02)^2) * S * I; I -> R @ I / 9",
            Start + "S -> I @ 0.15 * exp(walk(sd = 0.7)) * S * I; I -> R @ I / 2",
            Start + "S -> I @ if(I > 2, 0.03, 0.3) * S * I; I -> R @ I / 2",
            Start + "switch calm on I > 3 off I < 2; S -> I @ if(calm, 0.01, 0.3) * S * I; I -> R @ I / 2",
            Start + "S -> I @ 0.3 * exp(-total(out)) * S * I; out: I -> R @ I / 2",
            Start
                + "S -> I @ 0.15 * S * I; I -> R after lognormal(mean = 2, sd = 2) share 0.7; I -> S after fixed(1) share 0.3; I -> @ I / 5",
            "compartment S = 6, E = 1, I = 1, R = 0; infected E, I; S -> E @ 0.3 * S * I; E -> I after [0.5, 0.5]; I -> R after gamma(mean = 2, shape = 2.5)",
            "compartment S = 7, A = 0, I = 1, R = 0; infected A, I; let force = 0.3 * (I + A / 4); S -> A @ 0.4 * force * S; S -> I @ 0.6 * force * S; A -> R @ A; I -> R @ I / 2",
            "index g = u, v; param C[g, g] = [[3, 0.2], [1, 0.5]]; compartment S[g] = [2, 5], I[g] = [1, 0], R[g] = 0; infected I;"
                + "let N[a in g] = S[a] + I[a] + R[a] + 0.1; S[a] -> I[a] @ S[a] * sum(b in g, C[a, b] * I[b] / N[b]); I[a] -> R[a] @ I[a] / 2; I[u] -> I[v] @ I[u] / 4",
        ];

    [Theory]
    [MemberData(nameof(WellMixed))]
    public void CompleteGraph_GivesTheWellMixedModel(string text)
    {
        var model = Models.Of(text);
        var options = new SimulationOptions { Network = Complete(8) };
        var mixed = model.Simulate(Engine.Gillespie, 4, Runs, seed: 1);
        var onNetwork = model.Simulate(Engine.Gillespie, 4, Runs, seed: 2, options);
        foreach (string name in (string[])["S", "I", "R"])
        {
            foreach (var (expected, actual) in mixed.Compartment(name).Zip(onNetwork.Compartment(name)))
                Expect.Near(expected.Mean, actual.Mean, 6 * expected.StandardDeviation / Math.Sqrt(Runs));
        }
        Expect.Near(mixed.Peak.Mean, onNetwork.Peak.Mean, 6 * mixed.Peak.StandardDeviation / Math.Sqrt(Runs));
        Expect.Near(mixed.FinalSize.Mean, onNetwork.FinalSize.Mean, 6 * mixed.FinalSize.StandardDeviation / Math.Sqrt(Runs));
    }

    [Fact]
    public void Path_HasTheRisksOfAChainOfRaces()
    {
        // The mean degree is 3/2, so an edge's rate is 0.5 × 3 / 1.5 = 1, and it wins against recovery half of the time.
        var path = ContactNetwork.FromEdges([("a", "b"), ("b", "c"), ("c", "d")]);
        var model = Models.Of("compartment S = 3, I = 1, R = 0; infected I; S -> I @ 0.5 * S * I; I -> R @ I");
        var risks = model
            .Simulate(
                Engine.Gillespie,
                100,
                100_000,
                1,
                new()
                {
                    Network = path,
                    First = ["a"],
                    Every = 100,
                }
            )
            .Risks;
        Assert.All("abcd".Index(), each => Expect.Near(Math.Pow(0.5, each.Index), risks[$"{each.Item}"], 0.005));
    }

    [Fact]
    public void Sir_AgreesWithTheNetworksOwnSimulator()
    {
        var network = DegreeDistribution.Parse("negbin(5, 1)").Generate(300, seed: 1);
        double coefficient = 0.2 * network.Degrees.Mean / 299;
        var model = Models
            .Of("param c = 1; compartment S = 297, I = 3, R = 0; infected I; S -> I @ c * S * I; I -> R @ I / 2")
            .With("c", coefficient);
        var own = network.Simulate(Transmission.InContinuousTime(0.2, 0.5), 4000, 1, new() { Initial = 3, Until = 6 });
        var general = model.Simulate(Engine.Gillespie, 6, 4000, 2, new() { Network = network });
        Expect.Near(own.FinalSize.Mean, general.FinalSize.Mean, 6 * own.FinalSize.StandardDeviation / Math.Sqrt(4000));
        Expect.Near(own.Infected[3].Mean, general.Compartment("I")[3].Mean, 6 * own.Infected[3].StandardDeviation / Math.Sqrt(4000));
        Expect.Near(general.FinalSize.Mean, general.Risks.Values.Sum(), 1e-9);
    }

    [Theory]
    [InlineData("-> I @ 100", 8)]
    [InlineData("at 1: -> I moves 3", 5)]
    [InlineData("at 1: -> I moves 30", 8)]
    public void Imports_InfectPeopleWhoAreThere(string import, int cases)
    {
        var runs = Models
            .Of(Start + "param b = 0; S -> I @ b * S * I;" + import)
            .Simulate(Engine.Gillespie, 2, 50, 1, new() { Network = Complete(8) });
        Assert.Equal((cases, cases, 8 - cases), (runs.FinalSize.Mean, runs.Last("I").Mean, runs.Last("S").Mean));
        Expect.Says(runs.Warnings, "Nobody can join a network");
    }

    [Theory]
    [InlineData("S -> E @ b * S * I; E -> I @ E; U -> J @ b * U * I; J -> @ J")]
    [InlineData("S -> I @ b * S * I; U -> I @ 0 * b * U * I")]
    public void Imports_SpareThoseWhoseInfectionLeadsElsewhere(string flows)
    {
        var model = Models.Of($"param b = 1e-12; compartment S = 4, U = 4, E = 0, I = 0, J = 0; infected E, I, J; -> I @ 100; {flows}");
        var runs = model.Simulate(Engine.Gillespie, 2, 20, 1, new() { Network = Complete(8) });
        Assert.Equal((0, 4), (runs.Last("S").Mean, runs.Last("U").Mean));
    }

    [Theory]
    [InlineData("S -> I @ S * I^2", "I is raised to a power")]
    [InlineData("S -> I @ S * I * I", "I is multiplied by another number of infected")]
    [InlineData("S -> I @ S * S * I", "S is multiplied by itself")]
    [InlineData("S -> I @ S * I / (1 + I)", "divided by something with I")]
    [InlineData("S -> I @ S * (1 - exp(-I))", "I is inside exp()")]
    [InlineData("S -> I @ min(S, I)", "inside min()")]
    [InlineData("S -> I @ I", "I is not multiplied by S")]
    [InlineData("S -> I @ S * (I + R)", "R infects, and is not listed")]
    [InlineData("-> I @ I", "comes from outside")]
    [InlineData("S -> I @ S / 10", "No flow passes")]
    [InlineData("S -> I @ S * I; -> S @ 1", "Births are refused")]
    [InlineData("S -> I @ S * I; at 1: S = 7", "Births are refused")]
    [InlineData("S -> I @ S * I; 2 I -> R @ I", "each node is one person")]
    [InlineData("variable W = 0 changes @ I - W; S -> I @ S * W", "W infects, and is nobody's contact")]
    [InlineData("variable F = 1 changes @ -F; S -> I @ F * S * I", "cannot follow F")]
    public void OtherForms_AreRefusedWithTheReason(string flows, string reason) =>
        Expect.Refused(() => Models.Of(Start + flows).Simulate(Engine.Gillespie, 1, 1, 1, new() { Network = Complete(8) }), reason);

    [Fact]
    public void BirthsAtRateZero_AreNoObstacle() =>
        Assert.Equal(
            2,
            Models
                .Of(Start + "param b = 0; S -> I @ b * S * I; -> S @ b * 8")
                .Simulate(Engine.Gillespie, 1, 5, 1, new() { Network = Complete(8) })
                .FinalSize.Mean
        );

    [Fact]
    public void NegativeRate_StopsTheRun() =>
        Assert.Contains(
            "line 3",
            Assert
                .Throws<ComputationException>(() =>
                    Models
                        .Of(Start + "S -> I @ schedule(0, 1: -1) * S * I")
                        .Simulate(Engine.Gillespie, 2, 1, 1, new() { Network = Complete(8) })
                )
                .Message,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("param N = 100, I0 = 2; compartment S = N - I0, I = I0", "`set: N=8`")]
    [InlineData("param S0 = 100; compartment S = S0, I = 1", "`set: S0=7`")]
    [InlineData("compartment S = 100, I = 1", "`set` can")]
    public void OtherNumberOfPeople_IsRefusedWithItsRemedy(string start, string remedy) =>
        Expect.Refused(
            () => Models.Of(start + "; infected I; S -> I @ S * I").Simulate(Engine.Gillespie, 1, 1, 1, new() { Network = Complete(8) }),
            remedy
        );

    [Theory]
    [InlineData("")]
    [InlineData("when I > 3: S -> R moves 0.5 * S; S -> R @ S * t / 20")]
    public void Copies_AreTheRunsOfASimulation_AndClonesGoOnFromTheirAncestor(string more)
    {
        const int copies = 3000;
        var model = Models.Of(Start + "S -> I @ 0.2 * S * I; I -> R after fixed(2);" + more);
        var network = Complete(8);
        var engine = new NetworkEngine(network, new Placement(model.Values, network, [], null));
        var process = engine.Start(new ProcessSetup(model.Values, 3) { Seed = 1 }, copies);
        double[] Column(int slot) => [.. Enumerable.Range(0, copies).Select(copy => StateOf(process, copy)[slot])];
        process.AdvanceTo(1);
        Expect.Near(
            model.Simulate(Engine.Gillespie, 3, copies, 1, new() { Network = network }).Compartment("S")[1].Mean,
            Column(0).Average(),
            1e-9
        );

        int ancestor = Array.IndexOf(Column(1), 3.0);
        double[] before = StateOf(process, ancestor);
        process.Reorder([.. Enumerable.Repeat(ancestor, copies)]);
        process.AdvanceTo(3);
        Assert.All(Column(2), recovered => Assert.True(recovered >= before[1] + before[2]));
        Assert.All(Column(0).Zip(Column(1), Column(2)), people => Assert.Equal(8, people.First + people.Second + people.Third));
        Assert.True(Column(1).Distinct().Count() > 1);
    }

    private static double[] StateOf(Sirkit.Compartments.Simulation.RandomProcess process, int copy)
    {
        var state = new double[process.Width];
        process.Read(copy, state);
        return state;
    }

    private static ContactNetwork Complete(int nodes) =>
        ContactNetwork.FromEdges(
            Enumerable.Range(0, nodes).SelectMany(first => Enumerable.Range(0, first).Select(second => ($"{first}", $"{second}")))
        );
}
