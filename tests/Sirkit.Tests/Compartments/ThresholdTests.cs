using Sirkit.Compartments;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Compartments;

/// <summary>Conditions and triggers in differential equations, against closed forms.</summary>
public class ThresholdTests
{
    private const string Ball = "variable h = 10 changes @ v; variable v = 0 changes @ -9.8; when h < 0: v = -0.8 * v";

    public static TheoryData<string, string, double> AtTen { get; } =
        new()
        {
            // Sliding, and leaving it.
            { "compartment S = 100, V = 0; S -> V @ if(S > 0, 30, 0)", "V", 100 },
            { "compartment S = 100, V = 0; -> S @ 5; S -> V @ if(S > 0, 30, 0)", "V", 150 },
            { "compartment S = 0, V = 0; -> S @ 2 * t; S -> V @ if(S > 0, 10, 0)", "S", 25 },
            { "compartment I = 1; -> I @ if(I > 10, 0.1, 0.9) * I; I -> @ 0.2 * I", "I", 10 },
            {
                "compartment A = 0, B = 0; -> A @ if(A < 5, 3, 0); A -> B @ if(B < 2, A, 0); B -> @ 0.5 * B; output both = A + B",
                "both",
                7
            },
            { "compartment A = 0, B = 0; -> A @ if(A < 5 and B < 5, 3, 0); -> B @ if(B < 5, 2, 0); A -> @ A / 10; B -> @ B / 10", "A", 5 },
            // One threshold that is written in two ways.
            {
                "compartment H = 0, O = 0; -> H @ if(H < 50, 20, 0); -> O @ if(H / 50 >= 1, 20, 0); H -> @ H / 10",
                "O",
                150 + 150 * Math.Log(0.75)
            },
            // Equality, on an edge that the run stays on.
            { "compartment V = 0; variable stock = 300 changes @ -if(stock > 0, 50, 0); -> V @ if(stock == 0, 0, 50)", "V", 300 },
            { "compartment A = 100, B = 0; -> A @ 5; A -> @ if(A > 0, 25, 0); -> B @ not A", "B", 4 },
            { "compartment S = 100, V = 0; S -> V @ if(S == 0, 0, 30)", "V", 100 },
            {
                "compartment H = 0, O = 0; -> H @ if(H < 50, 20, 0); -> O @ if(H == 50, 20, 0); H -> @ H / 10",
                "O",
                150 + 150 * Math.Log(0.75)
            },
            // A condition that guards a rate.
            { "variable X = 2 changes @ -if(X > 1, sqrt(X - 1) + 0.1, 0.1)", "X", 0.2 - 0.02 * Math.Log(11) },
            {
                "compartment S = 60, R = 40, I = 100, V = 0; I -> R @ I / 10; let n = S + R; S -> V @ if(n > 0, 50 * S / n, 0); R -> V @ if(n > 0, 50 * R / n, 0)",
                "V",
                200 - 100 / Math.E
            },
            { "compartment I = 0, N = 0; -> N @ t > 2; -> I @ t > 4; variable c = 0 changes @ N > 0 and I / N > 0.5", "c", 4 },
            // Windows far shorter than a step.
            { "variable X = 0 changes @ 1; variable c = 0 changes @ mod(X, 2) < 0.001", "c", 0.005 },
            { "variable X = 0 changes @ 1; variable c = 0 changes @ sin(X) > 0.9999", "c", 4 * Math.Acos(0.9999) },
            { "variable X = -1 changes @ 1; variable c = 0 changes @ 1 / X > 0", "c", 9 },
            // Triggers.
            { "compartment A = 1, E = 0, H = 0; A -> E @ A; E -> H @ E; variable n = 1; when H > 0: n = 2 + t", "n", 2 },
            { "variable X = 0 changes @ 1; variable n = 0; when X == 3: n = t", "n", 3 },
            { "variable X = 15 changes @ -1; variable n = 0; when X < t: n = t", "n", 7.5 },
            { "compartment X = 0, Y = 0; -> X @ 3; when X >= 4: X -> Y moves X", "Y", 28 },
            { "compartment X = 0; switch s on X > 3 off X < 1; -> X @ 1; X -> @ 2 * s; variable c = 0 changes @ s", "c", 4 },
            { "compartment X = 0, Y = 0; -> X @ 1; when X > 2: -> Y moves 5; when Y > 4: X = 100", "X", 108 },
            // Stiff, and sliding too.
            {
                "compartment A = 1000, B = 0, V = 0; A -> B @ 1e5 * A; B -> A @ 1e5 * B; A -> V @ if(V < 300, 100, 0); V -> B @ V / 100",
                "V",
                300
            },
        };

