using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Sirkit.Compartments;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Exact;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Simulation;
using Sirkit.Numerics;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Compartments;

/// <summary>What every engine promises through <see cref="ModelProcess"/>. An engine's name with " scalar" goes one run at a time.</summary>
public class ProcessTests
{
    private const double Horizon = 8;

    private const string Markov = """
        compartment S = 12, I = 3, R = 0
        infected I
        S -> I @ schedule(0.06, 1.5: 0.02, 5: 0.08) * S * I
        I -> R @ 0.3 * I
        at 3: S -> R moves 0.25 * S
        """;

    private const string WithStays = """
        compartment S = 6, I = 3, R = 0
        infected I
        S -> I @ schedule(0.12, 1.5: 0.04) * S * I
        I -> R after gamma(mean = 4, shape = 3)
        at 3: I -> R moves 0.25 * I
        """;

    private static readonly string[] RandomNames =
    [
        .. ModelEngine.All.Where(engine => engine.IsRandom).Select(engine => engine.Name),
        "gillespie scalar",
        "dtmc scalar",
    ];

    private static readonly string[] DeterministicNames =
    [
        .. ModelEngine.All.Where(engine => !engine.IsRandom).Select(engine => engine.Name),
    ];

    public static TheoryData<string> RandomEngines => [.. RandomNames];

    public static TheoryData<string> DeterministicEngines => [.. DeterministicNames];

    public static TheoryData<string> Engines => [.. DeterministicNames, .. RandomNames];

    public static TheoryData<string> EnginesAndExact => [.. DeterministicNames, .. RandomNames, "exact"];

    public static TheoryData<string> EventEngines => ["gillespie", "dtmc", "gillespie scalar", "dtmc scalar"];

    [Fact]
    public void Registry_HasEachMemberOfTheEnumerationOnce()
    {
        Assert.Equal(Enum.GetValues<Engine>().Where(engine => engine != Engine.Exact), ModelEngine.All.Select(engine => engine.Kind));
        static string Names(Func<ModelEngine, bool> has) => string.Join(' ', ModelEngine.All.Where(has).Select(engine => engine.Name));
        Assert.Equal("gillespie binomial dtmc", Names(engine => engine.IsRandom));
        Assert.Equal("rk4 step binomial dtmc", Names(engine => engine.TakesStep));
        Assert.Equal("ode", Names(engine => engine.TakesTolerances));
        Assert.Equal("gillespie dtmc", Names(engine => engine.CountsEvents));
        Assert.Equal("step binomial", Names(engine => engine.DifferenceStep(null) == 1 && engine.DifferenceStep(0.5) == 0.5));
        Expect.Refused(() => ModelEngine.Of((Engine)99), "ode, rk4");
    }

    [Fact]
    public void CommonStep_IsTheShortestThatAnyModelNeeds_AndOnlyForAnUnsetDtmc()
    {
        var slow = CompartmentModel.Parse("param k = 0.1\ncompartment I = 10\nI -> @ k * I");
        var models = new[] { slow.Values, slow.With("k", 1).Values };
        foreach (var engine in ModelEngine.All)
        {
            Assert.Equal(engine.Kind == Engine.Dtmc ? 0.01 : null, engine.CommonStep(models, 5, new(), default));
            Assert.Null(engine.CommonStep(models, 5, new() { Step = 0.001 }, default));
        }
    }

    [Theory]
    [InlineData("ode", 0)]
    [InlineData("step", 0)]
    [InlineData("binomial", 0)]
    [InlineData("rk4", 1e-12)]
    [InlineData("exact", 1e-12)]
    public void AdvancingInPieces_EqualsAdvancingAtOnce(string engine, double within)
    {
        var atOnce = Start(engine, WithStays, copies: 11);
        var inPieces = Start(engine, WithStays, copies: 11);
        atOnce.AdvanceTo(7);
        foreach (double time in (double[])[0, 0.25, 1.5, 2, 3, 3, 4.75, 7])
            inPieces.AdvanceTo(time);
        Assert.True(State(atOnce)[2] > 0);
        for (int copy = 0; copy < atOnce.Copies; copy++)
            AllNear(State(atOnce, copy), State(inPieces, copy), within);
    }

