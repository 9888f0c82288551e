using MathNet.Numerics.Distributions;
using Sirkit.Compartments;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Numerics.Ode;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Compartments;

public class EngineTests
{
    private const string EveryOperation =
        "param k = 2\ncompartment X = 1.3, Y = 0.4\nf: X -> Y @ exp(-X / k) + log(1 + Y) * sqrt(X) + abs(Y - X) + sin(t) ^ 2 + cos(Y) + X ^ Y\n"
        + "Y -> X @ min(X, Y) + max(X, 2) + if(X > Y, X * Y, 0) + total(f) * schedule(1, 1: 2)";

    [Theory]
    [InlineData(Engine.Ode)]
    [InlineData(Engine.Rk4)]
    public void Sis_FollowsTheLogisticCurve(Engine engine)
    {
        var run = CompartmentModel.BuiltIn("sis").Run(60, new() { Engine = engine, Every = 0.7 });
        Assert.All(run.Times.Zip(run.Compartment("I")), point =>
            Expect.Relative(600 / (1 + 599 * Math.Exp(-0.3 * point.First)), point.Second, 1e-7)
        );
        Assert.Equal(60, run.Times[^1]);
        Expect.Relative(run.Compartment("I")[9] - run.Compartment("I")[8], run.Flow("infection")[9] - run.Flow("recovery")[9], 1e-10);
    }

    [Fact]
    public void Ode_TurnsImplicit_OnRobertsonsProblem()
    {
        // Against the standard reference values at t = 40.
        var run = CompartmentModel
            .Parse("compartment A = 1, B = 0, C = 0\nA -> B @ 0.04 * A\nB -> A @ 1e4 * B * C\nB -> C @ 3e7 * B ^ 2")
            .Run(4e5, new() { Every = 40 });
        Assert.True(run.WasStiff);
        Expect.Relative(0.7158270687, run.Compartment("A")[1], 1e-7);
        Expect.Relative(9.185534765e-6, run.Compartment("B")[1], 1e-6);
        Expect.Near(1, run.StateAt(10_000)[..3].ToArray().Sum(), 1e-12);
    }

    [Theory]
    [InlineData("dormand-prince", 5, 4)]
    [InlineData("rodas", 4, 3)]
    [InlineData("rk4", 4, 3)]
    public void Method_HasItsOrder_AtTheEndAndInBetween(string name, int order, int curveOrder)
    {
        // X' = -X² (1 + t) has the solution 1/(1 + t + t²/2).
        var system = new FlowSystem(CompartmentModel.Parse("compartment X = 1\nX -> @ X ^ 2 * (1 + t)").Values, staged: true);
        double Error(double length, double share)
        {
            var step = new OdeStep(system.Size);
            step.Start[0] = 1;
            system.Derivative(0, step.Start, step.StartSlope);
            (
                name == "rodas" ? new Rodas(system)
                : name == "rk4" ? new RungeKutta4(system)
                : (OdeMethod)new DormandPrince(system)
            ).Attempt(0, length, step);
            return Math.Abs(step.At(share, 0) - 1 / (1 + share * length * (1 + share * length / 2)));
        }
        Assert.InRange(Math.Log2(Error(0.02, 1) / Error(0.01, 1)), order + 0.7, order + 2.5);
        Assert.InRange(Math.Log2(Error(0.02, 0.3) / Error(0.01, 0.3)), curveOrder + 0.7, curveOrder + 2.5);
    }

    [Fact]
    public void Series_WhoseLastTermsAreZero_IsStillControlled() =>
        Expect.Relative(
            1000 * Math.Exp(-Math.Pow(1.4, 3)),
            CompartmentModel.Parse("compartment S = 1000, age = 0\n-> age @ 1\nS -> @ 3 * S * age * age / 125000").Run(70).Compartment("S")[
                ^1
            ],
            1e-7
        );