    [Theory]
    [MemberData(nameof(AtTen))]
    public void Ode_HasTheClosedForm(string model, string name, double expected) =>
        Expect.Relative(expected, Models.Of(model).Run(10, new() { Every = 10 }).Series(name)[^1], 1e-6);

    [Theory]
    [InlineData(Engine.Rk4, 0.1, 1e-9)]
    [InlineData(Engine.Step, 0.001, 1e-2)]
    public void OtherEngines_AgreeOnASwitch(Engine engine, double step, double within)
    {
        var model = Models.Of("compartment X = 0; switch s on X > 3 off X < 1; -> X @ 1; X -> @ 2 * s; variable c = 0 changes @ s");
        Expect.Near(4, model.Run(10, new() { Engine = engine, Step = step }).Quantity("c")[^1], within);
    }

    [Fact]
    public void Floor_OfTheState_IsFoundAtEachWholeNumber()
    {
        double tenth = Enumerable.Range(1, 10).Sum(k => 1.0 / k);
        Expect.Relative(10 + 11 * (3 - tenth), Models.Of("variable X = 0 changes @ 1 + floor(X)").Run(3).Quantity("X")[^1], 1e-9);
    }

    [Fact]
    public void Sliding_FollowsACurvedSurface()
    {
        const string circle = "let g = if(x^2 + y^2 < 1, 1, -1); variable x = 0.1 changes @ g * x - y; variable y = 0 changes @ g * y + x";
        Expect.Near(Math.Cos(50), Models.Of(circle).Run(50).Quantity("x")[^1], 1e-6);
    }

    [Theory]
    [InlineData(">=", 1)]
    [InlineData(">", 0)]
    public void Reading_AtTheLevelItself_SeesTheConditionAsWritten(string comparison, double expected)
    {
        var run = Models.Of($"variable X = 0 changes @ 1; variable n = 0; when X {comparison} 2: n = 1").Run(3);
        Assert.Equal([0, 0, expected, 1], run.Quantity("n"));
    }

    [Fact]
    public void Ball_Bounces() => Expect.Near(5.5, Models.Of(Ball).Run(3).Quantity("h")[^1], 1e-9);

    [Theory]
    [InlineData(Ball, 3)]
    [InlineData("compartment X = 0; -> X @ 1; when X > 1: X -> moves 1e-7", 3)]
    [InlineData("compartment X = 0; switch s on X > 1 off X < 1; -> X @ 1 - s; X -> @ s * X", 2)]
    [InlineData("compartment X = 0; switch s on X > 1 off X < 0.9999999; -> X @ 1 - s; X -> @ s * X", 2)]
    public void Trigger_WithoutEnd_IsStoppedAtItsLine(string model, int line)
    {
        string message = Assert.Throws<ComputationException>(() => Models.Of(model).Run(20)).Message;
        Assert.Contains($"line {line}:", message, StringComparison.Ordinal);
        Assert.Contains("without end", message, StringComparison.Ordinal);
    }

