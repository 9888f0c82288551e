using System.Text.Json.Nodes;
using Sirkit.Compartments;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Cli;

/// <summary>Runs and analyses of models with walks and noise.</summary>
public sealed class ChanceCommandTests : IDisposable
{
    // In shares of the population, so that rounding would leave nothing.
    private const string Shares = """
        param drift = 0.1, beta = 0.5
        compartment S = 0.999, I = 0.001, R = 0
        infected I
        S -> I @ beta * exp(walk(sd = drift, every = 7)) * S * I
        I -> R @ I / 4
        scenario masks: beta = 0.4
        """;

    private readonly Workspace _work = new() { ["m.epi"] = Shares };

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData("ode")]
    [InlineData("rk4")]
    public void WithoutDrift_SizeAndPeakHaveTheirClosedForms(string engine)
    {
        var json = _work.Run($"run ~/m.epi --until 300 --every 50 --engine {engine} --set drift=0 --runs 5 --json").Json;
        double size = (double)json["final_size"]["median"];
        Assert.Equal(1 - 0.999 * Math.Exp(-2 * size), size, 1e-5);
        Assert.Equal(1 - (1 + Math.Log(2 * 0.999)) / 2, (double)json["peak"]["mean"], 1e-5);
        Assert.Equal(size - 0.001, (double)json["cases"], 1e-9);
        Assert.Null(json["extinction"]);

        var plain = CompartmentModel.Parse(Shares.Replace("walk(sd = drift, every = 7)", "0", StringComparison.Ordinal));
        var course = plain.Run(60, new RunOptions { Every = 0.001 });
        double peakTime = course.Times.Zip(course.Compartment("I")).MaxBy(each => each.Second).First;
        Assert.Equal(peakTime, (double)json["peak_time"]["mean"], 0.02);
    }

    // The log of X is the sum of the walk's values, whose variance at t = 4 is 0.1² × (9 + 4 + 1).
    [Fact]
    public void Simulate_GivesALognormalCourse_AndTheWalk()
    {
        var model = CompartmentModel.Parse("compartment X = 0.01\n-> X @ (1 + walk(sd = 0.1)) * X\nX -> @ X");
        var result = model.Simulate(Engine.Ode, 4, runs: 20_000, seed: 1);
        var end = result.Amounts.Compartment("X")[^1];
        Assert.Equal(0.01 * Math.Exp(0.07), end.Mean, 1e-4);
        Assert.Equal(0.01 * Math.Exp(Math.Sqrt(0.14)), end.Quantile(0.8413), 2e-4);
        Assert.Equal(0.2, result.Quantity("walk")[^1].StandardDeviation, 0.004);
        Assert.Contains("Amounts", Assert.Throws<InputException>(() => result.Compartment("X")).Message, StringComparison.Ordinal);
        Assert.Contains("Simulate", Assert.Throws<InputException>(() => model.Run(4)).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Engine.Ode, Engine.Gillespie)]
    [InlineData(Engine.Step, Engine.Binomial)]
    public void LinearModel_HasTheMeanOfWholePeople(Engine fractions, Engine wholes)
    {
        var model = CompartmentModel.Parse("compartment X = 40\nX -> @ 0.1 * exp(walk(sd = 0.5, every = 2)) * X");
        double expected = model.Simulate(wholes, 10, runs: 10_000, seed: 1).Compartment("X")[^1].Mean;
        Assert.Equal(expected, model.Simulate(fractions, 10, runs: 10_000, seed: 2).Amounts.Compartment("X")[^1].Mean, 0.35);
    }

    [Theory]
    [InlineData("--scenario all")]
    [InlineData("--engine step --sweep drift=0.1,0.2")]
    [InlineData("--engine rk4 --dt 0.5")]
    public void ThreadsAndShards_LeaveNoTrace(string options)
    {
        const string outputs = " --json --out ~/t.csv --report ~/r.html";
        string command = $"run ~/m.epi --until 20 --runs 1103 --seed 1 {options}";
        var single = (_work.Run(command + outputs).Json.ToJsonString(), _work["t.csv"], _work["r.html"]);
        foreach (int shard in (int[])[1, 2, 3])
            _work.Run($"{command} --shard {shard}/3 --part ~/{shard}.part").Says(0);
        var merged = _work.Run($"merge ~/3.part ~/1.part ~/2.part{outputs}").Json;
        Assert.Equal(single, (merged.ToJsonString(), _work["t.csv"], _work["r.html"]));

        _work.Run($"{command} --threads 1 --out ~/t.csv").Says(0);
        Assert.Equal(single.Item2, _work["t.csv"]);
    }

    [Theory]
    [InlineData("ode")]
    [InlineData("step")]
    public void Series_IsFollowedAsInThePlainRun(string engine)
    {
        _work["d.csv"] = "time,d\n0,0.1\n4.5,0.3\n9,0\n";
        JsonNode Course(string factor)
        {
            _work["m.epi"] = $"compartment X = 40\nX -> @ {factor} * series(\"d.csv\", d) * X";
            return _work.Run($"run ~/m.epi --until 9 --engine {engine} --json").Json["series"]["X"]["mean"];
        }
        AssertClose(Course("1"), Course("exp(walk(sd = 0))"));
    }

    [Fact]
    public void Walks_AreNamedApart()
    {
        _work["m.epi"] = """
            index place = north, south
            compartment walk[place] = 1
            walk[p] -> @ exp(walk(sd = 0.1)) * walk[p]
            -> walk[north] @ exp(walk(sd = 0.1))
            """;
        var series = _work.Run("run ~/m.epi --until 2 --runs 9 --json --report ~/r.html").Json["series"].AsObject();
        Assert.Equal(["walk (1)[north]", "walk (1)[south]", "walk (2)"], series.Select(each => each.Key).Skip(3));
    }

    [Theory]
    [InlineData("exp(walk(sd = 0.1))", "walks at 0")]
    [InlineData("noise(sd = 0.1)", "noise at 1")]
    public void Analyze_HoldsChanceAtRest_AndSaysSo(string factor, string words)
    {
        Outcome Analyze(string times)
        {
            _work["m.epi"] = $"""
                compartment S = 99990, I = 10, R = 0
                infected I
                -> S @ 100
                S -> I @ 0.5 * {times} * S * I / 1e5
                I -> R @ I / 4
                S -> @ S / 1000
                I -> @ I / 1000
                R -> @ R / 1000
                """;
            return _work.Run("analyze ~/m.epi --json");
        }
        var plain = Analyze("1").Json;
        var found = Analyze(factor);
        found.Warns(words);
        foreach (string key in (string[])["r0", "growth_rate", "outbreak_probability", "equilibria"])
            AssertClose(plain[key], found.Json[key]);
    }

    [Fact]
    public void WhatAnEngineCannotHold_IsRefused()
    {
        _work.Run("run ~/m.epi --until 9 --rtol 1e-9").Refuses("--rtol", "walks");
        _work["m.epi"] = "compartment X = 1\nX -> @ noise(sd = 0.1) * X";
        _work.Run("run ~/m.epi --until 9").Refuses("noise()", "binomial");
        _work["m.epi"] = "compartment X = 1\nX -> @ walk(sd = 0.1) * X";
        _work.Run("run ~/m.epi --until 9 --seed 1").Says(3, "negative");
    }

    private static void AssertClose(JsonNode expected, JsonNode found)
    {
        if (expected is JsonObject keys)
            Assert.All(keys, each => AssertClose(each.Value, found[each.Key]));
        else if (expected is JsonArray items)
            Assert.All(items.Index(), each => AssertClose(each.Item, found[each.Index]));
        else if (expected is JsonValue value && value.TryGetValue(out double number))
            Assert.Equal(number, (double)found, 1e-6 * Math.Abs(number) + 1e-12);
        else
            Assert.Equal(expected?.ToJsonString(), found?.ToJsonString());
    }
}
