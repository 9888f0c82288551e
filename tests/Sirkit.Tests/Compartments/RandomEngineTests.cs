using MathNet.Numerics.Distributions;
using Sirkit.Compartments;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Simulation;
using Sirkit.Ensembles;
using Sirkit.Numerics;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Compartments;

public class RandomEngineTests
{
    private const int Runs = 20_000;

    private const string Sir = """
        compartment S = 18, I = 2, R = 0
        infected I
        S -> I @ 0.04 * S * I
        I -> R @ 0.3 * I
        """;

    private static readonly Dictionary<string, string> Models = new()
    {
        ["sir"] = Sir,
        ["turnover"] = Sir + "\nR -> S @ 0.2 * R\nI -> S @ min(0.1 * I, 0.3) * (I > 1)",
        ["schedule and campaigns"] =
            Sir.Replace("0.04", "schedule(0.08, 1.26: 0.01, 3: 0.05)") + "\nat 2: S -> R moves 0.35 * S\nat 2: S -> I moves 0.15 * S",
        ["seasons"] = Sir.Replace("0.04", "0.04 * (1 + sin(2 * t)) * exp(-t / 9)"),
        ["dying out"] = "compartment S = 3, I = 2\ninfected I\nS -> I @ (1.2 + cos(t)) * S * I / (S + I)\nS -> @ 0.3 * S\nI -> @ 0.6 * I",
        ["stays"] = """
            compartment S = 5, I = 3, R = 0, D = 0
            infected I
            S -> I @ 0.1 * S * I
            I -> R after gamma(mean = 4, shape = 3) share 0.7
            I -> D after gamma(mean = 2, shape = 2) share 0.3
            at 1.5: I -> R moves 0.4 * I
            at 1.5: S -> I moves 0.3 * S
            """,
        ["groups and totals"] = """
            index place = a, b
            compartment S[place] = 3, I[p in place] = (p == a), R = 0
            infected I
            caught: S[p] -> I[p] @ 0.3 * S[p] * sum(q in place, I[q] * if(p == q, 1, 0.3)) / (1 + total(ended))
            S[p] -> S[q] @ 0.2 * S[p]
            ended: I[p] -> R @ 0.3 * I[p]
            """,
    };

    public static TheoryData<string, Engine, bool> Chains { get; } = AllChains();

    [Theory]
    [MemberData(nameof(Chains))]
    public void EventEngines_FollowTheExactDistribution(string name, Engine engine, bool scalar)
    {
        var model = CompartmentModel.Parse(Models[name]);
        double? step = engine == Engine.Dtmc ? 0.05 : null;
        var exact = model.SolveExactly(
            new()
            {
                Until = 6,
                Every = 2,
                Step = step,
            }
        );
        var runs = Simulate(model, engine, 6, new() { Every = 2, Step = step }, scalar ? CodePath.Scalar : null);
        foreach (var output in Outputs.OfCompartments(model.Checked))
            Follows(runs.Compartment(output.Name)[3], exact.Compartment(output.Name)[3].Probability);
        Follows(runs.Compartment("I")[1], exact.Compartment("I")[1].Probability);
        foreach (var (own, known) in Outputs.OfFlows(model.Checked).SelectMany(flow => runs.Flow(flow.Name).Zip(exact.Flow(flow.Name))))
            Expect.Near(known.Mean, own.Mean, 4.5 * own.StandardDeviation / Math.Sqrt(Runs) + 1e-4);
        Expect.Near(exact.Extinction[3], runs.Extinction[3], 4.5 * 0.5 / Math.Sqrt(Runs));
    }