    [Fact]
    public void Flow_ThatAnotherConditionDoesNotStop_StillMayNotOverdraw()
    {
        var model = Models.Of("compartment S = 100, V = 0; S -> V @ if(V < 500, 30, 0)");
        Assert.Contains("t = 3.33333", Assert.Throws<ComputationException>(() => model.Run(10)).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("output admitted = if(H < 50, 20, 0)", "admitted then shows one side")]
    [InlineData("switch full on H > 50 off H < 9", "line 4 does not hold there")]
    public void WhatIsNotMixed_OnAThreshold_GetsAWarning(string line, string words) =>
        Expect.Says(Models.Of($"compartment H = 0; -> H @ if(H < 50, 20, 0); H -> @ H / 10; {line}").Run(10).Warnings, words);

    [Theory]
    [InlineData("variable W = 0 changes @ I + 0.001 - W; S -> I @ S * W", "Add W to 'infected'")]
    [InlineData("index x = a, b; compartment J[x] = 1; J[x] -> after fixed(4); J[x] -> J[y] @ J[x]", "afresh")]
    [InlineData("compartment E = 1; infected E; at 2: I = I + E, E = 0", "counts as new cases")]
    public void Model_ThatSeldomMeansWhatItSays_GetsAWarning(string lines, string words) =>
        Expect.Says(Models.Of($"compartment S = 9, I = 1; infected I; {lines}").Warnings, words);

    [Fact]
    public void EnginesOfStepsAndOfWholePeople_WarnOfConditionsThatTheyMeetDifferently()
    {
        var queue = Models.Of("compartment A = 100, B = 500; A -> @ if(A > 0, 50, 0); B -> @ if(A <= 0, 10, 0)");
        Expect.Says(queue.Run(9, new() { Engine = Engine.Step, Step = 0.01 }).Warnings, "late or never");
        var wave = Models.Of("compartment I = 5, V = 0; -> I @ 2; I -> @ I / 4; when I > 7: -> V moves 1");
        Expect.Says(wave.Simulate(Engine.Gillespie, 9, 2, 1).Warnings, "line 4 acts each time");
    }

    [Theory]
    [InlineData("variable b = 2; at 10: b = 0.5")]
    [InlineData("variable b = 2; when t > 10: b = 0.5")]
    [InlineData("switch s on t == 10 off t > 1e9; let b = if(s, 0.5, 2)")]
    public void R0_FollowsWhatTimeAloneSets(string lines)
    {
        var periods = Models.Of($"compartment S = 99, I = 1; infected I; S -> I @ b * S * I / 100; I -> @ I; {lines}").Analyze().Periods;
        Assert.Equal([2, 0.5], periods.Take(2).Select(period => Math.Round(period.R0!.Value, 9)));
    }

    [Fact]
    public void Output_ChangesNothingElse()
    {
        const string sir = "compartment S = 990, I = 10; infected I; S -> I @ S * I / 2000; I -> @ I / 4";
        var shown = Models.Of(sir + "; output w = floor(t / 2.5)");
        var steps = new RunOptions { Engine = Engine.Step };
        Assert.Equal(Models.Of(sir).Run(20, steps).Compartment("S"), shown.Run(20, steps).Compartment("S"));
        Assert.Equal(8, shown.Run(20).Quantity("w")[^1]);
        Assert.Single(shown.Analyze().Periods);
    }

    [Fact]
    public void Fit_FindsTheLevelOfASwitch()
    {
        var model = Models.Of(
            "estimate level = 200 in [50, 2000]; estimate cut = 0.5 in [0.05, 0.95]; compartment S = 1e5, I = 10; infected I;"
                + "switch shut on I > level off I < 100; S -> I @ if(shut, cut, 1) * 0.5 * S * I / 1e5; I -> @ 0.2 * I; observe y ~ poisson(I)"
        );
        var truth = model.With("level", 700).With("cut", 0.2).Run(60).Compartment("I");
        var data = new TimeSeries(
            [.. Enumerable.Range(1, 60).Select(day => (double)day)],
            new Dictionary<string, double[]> { ["y"] = [.. truth.Skip(1).Select(people => Math.Round(people))] }
        );
        var fit = model.Fit(data, seed: 1);
        Expect.Relative(700, fit.Parameters["level"].Value, 2e-3);
        Assert.InRange(700, fit.Parameters["level"].Lower, fit.Parameters["level"].Upper);
        Expect.Relative(0.2, fit.Parameters["cut"].Value, 5e-3);
        Expect.Relative(2.5, fit.R0!.Value, 1e-3);
    }
}