    // A wait that passes a reading is drawn again, so only the law is the same.
    [Theory]
    [MemberData(nameof(EventEngines))]
    public void AdvancingInPieces_FollowsTheExactLaw(string engine)
    {
        var process = Start(engine, WithStays, copies: 3000);
        foreach (double time in (double[])[0.25, 1.5, 2, 3, 4.75, 6])
            process.AdvanceTo(time);
        var options = new ExactOptions
        {
            Until = 6,
            Every = 6,
            Step = engine.StartsWith("dtmc", StringComparison.Ordinal) ? StepOf(engine) : null,
        };
        var exact = CompartmentModel.Parse(WithStays).SolveExactly(options).Compartment("R")[^1];
        Follows(Column(process, 2), people => exact.Probability(people).Value);
    }

    [Theory]
    [MemberData(nameof(RandomEngines))]
    public void Copies_AreTheRunsOfASimulation(string engine)
    {
        // Rates that vary with time and stays of any law are what a run carries beyond its counts.
        string text = engine switch
        {
            "gillespie scalar" => WithStays.Replace("shape = 3", "shape = 1.5").Replace("* S * I", "* S * I * (1 + sin(t))"),
            "dtmc scalar" => WithStays.Replace("* S * I", "* S * I * (1 + sin(t))"),
            _ => WithStays,
        };
        var simulator = new Simulator((RandomEngine)EngineOf(engine), Setup(engine, text), runs: 13);
        double[][][] paths = [.. simulator.Paths([new Measure([2], IsFlow: false)], 13, default)];
        var process = Start(engine, text, copies: 13);
        foreach (var (output, time) in simulator.Times.Index())
        {
            process.AdvanceTo(time);
            Assert.Equal(paths.Select(path => path[0][output]), Column(process, 2));
        }
    }

    [Theory]
    [InlineData("ode", 1e-6)]
    [InlineData("rk4", 1e-12)]
    [InlineData("step", 0)]
    public void Restart_FromAStateThatWasRead_GoesOnAsBefore(string engine, double within)
    {
        // The first is before the campaign and a switch, and the second on the campaign, which must not be run again.
        foreach (double time in (double[])[1, 3])
        {
            var whole = Start(engine, Markov);
            whole.AdvanceTo(time);
            var restarted = Start(engine, Markov, from: new StartingPoint(time, [State(whole)]));
            Assert.Equal(time, restarted.Time);
            Assert.Equal(State(whole), State(restarted));
            whole.AdvanceTo(7);
            restarted.AdvanceTo(7);
            AllNear(State(whole), State(restarted), within);
        }
    }