    // With k towns in a line, the last has exp(r t) (m t)^(k - 1)/(k - 1)! for as long as nothing saturates.
    [Fact]
    public void Infection_ThatArrivesInTinyAmounts_IsFollowed()
    {
        var towns = Enumerable
            .Range(0, 12)
            .Select(town =>
                $"compartment I{town} = {(town == 0 ? 1 : 0)}\n-> I{town} @ 0.4 * I{town} + {(town == 0 ? "0" : $"1e-4 * I{town - 1}")}"
            );
        Expect.Relative(
            Math.Exp(40) * Math.Pow(0.01, 11) / 39_916_800,
            CompartmentModel.Parse(string.Join('\n', towns)).Run(100).Compartment("I11")[^1],
            1e-6
        );
        Expect.Relative(
            1e-40 * Math.Exp(40),
            CompartmentModel.Parse("compartment I = 1e-40\n-> I @ 0.4 * max(I, 0)").Run(100).Compartment("I")[^1],
            1e-6
        );
    }

    // Writing max(X, 0) for X changes no rate, but keeps the model from Taylor's method.
    [Theory]
    [InlineData("S -> I @ 0.4 * S * X / (S + I + R)\nI -> R @ 0.1 * I\nR -> S @ R / 300\n-> S @ 2 + 0.001 * R")]
    [InlineData("S -> I @ if(t < 30, 4e-4, 5e-5) * S * X\nI -> R after gamma(mean = 6, shape = 40)\nat 50: S -> R moves 0.3 * S")]
    [InlineData("S -> I @ 1e-3 * S * X * I / (1 + I)\nI -> R @ 9 * I / (20 + I) + 1e-3 * I\nR -> S @ 5000 * R")]
    [InlineData("I -> R @ 0.1 * X / (I + 1e-3)")]
    public void TaylorSeries_AgreesWithTheExplicitPair(string flows)
    {
        CompartmentModel Model(string infected) =>
            CompartmentModel.Parse($"compartment S = 990, I = 10, R = 0\ninfected I\nlet X = {infected}\n{flows}");
        Assert.Equal((true, false), (Model("I").Values.Compiled.IsRational, Model("max(I, 0)").Values.Compiled.IsRational));
        var (series, pair) = (
            Model("I").Run(150, new() { RelativeTolerance = 1e-10 }),
            Model("max(I, 0)").Run(150, new() { RelativeTolerance = 1e-11 })
        );
        foreach (string name in (string[])["S", "I", "R"])
        {
            Assert.All(series.Compartment(name).Zip(pair.Compartment(name)), each =>
                Expect.Near(each.Second, each.First, 2e-6 * each.Second + 1e-9)
            );
        }
    }

    [Fact]
    public void CompiledKernel_GivesTheSameBitsAsTheTape()
    {
        CompartmentModel interpreted = CompartmentModel.Parse(EveryOperation),
            compiled = CompartmentModel.Parse(EveryOperation);
        compiled.Values.Compiled.Compile();
        Assert.NotNull(compiled.Values.Compiled.FusedStep);
        Assert.Equal(
            interpreted.Run(0.2, new() { Engine = Engine.Rk4 }).Compartment("X"),
            compiled.Run(0.2, new() { Engine = Engine.Rk4 }).Compartment("X")
        );
        Assert.Equal(
            interpreted.Run(0.2, new() { Every = 0.01 }).Compartment("X"),
            compiled.Run(0.2, new() { Every = 0.01 }).Compartment("X")
        );
    }

    [Fact]
    public void Jacobian_MatchesDifferences()
    {
        var system = new FlowSystem(
            CompartmentModel
                .Parse(
                    EveryOperation
                        + "\ncompartment Z = 1\nX -> Z @ Z * X\nZ -> Y after gamma(2, 3) share 0.3\nZ -> after gamma(1, 2) share 0.7"
                )
                .Values,
            staged: true
        );
        double[] state = [.. Enumerable.Range(0, system.Size).Select(slot => 1.3 / (1 + slot))];
        system.SetPhase(2);
        List<(int Row, int Column, double Value)> entries = [];
        system.Jacobian(0.7, state, entries);
        for (int column = -1; column < system.Size; column++)
        {
            double[] Slope(double shift)
            {
                var slope = new double[system.Size];
                system.Derivative(
                    0.7 + (column < 0 ? shift : 0),
                    [.. state.Select((value, slot) => value + (slot == column ? shift : 0))],
                    slope
                );
                return slope;
            }
            for (int row = 0; row < system.Size; row++)
            {
                Expect.Near(
                    (Slope(1e-6)[row] - Slope(-1e-6)[row]) / 2e-6,
                    entries.Where(entry => (entry.Row, entry.Column) == (row, column)).Sum(entry => entry.Value),
                    1e-7
                );
            }
        }
    }

