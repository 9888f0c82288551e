using Sirkit.Compartments;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Compartments;

/// <summary>Triggers, variables, joint flows and contested stays on whole people: each engine against the exact solution or a closed form.</summary>
public class RandomTriggerTests
{
    private const string Sir = "compartment S = 12, I = 2, R = 0; infected I; I -> R @ I / 2;";
    private const int Runs = 6000;

    private static readonly (string Model, string Name)[] Countable =
    [
        (Sir + "switch shut on I > 3 off I < 2; S -> I @ if(shut, 0.2, 2) * S * I / 14", "S"),
        (Sir + "S -> I @ 2 * S * I / 14; when I >= 4: S -> R moves 0.35 * S", "I"),
        (Sir + "S -> I @ 2 * S * I / 14; when t > 1 and I > 2: I -> R moves 2", "R"),
        ("compartment F = 5, M = 3, P = 0; F + M -> P @ 0.1 * F * M; M -> @ M / 4; P -> F + M @ P / 3", "P"),
        ("compartment A = 7, B = 0; 2 A -> B @ 0.05 * A * A; B -> 2 A @ B / 5; at 1: 2 A -> B moves A / 2", "B"),
        ("compartment I = 8, R = 0, D = 0; I -> R after gamma(mean = 2, shape = 3); I -> D @ 0.05 * I * I; R -> I @ R / 3", "D"),
        ("compartment A = 4, B = 0, C = 0; A -> 2 B @ A; B -> after gamma(mean = 2, shape = 2); 2 B -> C @ 0.1 * B * (B - 1)", "C"),
        ("compartment I = 6, R = 0, V = 0; I -> R after gamma(mean = 2, shape = 2); when R > 1: I -> V moves I / 2", "R"),
    ];