    [Theory]
    [MemberData(nameof(EnginesAndExact))]
    public void Restart_KeepsToTheModelsClock_AndAddsToTheTotals(string engine)
    {
        const string text = "compartment I = 1, R = 0\nI -> R @ schedule(9, 2: 0.05, 4: 0.1) * I\nat 1: -> I moves 50";
        var process = Start(
            engine,
            text,
            copies: 2000,
            new StartingPoint(
                3,
                [
                    [10, 5, 7, 50],
                ]
            )
        );
        process.AdvanceTo(6);
        double survival = Math.Exp(-0.25);
        double within = RandomNames.Contains(engine) ? 4 * Math.Sqrt(10 * survival * (1 - survival) / 2000) : 1e-6;
        Expect.Near(10 * survival, Column(process, 0).Mean(), within);
        double[] state = State(process);
        AllNear([15, 17, 50], [state[0] + state[1], state[0] + state[2], state[3]], 1e-9);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void Reorder_GivesEachCopyItsAncestorsState(string engine)
    {
        double[][] states = [.. Enumerable.Range(0, 11).Select(copy => new double[] { 3 + copy, 1 + copy % 3, 0, 0, 0, 0 })];
        var process = Start(engine, WithStays, states.Length, new StartingPoint(0, states));
        process.AdvanceTo(2);
        double[][] before = [.. states.Select((_, copy) => State(process, copy))];
        int[] ancestors = [10, 0, 0, 1, 4, 9, 9, 9, 2, 5, 3];
        process.Reorder(ancestors);
        for (int copy = 0; copy < ancestors.Length; copy++)
            Assert.Equal(before[ancestors[copy]], State(process, copy));

        // Each has a population of its own, which it keeps through the campaign.
        process.AdvanceTo(Horizon);
        for (int copy = 0; copy < ancestors.Length; copy++)
            Expect.Near(states[ancestors[copy]].Sum(), State(process, copy)[..3].Sum(), 1e-7);
    }

    [Theory]
    [MemberData(nameof(DeterministicEngines))]
    public void Reorder_CarriesADeterministicCourseOnExactly(string engine)
    {
        double[][] states =
        [
            [6, 3, 0, 0, 0, 0],
            [20, 1, 0, 0, 0, 0],
        ];
        var reordered = Start(engine, WithStays, 2, new StartingPoint(0, states));
        var alone = Start(engine, WithStays, 1, new StartingPoint(0, [states[1]]));
        reordered.AdvanceTo(2);
        alone.AdvanceTo(2);
        reordered.Reorder([1, 1]);
        reordered.AdvanceTo(7);
        alone.AdvanceTo(7);
        Assert.Equal(State(alone), State(reordered, 0));
        Assert.Equal(State(alone), State(reordered, 1));
    }

    [Theory]
    [MemberData(nameof(RandomEngines))]
    public void Reorder_KeepsEachCopysOwnStream(string engine)
    {
        var untouched = Start(engine, WithStays, copies: 21);
        var cloned = Start(engine, WithStays, copies: 21);
        untouched.AdvanceTo(1);
        cloned.AdvanceTo(1);
        cloned.Reorder([.. Enumerable.Repeat(4, 21)]);
        untouched.AdvanceTo(7);
        cloned.AdvanceTo(7);
        Assert.Equal(State(untouched, 4), State(cloned, 4));
        Assert.True(Column(cloned, 2).Distinct().Count() > 2);
    }

    [Theory]
    [InlineData("binomial")]
    [InlineData("gillespie")]
    public void Reorder_CarriesTheTimeLeftInStays(string engine)
    {
        // Whoever is in I at t = 2 leaves by t = 5, and nobody who enters later does.
        var process = Start(engine, "compartment S = 30, I = 0, R = 0\nS -> I @ 0.3 * S\nI -> R after fixed(3)", copies: 9);
        process.AdvanceTo(1);
        double[] byOne = Column(process, 1);
        process.AdvanceTo(2);
        double[] byTwo = Column(process, 1);
        int[] ancestors = [8, 8, 0, 1, 1, 7, 2, 6, 3];
        process.Reorder(ancestors);
        process.AdvanceTo(4);
        Assert.Equal(ancestors.Select(ancestor => byOne[ancestor]), Column(process, 2));
        process.AdvanceTo(5);
        Assert.Equal(ancestors.Select(ancestor => byTwo[ancestor]), Column(process, 2));
    }

    [Theory]
    [MemberData(nameof(EnginesAndExact))]
    public void Campaign_AtAReading_IsRunOnce_AndBeforeIt(string engine)
    {
        const string text = "compartment S = 16, V = 0, X = 1\nX -> @ 0.1 * X\nat 0: S -> V moves S / 2\nat 2: S -> V moves S / 2";
        var process = Start(engine, text, copies: 3);
        double Vaccinated(double time)
        {
            process.AdvanceTo(time);
            process.Reorder(new int[process.Copies]);
            return Math.Round(Column(process, 1).Average(), 9);
        }
        Assert.Equal([8, 8, 8, 12, 12, 12], ((double[])[0, 0, 1.75, 2, 2, 3]).Select(Vaccinated));
    }

    [Theory]
    [MemberData(nameof(RandomEngines))]
    public void BootstrapFilter_MatchesTheForwardAlgorithm(string engine)
    {
        const int people = 20;
        const int particles = 4000;
        int[] seen = [9, 5, 7, 2, 4, 1];
        static double Weight(int count, double left) => count <= left ? Binomial.PMF(0.5, (int)left, count) : 0;

        var process = Start(engine, $"compartment I = {people}\nI -> @ 0.2 * I", particles);
        var random = new RandomStream(3, 0);
        double estimate = 0;
        foreach (var (row, count) in seen.Index())
        {
            process.AdvanceTo(row + 1);
            double[] weights = [.. Column(process, 0).Select(left => Weight(count, left))];
            estimate += Math.Log(weights.Average());
            process.Reorder(Resample(weights, random.NextUniform()));
        }

        // In a day, each person stays with the chance exp(-0.2).
        double[] forward = new double[people + 1];
        forward[people] = 1;
        foreach (int count in seen)
        {
            double[] before = forward;
            double Reaching(int left) =>
                Enumerable.Range(left, people + 1 - left).Sum(had => before[had] * Binomial.PMF(Math.Exp(-0.2), had, left));
            forward = [.. before.Select((_, left) => Reaching(left) * Weight(count, left))];
        }
        Expect.Near(Math.Log(forward.Sum()), estimate, 0.06);
        Expect.Near(forward.Select((chance, left) => chance * left).Sum() / forward.Sum(), Column(process, 0).Mean(), 0.15);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void Misuse_IsRefused(string engine)
    {
        var process = Start(engine, Markov, copies: 3);
        process.AdvanceTo(2);
        Assert.Throws<ArgumentOutOfRangeException>(() => process.AdvanceTo(1));
        Assert.Throws<ArgumentOutOfRangeException>(() => process.AdvanceTo(Horizon + 1));
        Assert.Throws<ArgumentException>(() => process.Reorder([0, 1]));
        Assert.Throws<ArgumentException>(() => process.Reorder([0, 1, 3]));
        Assert.Throws<ArgumentException>(() =>
            Start(
                engine,
                Markov,
                from: new StartingPoint(
                    1,
                    [
                        [12, 3, 0],
                    ]
                )
            )
        );
        Assert.Throws<ArgumentException>(() =>
            Start(
                engine,
                Markov,
                from: new StartingPoint(
                    1,
                    [
                        [-1, 3, 0, 0, 0, 0],
                    ]
                )
            )
        );
        if (EngineOf(engine).IsRandom)
        {
            Assert.Throws<ArgumentException>(() =>
                Start(
                    engine,
                    Markov,
                    from: new StartingPoint(
                        1,
                        [
                            [11.5, 3, 0, 0, 0, 0],
                        ]
                    )
                )
            );
        }
    }

    private static ModelEngine EngineOf(string name) => ModelEngine.All.Single(engine => engine.Name == name.Split(' ')[0]);

    private static double? StepOf(string name) =>
        name.Split(' ')[0] switch
        {
            "dtmc" => 1.0 / 256,
            "step" or "binomial" => 0.25,
            "rk4" => 0.125,
            _ => null,
        };

    private static ProcessSetup Setup(string name, string text) =>
        new(CompartmentModel.Parse(text).Values, Horizon)
        {
            Step = StepOf(name),
            Seed = 5,
            Path = name.EndsWith("scalar", StringComparison.Ordinal) ? CodePath.Scalar : null,
        };

    private static ModelProcess Start(string name, string text, int copies = 1, StartingPoint from = null)
    {
        var setup = Setup(name, text);
        if (name != "exact")
            return EngineOf(name).Start(setup, copies, from);
        var run = new ExactRun(new StateCoding(new JumpSystem(setup.Values, staged: true)), setup, [Horizon], from);
        return new DeterministicProcess([run], copies, setup.Timeline, Horizon, from, default);
    }

    private static double[] State(ModelProcess process, int copy = 0)
    {
        var state = new double[process.Width];
        process.Read(copy, state);
        return state;
    }

    private static double[] Column(ModelProcess process, int slot) =>
        [.. Enumerable.Range(0, process.Copies).Select(copy => State(process, copy)[slot])];

    // Systematic resampling.
    private static int[] Resample(double[] weights, double uniform)
    {
        double spacing = weights.Sum() / weights.Length;
        var ancestors = new int[weights.Length];
        int ancestor = 0;
        double reached = weights[0];
        for (int copy = 0; copy < ancestors.Length; copy++)
        {
            while (reached < (copy + uniform) * spacing)
                reached += weights[++ancestor];
            ancestors[copy] = ancestor;
        }
        return ancestors;
    }

    private static void AllNear(double[] expected, double[] actual, double within)
    {
        Assert.Equal(expected.Length, actual.Length);
        foreach (var (wanted, got) in expected.Zip(actual))
            Expect.Near(wanted, got, within);
    }

    private static void Follows(double[] draws, Func<int, double> probability) =>
        Expect.Follows(
            Enumerable.Range(0, (int)draws.Max() + 1).Select(value => ((double)draws.Count(draw => draw == value), probability(value))),
            draws.Length
        );
}