    [Theory]
    [InlineData(Engine.Ode)]
    [InlineData(Engine.Rk4)]
    [InlineData(Engine.Step)]
    public void EveryEngine_StopsAtSwitchesAndCampaigns(Engine engine)
    {
        var run = CompartmentModel
            .Parse(
                """
                compartment A = 0, B = 0, C = 0, D = 100, E = 0
                -> A @ schedule(1, 2.25: 10, 2.26: 0)
                -> B @ if(3.5 < t / 2 < 3.501, 1000, 0)
                -> C @ abs(t - 5.5) < 0.013
                at 4: D -> E moves 0.5 * D
                at 4: D -> moves 0.1 * D
                at 0: -> E moves 7
                """
            )
            .Run(10, new() { Engine = engine });
        Expect.Near(2.35, run.Compartment("A")[^1], 1e-9);
        Expect.Near(engine == Engine.Step ? 0 : 2, run.Compartment("B")[^1], 1e-8);
        Expect.Near(0.026, run.Compartment("C")[^1], 1e-9);
        Assert.Equal(
            [100, 40, 7, 57],
            new[] { run.Compartment("D")[3], run.Compartment("D")[4], run.Compartment("E")[0], run.Compartment("E")[4] }.Select(people =>
                Math.Round(people, 10)
            )
        );
    }

    [Fact]
    public void Ode_GammaStays_FollowTheirLaws_ThroughACampaign()
    {
        var run = CompartmentModel
            .Parse(
                "compartment I = 100, R = 0, D = 0\nI -> R after gamma(mean = 5, shape = 3) share 0.8\nI -> D after gamma(shape = 2, mean = 9) share 0.2\nat 2: I -> moves I / 2"
            )
            .Run(6);
        Expect.Relative(0.5 * (100 - 80 * Gamma.CDF(3, 0.6, 6) - 20 * Gamma.CDF(2, 2 / 9.0, 6)), run.Compartment("I")[6], 1e-7);
    }

    [Fact]
    public void Step_SharesExitsInProportion_AndCountsStaysByDay()
    {
        var run = CompartmentModel
            .Parse("compartment S = 100, I = 10, R = 0\nS -> I @ 0.3 * S\nS -> R @ 0.1 * S\nI -> R after [0.25, 0.75]\n-> R @ 2")
            .Run(2, new() { Engine = Engine.Step });
        double infected = 75 * (1 - Math.Exp(-0.4));
        Expect.Relative(7.5 + infected, run.Compartment("I")[1], 1e-14);
        Expect.Relative(7.5 + 0.25 * infected, run.Flow("I -> R")[2], 1e-14);
        Expect.Relative(114, run.StateAt(2)[..3].ToArray().Sum(), 1e-14);
    }

    [Theory]
    [InlineData("gamma(mean = 2.5, shape = 0.7)", 1)]
    [InlineData("gamma(mean = 2.5, shape = 12)", 0.25)]
    [InlineData("lognormal(mean = 2.5, sd = 2)", 1)]
    [InlineData("fixed(2.5)", 1)]
    [InlineData("[0.25, 0.25, 0.25, 0.25]", 2)]
    public void Step_KeepsAStaysMean(string stay, double step)
    {
        var run = CompartmentModel
            .Parse($"compartment I = 1\nI -> after {stay}")
            .Run(
                2000,
                new()
                {
                    Engine = Engine.Step,
                    Step = step,
                    Every = step,
                }
            );
        Expect.Relative(2.5, step * run.Compartment("I").Sum(), 1e-9);
    }

    [Fact]
    public void Step_ApproachesTheOde_AsItShrinks()
    {
        var model = CompartmentModel.Parse(File.ReadAllText(Studies.Example("models/lockdown.epi")));
        Expect.Relative(
            model.Run(150).Compartment("R")[^1],
            model.Run(150, new() { Engine = Engine.Step, Step = 0.01 }).Compartment("R")[^1],
            0.01
        );
    }