    public static TheoryData<Engine, string, string> Cases()
    {
        TheoryData<Engine, string, string> cases = [];
        foreach (var engine in (Engine[])[Engine.Gillespie, Engine.Dtmc, Engine.Binomial])
            Array.ForEach(Countable, each => cases.Add(engine, each.Model, each.Name));
        return cases;
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Engine_AgreesWithTheExactSolution(Engine engine, string text, string name)
    {
        var model = Models.Of(text);
        var exact = model.SolveExactly(new() { Until = 3, Every = 3 }).Last(name);
        var options = new SimulationOptions { Every = 3, Step = engine == Engine.Gillespie ? null : 0.02 };
        var simulated = model.Simulate(engine, 3, Runs, seed: 1, options).Last(name);
        double bias = engine == Engine.Gillespie ? 0 : 0.03 * exact.Sd;
        Expect.Near(exact.Mean, simulated.Mean, 4 * exact.Sd / Math.Sqrt(Runs) + bias);
        Expect.Relative(exact.Sd, simulated.Sd, 0.06);
    }

    [Fact]
    public void Exact_CountsWhatTriggersMove()
    {
        var exact = Models.Of("compartment X = 1, Y = 0, Z = 3; X -> Y @ X; when Y > 0: Z -> moves 1.5").SolveExactly(new() { Until = 1 });
        Expect.Near(1.5 * (1 - 1 / Math.E), exact.Flow("Z ->")[^1].Mean, 1e-10);
        Expect.Near(3 - 1.5 * (1 - 1 / Math.E), exact.Last("Z").Mean, 1e-10);
    }

    [Fact]
    public void Exact_LongRun_WaitsForATriggerAtTheLastStop()
    {
        var exact = Models
            .Of("compartment S = 1, I = 1, V = 0; infected I; S -> I @ S * I; I -> @ I; when t > 1: S -> V moves S")
            .SolveExactly();
        Expect.Near(1 + (1 - Math.Exp(-2)) / 2, exact.FinalSize!.Mean, 1e-9);
    }

    [Theory]
    [InlineData("variable W = 0 changes @ I", "variable W")]
    [InlineData("when I > t: I -> moves 1", "the time")]
    public void Exact_NamesAnEngineForWhatItCannotHold(string line, string words) =>
        Expect.Refused(
            () => Models.Of($"compartment I = 3; {line}").SolveExactly(new() { Until = 1 }),
            "line 2",
            words,
            "`engine: gillespie`"
        );

    [Fact]
    public void FractionalMultiple_IsForDifferentialEquations()
    {
        var model = Models.Of("compartment A = 4, B = 0; A -> 0.5 B @ A");
        Expect.Near(2 * (1 - 1 / Math.E), model.Run(1).Compartment("B")[^1], 1e-7);
        Expect.Refused(() => model.Simulate(Engine.Gillespie, 1, 1, 1), "line 2", "`engine: ode`");
    }

    [Theory]
    [InlineData(Engine.Gillespie)]
    [InlineData(Engine.Dtmc)]
    [InlineData(Engine.Binomial)]
    public void Variable_DrivesARate_AndFollowsThePeople(Engine engine)
    {
        // The hazard is W = e^t - 1, so the chance of lasting is exp(1 + t - e^t); and c counts the time that one person lasts.
        var model = Models.Of("compartment X = 1; variable W = 0 changes @ 1 + W; variable c = 0 changes @ -X; X -> @ W * X");
        var result = model.Simulate(engine, 1, Runs, seed: 1, new() { Step = engine == Engine.Gillespie ? null : 0.004 });
        static double Lasting(double time) => Math.Exp(1 + time - Math.Exp(time));
        Expect.Near(Lasting(1), result.Last("X").Mean, 2 / Math.Sqrt(Runs));
        Expect.Near(-MathNet.Numerics.Integrate.OnClosedInterval(Lasting, 0, 1), result.Last("c").Mean, 1 / Math.Sqrt(Runs));
        Expect.Near(Math.E - 1, result.Last("W").Mean, engine == Engine.Gillespie ? 1e-5 : 0.01);
    }

    [Theory]
    [InlineData("variable W = 0 changes @ 2; when W > 3: n = t")]
    [InlineData("compartment X = 3; when 2 * t > X: n = t")]
    public void Gillespie_FindsATriggerBetweenEvents(string lines) =>
        Expect.Near(
            1.5,
            Models.Of($"variable n = 0; {lines}").Simulate(Engine.Gillespie, 5, 3, 1, new() { Every = 5 }).Last("n").Mean,
            1e-9
        );

    [Theory]
    [InlineData(Engine.Gillespie)]
    [InlineData(Engine.Binomial)]
    public void Rate_CompetesWithAFixedStay(Engine engine)
    {
        var result = Models.Of("compartment I = 50, R = 0; I -> R after fixed(3); I -> @ I / 5").Simulate(engine, 4, 2000, seed: 1);
        double chance = Math.Exp(-0.6);
        Expect.Near(50 * chance, result.Last("R").Mean, 0.3);
        Expect.Relative(Math.Sqrt(50 * chance * (1 - chance)), result.Last("R").Sd, 0.06);
    }

    [Theory]
    [InlineData(Engine.Step)]
    [InlineData(Engine.Binomial)]
    public void Variable_ThatAStepOvershoots_GetsAWarning(Engine engine)
    {
        var model = Models.Of("compartment I = 5; variable W = 0 changes @ I - 1.8 * W");
        Expect.Says(
            engine == Engine.Step ? model.Run(9, new() { Engine = engine }).Warnings : model.Simulate(engine, 9, 2, 1).Warnings,
            "W rises and falls"
        );
    }

    [Fact]
    public void Cholera_HasItsR0_ItsGrowthRate_AndItsChanceOfAnOutbreak()
    {
        var model = Models.Of(
            "param b = 0.8; compartment S = 1999, I = 1; infected I; variable W = 0 changes @ 10 * I - W / 3; S -> I @ b * S * W / (1e5 + W); I -> @ I / 5"
        );
        var analysis = model.Analyze();
        Expect.Relative(2.4, analysis.R0, 1e-9);
        Expect.Relative(0.16, (analysis.GrowthRate + 0.2) * (analysis.GrowthRate + 1 / 3.0), 1e-9);
        Expect.Relative(1 - 1 / 2.4, analysis.OutbreakProbability, 1e-9);
        Assert.Contains("b", analysis.First!.Formula!.Text, StringComparison.Ordinal);
    }
}
