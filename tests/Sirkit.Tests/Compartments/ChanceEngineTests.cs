using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Sirkit.Compartments;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Simulation;

namespace Sirkit.Tests.Compartments;

/// <summary>Walks and noise in the processes of every engine.</summary>
public class ChanceEngineTests
{
    private const int Many = 20_000;

    private const string Sir = """
        compartment S = 990, I = 10, R = 0
        infected I
        S -> I @ 0.5 * K * S * I / 1000

        """;

    private const string Recovery = "I -> R @ 0.2 * I\n";

    // K is the factor that chance brings.
    private static readonly Dictionary<string, string> Models = new()
    {
        ["plain"] = Sir + Recovery,
        ["gamma"] = Sir + "I -> R after gamma(mean = 5, shape = 3)",
        ["lognormal"] = Sir + "I -> R after lognormal(mean = 5, sd = 2)",
        ["competing"] = Sir + "compartment D = 0\nI -> R after gamma(mean = 5, shape = 2.5)\nI -> D @ 0.05 * I",
        ["campaigns"] = Sir + "I -> R after gamma(mean = 5, shape = 3)\nat 0: S -> I moves 2.5\nat 7.5: I -> R moves 0.4 * I",
        ["schedule"] = Sir + "I -> R @ schedule(0.2, 6.5: 0.4, 20: 0.1) * I",
        ["seasons"] = Sir + Recovery + "R -> S @ 0.05 * (1 + sin(t)) * R",
        ["pulse"] = Sir + Recovery + "S -> R @ 9 * exp(-((t - 10.4) / 0.02)^2) * S",
        ["births"] = Sir + Recovery + "-> S @ 3\nR -> @ 0.1 * R",
        ["threshold"] = Sir + "I -> R @ if(I > 100, 0.25, 0.2) * I",
        ["sliding"] = Sir + "I -> R @ if(I > 100, 0.6, 0.2) * I",
        ["doses"] = Sir + Recovery + "S -> R @ if(S > 0, 40, 0)",
        ["fast"] = Sir + "compartment H = 0\nI -> H @ if(I > 100, 0.25, 0.2) * I\nH -> R @ 1500 * H",
        ["fast sliding"] = Sir + "compartment H = 0\nI -> H @ if(I > 100, 0.6, 0.2) * I\nH -> R @ 1500 * H",
        ["refilled"] = Sir + Recovery + "-> S @ 5\nS -> R @ if(S > 0, 100, 0)",
        ["timed"] = Sir + Recovery + "switch open on t > 5.5 and t < 9 and I > 60 off t > 20\nS -> R @ 0.05 * open * S",
        ["floor"] = Sir + "I -> R @ (0.2 + 0.01 * floor(R / 100) + 0.1 * (mod(t, 7) < 2)) * I",
        ["setting"] = Sir + "variable W = 0.2\nI -> R @ W * I\nwhen R > 50: W = 0.3\nat 20: I = 77.5",
        ["switch"] = Sir + "switch closed on I > 100 off I < 50\nI -> R @ if(closed, 0.7, 0.2) * I",
        ["when"] = Sir + Recovery + "when I > 80: S -> R moves 0.5 * S",
        ["variable"] = Sir + "variable W = -1 changes @ I / 100 - W\nI -> R @ (0.2 + 0.02 * W) * I",
        ["joint"] = Sir + Recovery + "compartment B = 50, H = 0\nI + B -> H @ 0.001 * I * B\nH -> R + B @ 0.3 * H",
        ["total"] = Sir + "healing: I -> R @ (0.2 + total(healing) / 5000) * I",
        ["groups"] = """
            index age = young, old
            param c[age] = [0.6, 0.3]
            compartment S[age] = 500, I[age] = 2, R[age] = 0
            infected I
            S[a] -> I[a] @ c[a] * K * S[a] * sum(b in age, I[b]) / 1000
            I[a] -> R[a] after gamma(mean = 4, shape = 2)
            """,
        ["shares"] = "compartment S = 0.999, I = 1e-7, R = 0\ninfected I\nS -> I @ K * S * I\n" + Recovery,
    };

    public static IEnumerable<object[]> Cases =>
        Models.Keys.SelectMany(name =>
            (object[][])
                [
                    [name, Engine.Ode],
                    [name, Engine.Step],
                ]
        );