    [Theory]
    [InlineData(Engine.Ode, "X -> Y @ 4", "At t = 2.5, the flow 'X -> Y' draws on X")]
    [InlineData(Engine.Rk4, "X -> Y @ 4", "draws on X")]
    [InlineData(Engine.Step, "Y -> X @ 4", "At t = 0, the flow 'Y -> X' draws on Y")]
    [InlineData(Engine.Ode, "X -> Y @ schedule(0, 3: -1)", "At t = 3, the flow 'X -> Y' has the negative rate")]
    [InlineData(Engine.Step, "X -> Y @ schedule(0, 3: -1)", "At t = 3, the flow 'X -> Y' has the negative rate")]
    [InlineData(Engine.Ode, "X -> Y @ X / Y", "not finite")]
    [InlineData(Engine.Ode, "-> X @ X ^ 2", "At t = 0.1, the flow")]
    [InlineData(Engine.Step, "at 2: X -> Y moves 11", "would take 11")]
    public void BadFlow_IsNamedWithItsLineAndTime(Engine engine, string flow, string words)
    {
        string message = Assert
            .Throws<ComputationException>(() =>
                CompartmentModel.Parse("compartment X = 10, Y = 0\n" + flow).Run(9, new() { Engine = engine })
            )
            .Message;
        Assert.Contains("line 2", message, StringComparison.Ordinal);
        Assert.Contains(words, message, StringComparison.Ordinal);
    }

    [Fact]
    public void Flow_ThatStopsWhenEmpty_IsNoFault() =>
        Expect.Near(10, CompartmentModel.Parse("compartment X = 10, Y = 0\nX -> Y @ if(X > 0, 4, 0)").Run(9).Compartment("Y")[^1], 1e-6);

    [Fact]
    public void Rk4_WithTooLongAStep_SaysSo() =>
        Expect.Says(
            CompartmentModel
                .BuiltIn("sir")
                .Run(
                    100,
                    new()
                    {
                        Engine = Engine.Rk4,
                        Step = 4,
                        Every = 4,
                    }
                )
                .Warnings,
            "smaller `dt`"
        );

    [Theory]
    [InlineData("infected I")]
    [InlineData("")]
    public void Ode_FollowsAnInfectionThroughADeepTrough(string infected) =>
        Expect.Relative(
            10,
            CompartmentModel.Parse($"compartment I = 10\n{infected}\n-> I @ schedule(0, 200: 2) * I\nI -> @ I").Run(400).Compartment("I")[
                ^1
            ],
            1e-5
        );

    [Fact]
    public void Rk4_NeverOverdraws() =>
        Assert.Throws<ComputationException>(() =>
            CompartmentModel.Parse("compartment X = 10, Y = 0\nX -> Y @ 4.7 * tanh(100 * X)").Run(9, new() { Engine = Engine.Rk4 })
        );

    [Fact]
    public void Rebound_FromAFractionOfAPerson_GetsAWarning() =>
        Expect.Says(
            CompartmentModel
                .Parse("compartment I = 10\ninfected I\nI -> @ I\ncompartment S = 1e6\nS -> I @ schedule(0, 15: 2) * I * S / 1e6")
                .Run(40)
                .Warnings,
            "died out"
        );

    [Theory]
    [InlineData("gamma", 3.0, 0.2)]
    [InlineData("gamma", 3.0, -0.1)]
    [InlineData("lognormal", 2.0, 0.2)]
    public void EquivalentRate_HasTheSameTransform(string law, double second, double r)
    {
        Func<double, double> density =
            law == "gamma" ? x => Gamma.PDF(second, second / 5, x) : LogNormal.WithMeanVariance(5, second * second).Density;
        double rate = new Stay(0, 1, law, [5, second]).EquivalentRate(r);
        Expect.Relative(MathNet.Numerics.Integrate.GaussLegendre(x => density(x) * Math.Exp(-r * x), 0, 100, 256), rate / (rate + r), 1e-9);
    }

    [Fact]
    public void Step_TakesACampaignThatRoundingPutsJustInsideAStep_AsAtItsStart()
    {
        var model = CompartmentModel.Parse(
            "compartment S = 100, I = 0, R = 0\nI -> R after gamma(mean = 2, shape = 4)\nat 3: S -> I moves 20"
        );
        double Left(double step) => model.Run(5, new() { Engine = Engine.Step, Step = step }).Compartment("I")[^1];
        Expect.Near(Left(1.0 / 3), Left(0.33333333), 1e-5);
    }
}