    [Theory]
    [InlineData(Engine.Gillespie)]
    [InlineData(Engine.Dtmc)]
    public void FinalSize_FollowsTheEmbeddedChain(Engine engine)
    {
        var model = CompartmentModel.Parse(Models["schedule and campaigns"].Replace("1.26", "1.25"));
        var options = new SimulationOptions { Every = 100, Step = 0.05 };
        Follows(
            Simulate(model, engine, 300, options).FinalSize,
            model.SolveExactly(new() { Step = engine == Engine.Dtmc ? 0.05 : null }).FinalSize.Probability
        );
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Peak_IsTheHighestPointBetweenOutputsToo(bool scalar)
    {
        // The one susceptible is infected first with the chance 2/(2 + 1), after a time with the mean 1/3.
        var model = CompartmentModel.Parse("compartment S = 1, I = 1\ninfected I\nS -> I @ 2 * S * I\nI -> @ I");
        var runs = Simulate(model, Engine.Gillespie, 50, new() { Every = 50 }, scalar ? CodePath.Scalar : null);
        Expect.Near(2.0 / 3, runs.Peak.Probability(2), 0.012);
        Expect.Near(2.0 / 9, runs.PeakTimes.Ticks.Mean * runs.PeakTimes.Tick, 0.009);
        Assert.Equal(runs.Peak.Probability(1), runs.PeakTimes.ByOutput[0]);
    }

    [Fact]
    public void Gillespie_SeesAPulseBetweenOutputs()
    {
        var model = CompartmentModel.Parse("compartment X = 0\n-> X @ 3000 * exp(-((t - 37.123) / 0.001)^2)");
        Follows(Simulate(model, Engine.Gillespie, 100, new() { Every = 100 }, runs: 3000).Compartment("X")[1], k =>
            Poisson.PMF(3 * Math.Sqrt(Math.PI), (int)k)
        );
    }

    [Theory]
    [InlineData("gamma(mean = 3, shape = 0.7)")]
    [InlineData("lognormal(mean = 3, sd = 2)")]
    [InlineData("[0.2, 0.3, 0.5]")]
    public void Gillespie_TimesEachStayByItsLaw(string law)
    {
        double sdLog = Math.Sqrt(Math.Log(1 + 4.0 / 9)),
            staying = law[0] == 'g' ? 1 - Gamma.CDF(0.7, 0.7 / 3, 2)
            : law[0] == 'l' ? 1 - LogNormal.CDF(Math.Log(3) - sdLog * sdLog / 2, sdLog, 2)
            : 0.5;
        var runs = Simulate(CompartmentModel.Parse($"compartment I = 12\nI -> after {law}"), Engine.Gillespie, 2, new());
        Follows(runs.Compartment("I")[2], k => Binomial.PMF(staying, 12, (int)k));
    }

    [Fact]
    public void Gillespie_TakesExitsThatFallDueTogetherAsOneMoment()
    {
        var model = CompartmentModel.Parse(
            "compartment A = 5, I = 5, J = 0, R = 0\ninfected I, J\nA -> J after fixed(0.1)\nI -> R after fixed(0.1)\nJ -> R after fixed(0.2)"
        );
        var runs = Simulate(model, Engine.Gillespie, 0.3, new() { Every = 0.1 }, runs: 3);
        Assert.Equal([0, 5, 5, 10], runs.Compartment("R").Select(counts => counts.Mean));
        Assert.Equal(5, runs.Peak.Mean);
    }

    [Fact]
    public void Binomial_ReedFrostAsAModel_FollowsTheChainBinomial()
    {
        var model = CompartmentModel.Parse(
            "compartment S = 59, I = 1, R = 0\ninfected I\nS -> I @ -S * I * log(1 - 0.03)\nI -> R after [1]"
        );
        var exact = new Sirkit.Chains.ChainEpidemic(Sirkit.Chains.ChainLaw.ReedFrost(0.03), 59, 1).Solve();
        Follows(Simulate(model, Engine.Binomial, 60, new() { Every = 60 }).FinalSize, exact.FinalSize.Probability);
    }

    [Theory]
    [InlineData(7, 0.4)]
    [InlineData(25, 0.6)]
    [InlineData(22, 0.75)]
    [InlineData(60, 2.5)]
    [InlineData(900, 0.012)]
    [InlineData(3000, 0.7)]
    [InlineData(4e12, 5e-11)]
    [InlineData(4e12, 2e-12)]
    public void Binomial_DrawsExactCounts(double people, double rate)
    {
        var model = CompartmentModel
            .Parse("param n = 1, h = 1\ncompartment S = n, R = 0\nS -> R @ h * S")
            .With("n", people)
            .With("h", rate);
        Follows(Simulate(model, Engine.Binomial, 1, new(), runs: 400_000).Compartment("R")[1], k =>
            Math.Exp(SaddlePoint.LogBinomial(k, (long)people, -LogMath.ExpM1(-rate), Math.Exp(-rate)))
        );
    }

    [Fact]
    public void Binomial_WithIndependentPeople_IsMultinomialAboutTheDifferenceEquations()
    {
        var model = CompartmentModel.Parse(
            """
            compartment A = 40, B = 0, C = 0, D = 0, E = 0, X = 0
            A -> B @ schedule(0.3, 1.3: 0.6) * A
            A -> C @ 0.1 * A * (1 + t)
            A -> D @ 0.05 * A
            B -> D after gamma(mean = 2, shape = 1.5) share 0.4
            B -> E after [0.1, 0.2, 0.3]
            -> X @ 4 * t
            X -> @ 0.2 * X
            """
        );
        var means = model.Run(4.2, new() { Engine = Engine.Step, Step = 0.5 });
        var runs = Simulate(model, Engine.Binomial, 4.2, new() { Step = 0.5 });
        foreach (string name in (string[])["A", "B", "C", "D", "E"])
            Follows(runs.Compartment(name)[^1], k => Binomial.PMF(means.Compartment(name)[^1] / 40, 40, (int)k));
        Follows(runs.Compartment("X")[^1], k => Poisson.PMF(means.Compartment("X")[^1], (int)k));
    }

    [Fact]
    public void Binomial_CampaignTakesFromAStayAtRandom()
    {
        // Ten are due to leave at t = 3 and twenty at t = 4, and the campaign takes twelve of the thirty.
        var model = CompartmentModel.Parse(
            "compartment I = 10, R = 0, V = 0\nI -> R after fixed(3)\nat 1: -> I moves 20\nat 2: I -> V moves 12"
        );
        foreach (var engine in (Engine[])[Engine.Binomial, Engine.Gillespie])
        {
            var runs = Simulate(model, engine, 4, new());
            Follows(runs.Compartment("R")[3], k => k > 10 ? 0 : Hypergeometric.PMF(30, 10, 18, (int)k));
            Assert.Equal((18, 0), (runs.Compartment("R")[4].Mean, runs.Compartment("I")[4].Mean));
        }
    }

    [Theory]
    [InlineData(Engine.Gillespie)]
    [InlineData(Engine.Binomial)]
    [InlineData(Engine.Dtmc)]
    public void Runs_DependOnNeitherVectorWidthNorThreadsNorHowManyThereAre(Engine engine)
    {
        var model = CompartmentModel.Parse(Models["stays"].Replace("S = 5", "S = 150").Replace("0.1 *", "0.004 *"));
        double[] Numbers(CodePath path, int threads)
        {
            var runs = Simulate(model, engine, 30, new() { Threads = threads, Step = engine == Engine.Dtmc ? 0.002 : 1 }, path, runs: 203);
            return
            [
                .. runs.Compartment("I")
                    .Append(runs.Peak)
                    .Append(runs.PeakTimes.Ticks)
                    .SelectMany(counts => new[] { counts.Mean, counts.StandardDeviation }),
            ];
        }
        Assert.Equal(Numbers(CodePath.Lanes, 1), Numbers(CodePath.WideLanes, 3));

        List<double[]> First(int runs, int count) =>
            [
                .. Simulate(model, engine, 30, new() { Step = engine == Engine.Dtmc ? 0.002 : 1 }, runs: runs)
                    .Simulator.Paths([Measure.Infected(model.Checked)], count, default)
                    .Select(path => path[0]),
            ];
        Assert.Equal(First(11, 11), First(900, 500).Take(11));
    }

    [Theory]
    [InlineData("S -> I @ 2", "draws on S, which is empty")]
    [InlineData("S -> I @ S * (1.5 - I)", "negative rate")]
    [InlineData("-> I @ 1 / (S - 3)", "not finite")]
    [InlineData("S -> I @ S * sqrt(I - 5)", "not finite")]
    [InlineData("-> I @ cos(t)", "negative rate")]
    [InlineData("at 2: S -> I moves 4", "which holds 3")]
    public void ImproperFlow_IsAnErrorNamingItsLine(string flow, string words)
    {
        var model = CompartmentModel.Parse($"compartment S = 3, I = 0\n{flow}");
        Action[] engines =
        [
            () => Simulate(model, Engine.Gillespie, 20, new(), runs: 50),
            () => Simulate(model, Engine.Gillespie, 20, new(), CodePath.Scalar, runs: 50),
            () => Simulate(model, Engine.Dtmc, 20, new() { Step = 0.1 }, runs: 50),
            () => Simulate(model, Engine.Binomial, 20, new() { Step = 0.1 }, runs: 50),
        ];
        Assert.All(engines, run => Assert.Matches($"line 2: At t = .*{words}", Assert.Throws<ComputationException>(run).Message));
    }

    [Theory]
    [InlineData(Engine.Gillespie, "X", "100,000,000 events")]
    [InlineData(Engine.Gillespie, "X^2", "100,000,000 events")]
    [InlineData(Engine.Dtmc, "X", "100,000,000 events")]
    [InlineData(Engine.Binomial, "X^2", "explodes")]
    public void Explosion_StopsWithAMessage(Engine engine, string rate, string words)
    {
        var model = CompartmentModel.Parse($"compartment X = 5\n-> X @ {rate}");
        Assert.Contains(words, Assert.Throws<ComputationException>(() => model.Simulate(engine, 100, 10, 1)).Message);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Explosion_ThatOnlyChanceCanStart_StopsAtTheLimit(bool scalar)
    {
        var model = CompartmentModel.Parse("compartment X = 1\n-> X @ X^2 * (X > 2.5) + 0.5\nX -> @ X");
        var options = new SimulationOptions { MostEvents = 5000 };
        Assert.Contains(
            "5,000 events",
            Assert
                .Throws<ComputationException>(() => Simulate(model, Engine.Gillespie, 50, options, scalar ? CodePath.Scalar : null, 50))
                .Message
        );
    }

    [Fact]
    public void Dtmc_RefusesAStepThatSomeStateWouldOverflow_AndNamesOneThatWorks()
    {
        // The start has a rate of 2.04, and the fastest state, S = 6 and I = 14, of 7.56.
        var model = CompartmentModel.Parse(Sir);
        Expect.Refused(() => model.Simulate(Engine.Dtmc, 5, 1, 1, new() { Step = 0.2 }), "7.56", "Use `dt: 0.1` ");
        Assert.Equal(0.01, model.Simulate(Engine.Dtmc, 5, 1, 1).Step);
        var open = CompartmentModel.Parse("compartment X = 0\n-> X @ 4\nX -> @ 0.1 * X");
        Expect.Refused(() => open.Simulate(Engine.Dtmc, 50, 100, 1, new() { Step = 0.2 }), "At t =", "Use `dt: 0.05` ");
        Expect.Near(40, open.Simulate(Engine.Dtmc, 100, 1000, 1, new() { Step = 0.05 }).Compartment("X")[^1].Mean, 0.8);
    }

    [Fact]
    public void Binomial_PeakAtACampaignInsideAStep_HasTheCampaignsTime()
    {
        var peaks = CompartmentModel
            .Parse("compartment A = 9, B = 0\ninfected B\nat 3: A -> B moves A\nB -> @ B")
            .Simulate(Engine.Binomial, 28, 5, 1, new() { Step = 7 })
            .PeakTimes;
        Expect.Near(3, peaks.Ticks.Mean * peaks.Tick, 1e-6);
    }

    [Fact]
    public void Gillespie_RunsASmallEndemicModelForAges_SinceItDiesOut() =>
        Assert.Equal(
            1,
            CompartmentModel
                .Parse("compartment S = 19, I = 1\ninfected I\nS -> I @ S * I / 10\nI -> S @ I")
                .Simulate(Engine.Gillespie, 1e8, 50, 1, new() { Every = 1e8 })
                .Extinction[1]
        );

    [Fact]
    public void Simulate_RoundsAStartThatIsNotWhole_AndSaysSo() =>
        Expect.Says(CompartmentModel.Parse(Sir.Replace("I = 2", "I = 0.4")).Simulate(Engine.Binomial, 5, 1, 1).Warnings, "I from 0.4 to 0");

    [Fact]
    public void Simulate_WithMinorAndHugeOutbreaks_KeepsBothEndsOfTheRangeSharp()
    {
        var model = CompartmentModel.Parse("compartment S = 1e8, I = 1, R = 0\ninfected I\nS -> I @ 2e-8 * S * I\nI -> R after [1]");
        var runs = Simulate(model, Engine.Binomial, 100, new() { Every = 100 }, runs: 4000);
        double[] sizes = [.. runs.Simulator.Paths([new([2], IsFlow: false)], 4000, default).Select(path => path[0][1]).Order()];
        Assert.Equal((long)sizes[719], runs.Compartment("R")[1].Quantile(0.18));
        Expect.Near(sizes[3899], runs.Compartment("R")[1].Quantile(0.975), 64);
    }

    private static TheoryData<string, Engine, bool> AllChains()
    {
        TheoryData<string, Engine, bool> chains = [];
        foreach (
            var (name, engine) in Models.Keys.SelectMany(_ => new[] { Engine.Gillespie, Engine.Dtmc }, (name, engine) => (name, engine))
        )
        {
            chains.Add(name, engine, false);
            if (!CompartmentModel.Parse(Models[name]).Values.Compiled.VariesWithTime)
                chains.Add(name, engine, true);
        }
        return chains;
    }

    private static ModelSimulation Simulate(
        CompartmentModel model,
        Engine engine,
        double until,
        SimulationOptions options,
        CodePath? path = null,
        int runs = Runs
    )
    {
        var setup = new ProcessSetup(model.Values, until)
        {
            Step = options.Step,
            Every = options.Every,
            MostEvents = options.MostEvents,
            Seed = 7,
            Path = path,
        };
        return new Simulator((RandomEngine)ModelEngine.Of(engine), setup, runs).Run(new Ensemble(runs, options.Threads, null, default));
    }

    private static void Follows(CountDistribution runs, Func<long, double?> probability) =>
        Expect.Follows(
            Enumerable.Range(0, (int)runs.Last + 1).Select(k => (runs.Probability(k).Value * runs.Runs.Value, probability(k).Value)),
            runs.Runs.Value
        );
}