    [Theory]
    [MemberData(nameof(Cases))]
    public void WalkOfNoDeviation_GivesThePlainCourse(string name, Engine engine)
    {
        var plain = Parse(Models[name], "1").Run(40, new RunOptions { Engine = engine });
        var model = Parse(Models[name], "exp(walk(sd = 0, every = 7))");
        var process = Start(model, engine, 40, copies: 3);
        double tolerance = engine == Engine.Step ? 1e-9 : ToleranceOf(name);
        var outputs = Outputs.OfCompartments(model.Checked);
        foreach (var (place, time) in plain.Times.Index())
        {
            process.AdvanceTo(time);
            foreach (var output in outputs)
            {
                var expected = plain.Compartment(output.Name);
                double found = output.Slots.Sum(slot => process.Rows[slot, 2]);

                // H empties as fast as the run zigzags, so it lies anywhere between its levels on the two sides.
                double allowed =
                    name == "fast sliding" && output.Name == "H" ? (0.6 - 0.2) * 100 / 1500 : tolerance * (expected.Max() + 1e-3);
                Assert.True(Math.Abs(found - expected[place]) <= allowed, $"{output.Name} at {time}: {found}, not {expected[place]}");
            }
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Run_DoesNotDependOnItsNeighbours(string name, Engine engine)
    {
        var model = Parse(Models[name], "exp(walk(sd = 0.1, every = 2))");
        var crowd = Start(model, engine, 25, copies: 19);
        var alone = Start(model, engine, 25, copies: 1);
        alone.Restart(firstRun: 13, copies: 1, from: null, CancellationToken.None);
        crowd.AdvanceTo(25);
        alone.AdvanceTo(25);
        Assert.Equal(alone.Rows.Column(0, alone.Width), crowd.Rows.Column(13, crowd.Width));
    }

    [Theory]
    [InlineData("fixed(5)", 1)]
    [InlineData("gamma(mean = 5, shape = 3)", 0.25)]
    public void Steps_HoldEveryStay_AndFindThePeak(string stay, double step)
    {
        string text = $"{Sir}compartment H = 1\ninfected H\nI -> R after {stay}\nI -> H @ 0.1 * I\nH -> R @ H / 9";
        var plain = Parse(text, "1")
            .Run(
                40,
                new RunOptions
                {
                    Engine = Engine.Step,
                    Step = step,
                    Every = step,
                }
            );
        var runs = Parse(text, "noise(sd = 0)").Simulate(Engine.Step, 40, runs: 2, seed: 1, new SimulationOptions { Step = step });
        Assert.Equal(plain.Compartment("R")[^1], runs.Amounts.Compartment("R")[^1].Mean, 1e-8);
        Assert.Equal(plain.Infected().Max(), runs.Amounts.Peak.Mean, 1e-8);
        Assert.Equal(plain.Cases.Value + 11, runs.Amounts.FinalSize.Mean, 1e-8);
    }

    [Fact]
    public void Walk_MovesOnceAtEachMultiple_HoweverLate()
    {
        var chances = new Chances(
            new FlowPlan(
                new ProcessSetup(CompartmentModel.Parse("compartment X = 0\n-> X @ exp(walk(sd = 1, every = 1 / 3))").Values, 2e4),
                null
            )
        );
        double time = 0;
        for (int move = 0; move < 60_000; move++)
            time = chances.NextWalk(time);
        Assert.Equal(2e4, time);
    }

    // Half of the runs are above 0 after the first move. The stay takes gillespie one run at a time.
    [Theory]
    [InlineData(Engine.Ode)]
    [InlineData(Engine.Step)]
    [InlineData(Engine.Binomial)]
    [InlineData(Engine.Gillespie)]
    public void TriggersAndRates_SeeAWalkAsItMoves(Engine engine)
    {
        const string text = """
            let w = walk(sd = 1)
            switch high on w > 0 off w < 0
            compartment X = 0, Y = 1
            -> X @ if(w > 0, 10, 0)
            Y -> after lognormal(mean = 5, sd = 2)
            """;
        var model = CompartmentModel.Parse(text);
        var process = Start(model, engine, 2, copies: 4000);
        double Mean(string name) => process.Rows[model.Checked.Compartments.FindIndex(slot => slot.Name == name)][..4000].ToArray().Mean();
        process.AdvanceTo(1);
        Assert.Equal(0.5, Mean("high"), 0.03);
        process.AdvanceTo(2);
        Assert.Equal(5, Mean("X"), 0.3);
    }

    [Fact]
    public void FewInfected_AreFollowedUntilTheyReturn()
    {
        const string text = "compartment I = 1\ninfected I\n-> I @ K * schedule(0, 50: 2) * I\nI -> @ I";
        var process = Start(Parse(text, "exp(walk(sd = 0, every = 100))"), Engine.Ode, 100, copies: 1);
        process.AdvanceTo(100);
        Assert.Equal(1, process.Rows[0, 0], 1e-3);
    }

    [Theory]
    [InlineData(Engine.Ode)]
    [InlineData(Engine.Rk4)]
    [InlineData(Engine.Step)]
    [InlineData(Engine.Binomial)]
    [InlineData(Engine.Gillespie)]
    [InlineData(Engine.Dtmc)]
    public void Walks_HaveTheirLaws(Engine engine)
    {
        const string text = """
            index place = north, south
            compartment X[place] = 3
            X[p] -> @ 0.01 * exp(walk(sd = 0.3, every = 2, keep = 0.5)) * X[p]
            """;
        var model = CompartmentModel.Parse(text);
        var process = Start(model, engine, 6, Many);
        double[] Walk(int group) => process.Rows[model.Checked.Walks[group].Slot][..Many].ToArray();
        process.AdvanceTo(1);
        Assert.All(Walk(0), value => Assert.Equal(0, value));
        process.AdvanceTo(2);
        double[] first = Walk(0);
        AssertLaw(first, value => Normal.CDF(0, 0.3, value));
        process.AdvanceTo(3);
        Assert.Equal(first, Walk(0));
        process.AdvanceTo(6);
        double deviation = 0.3 * Math.Sqrt(1 + 0.25 + 0.0625);
        AssertLaw(Walk(1), value => Normal.CDF(0, deviation, value));
        Assert.Equal(0.25 * 0.3 / deviation, Correlation.Pearson(first, Walk(0)), 0.03);
        Assert.Equal(0, Correlation.Pearson(Walk(0), Walk(1)), 0.03);
    }

    // The arrivals in each unit of time have the mean 5 exp(0.5² k / 2), after k moves.
    [Theory]
    [InlineData(Engine.Ode)]
    [InlineData(Engine.Step)]
    [InlineData(Engine.Binomial)]
    [InlineData(Engine.Gillespie)]
    [InlineData(Engine.Dtmc)]
    public void Walk_DrivesTheRates(Engine engine)
    {
        var process = Start(CompartmentModel.Parse("compartment X = 0\n-> X @ 5 * exp(walk(sd = 0.5))"), engine, 3, Many, StepOf(engine));
        process.AdvanceTo(3);
        Assert.Equal(5 * (1 + Math.Exp(0.125) + Math.Exp(0.25)), process.Rows[0][..Many].ToArray().Mean(), 0.25);
    }

    [Theory]
    [InlineData(0.1, 1)]
    [InlineData(0.5, 0.25)]
    [InlineData(0.9, 1)]
    [InlineData(1, 0.5)]
    [InlineData(3, 0.5)]
    public void Noise_IsAGammaProcess(double sd, double step)
    {
        var model = CompartmentModel.Parse("param s = 1\ncompartment X = 0\n-> X @ noise(sd = s)").With("s", sd);
        var process = Start(model, Engine.Step, 2, Many, step);
        foreach (double time in (double[])[step, 2])
        {
            process.AdvanceTo(time);
            AssertLaw(process.Rows[0][..Many].ToArray(), value => GammaBelow(time / (sd * sd), value / (sd * sd)));
        }
    }

    // Math.NET takes a tiny number as 0, and a small shape has many.
    private static double GammaBelow(double shape, double value) =>
        value > 1e-10 ? Gamma.CDF(shape, 1, value) : Math.Pow(value, shape) / MathNet.Numerics.SpecialFunctions.Gamma(shape + 1);

    private static double? StepOf(Engine engine) => engine == Engine.Dtmc ? 0.002 : null;

    private static double ToleranceOf(string name) =>
        name switch
        {
            "sliding" or "fast sliding" or "refilled" => 3e-3,
            "threshold" or "doses" or "fast" or "switch" or "when" or "timed" or "floor" or "setting" => 1e-4,
            _ => 1e-5,
        };

    private static CompartmentModel Parse(string text, string factor) =>
        CompartmentModel.Parse(text.Replace("K", factor, StringComparison.Ordinal));

    private static RandomProcess Start(CompartmentModel model, Engine engine, double horizon, int copies, double? step = null) =>
        RandomEngine.For(engine, model.Checked)!.Start(new ProcessSetup(model.Values, horizon) { Seed = 1, Step = step }, copies);

    // Kolmogorov's test, at the level 0.001.
    private static void AssertLaw(double[] values, Func<double, double> cumulative)
    {
        double distance = values.Order().Select((value, rank) => Math.Abs(cumulative(value) - (rank + 0.5) / values.Length)).Max();
        Assert.InRange(distance * Math.Sqrt(values.Length), 0, 1.95);
    }
}
