using System.Text.Json.Nodes;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Cli;

/// <summary>Switches in the results of every command.</summary>
public sealed class SwitchCommandTests : IDisposable
{
    // X rises at 4 until it passes 10, and then falls at 2 until it is below 5. The switch is on from 2.5 to 5, and from 6.25 to 8.75.
    private const string Sawtooth = """
        estimate top = 10 in [6, 14]
        compartment X = 0
        switch full on X > top off X < 5
        -> X @ 4 * (1 - full)
        X -> @ 2 * full
        observe x ~ normal(X, 0.1)
        """;

    // The switch is on at t with the chance 1 - exp(-t).
    private const string Death = "compartment X = 1\nX -> @ X\nswitch gone on X < 0.5 off X > 0.5\n";

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Fact]
    public void Run_SaysWhenASwitchWasOn_WhateverTheOutputs()
    {
        _work["m.epi"] = Sawtooth;
        var json = _work.Run("run ~/m.epi --until 8 --every 4 --json --plot ~/p.svg").Json;
        var spells = json["switches"]["full"]["spells"].AsArray().SelectMany(spell => new[] { spell["from"], spell["to"] });
        Assert.Equal([2.5, 5, 6.25, 8], spells.Select(time => Math.Round((double)time, 6)));
        Expect.Near(4.25, (double)json["switches"]["full"]["time_on"], 1e-6);
        Assert.Equal([0, 1, 1], Numbers(json["series"]["full"]["mean"]));
        Assert.Matches(@"full +t = 2\.5 +t = 5 +2\.500\s+full +t = 6\.25 +still on", _work.Run("run ~/m.epi --until 8").Output);
    }

    [Theory]
    [InlineData("ode")]
    [InlineData("rk4")]
    [InlineData("step --dt 0.1")]
    public void Spells_AgreeWithTheSeries(string engine)
    {
        _work["m.epi"] = Sawtooth + "\nswitch early on t < 1.05 off t >= 1.05";
        var json = _work.Run($"run ~/m.epi --until 19.9 --every 0.3 --engine {engine} --set top=10.03 --json").Json;
        foreach (string name in (string[])["full", "early"])
        {
            var spells = json["switches"][name]["spells"].AsArray();
            bool IsOn(double time) => spells.Any(spell => (double)spell["from"] <= time && time < (double)spell["to"]);
            Assert.NotEmpty(spells);
            Assert.Equal(Numbers(json["series"][name]["mean"])[..^1], Numbers(json["time"])[..^1].Select(time => IsOn(time) ? 1.0 : 0));
        }
    }

    [Theory]
    [InlineData("exact ~/m.epi", 1e-9)]
    [InlineData("run ~/m.epi --engine gillespie --runs 20000 --seed 1", 0.012)]
    [InlineData("run ~/m.epi --engine binomial --dt 0.1 --runs 20000 --seed 1", 0.012)]
    [InlineData("run ~/m.epi --engine dtmc --dt 0.005 --runs 20000 --seed 1", 0.012)]
    public void Chain_GivesTheChanceThatASwitchIsOn(string command, double within)
    {
        _work["m.epi"] = Death;
        var json = _work.Run($"{command} --until 2 --every 0.1 --json --report ~/r.html").Json;
        Expect.Near(1 - Math.Exp(-1), (double)json["series"]["gone"]["mean"][10], within);
        Assert.Equal((0, 1), ((double)json["series"]["gone"]["median"][5], (double)json["series"]["gone"]["median"][10]));
        Expect.Near(1 + Math.Exp(-2), (double)json["switches"]["gone"]["time_on"], 0.001 + 2 * within);
    }

    [Theory]
    [InlineData("gillespie")]
    [InlineData("binomial --dt 0.02")]
    public void Chain_GivesTheLawOfAVariable(string engine)
    {
        // W is minus the time lived so far, whose mean is 1 - exp(-t).
        _work["m.epi"] = Death + "variable W = 0 changes @ -X";
        var variable = _work.Run($"run ~/m.epi --engine {engine} --runs 20000 --seed 1 --until 2 --json").Json["series"]["W"];
        Expect.Near(Math.Exp(-2) - 1, (double)variable["mean"][2], 0.03);
        Expect.Near(-Math.Log(2), (double)variable["median"][2], 0.04);
    }

    [Theory]
    [InlineData("run ~/m.epi")]
    [InlineData("run ~/m.epi --engine gillespie --seed 1")]
    [InlineData("exact ~/m.epi")]
    public void EveryEngine_WarnsOfAConditionThatHoldsAtTheStart(string command)
    {
        _work["m.epi"] = "compartment X = 3, Y = 0\nX -> @ X\nwhen X > 1: X -> Y moves 1";
        _work.Run($"{command} --until 1").Warns("already holds at the start");
    }

    [Theory]
    [InlineData("run ~/m.epi --until 20 --scenario all")]
    [InlineData("run ~/m.epi --until 20 --engine gillespie --runs 99 --seed 1")]
    [InlineData("exact ~/m.epi --until 5 --scenario all")]
    public void Merge_KeepsTheSwitches(string command)
    {
        const string outputs = " --json --report ~/r.html";
        _work["m.epi"] = """
            param top = 10
            compartment S = 20, X = 0
            switch full on X > top off X < 5
            S -> X @ S * (1 - full)
            X -> S @ 0.3 * X
            scenario low: top = 7
            """;
        var single = (_work.Run(command + outputs).Json.ToJsonString(), _work["r.html"]);
        _work.Run($"{command} --shard 1/2 --part ~/1.part").Warns();
        _work.Run($"{command} --shard 2/2 --part ~/2.part").Warns();
        Assert.Equal(single, (_work.Run($"merge ~{outputs}").Json.ToJsonString(), _work["r.html"]));
    }

    [Fact]
    public void Fit_ForecastsThroughASwitch()
    {
        _work["m.epi"] = Sawtooth.Replace("top = 10", "top = 9", StringComparison.Ordinal);
        _work["d.csv"] = "time,x\n1,4\n2,8\n3,9\n4,7\n";
        var json = _work.Run("fit ~/m.epi ~/d.csv --until 7 --starts 3 --seed 1 --json --report ~/r.html").Json;
        Expect.Near(10, (double)json["parameters"]["top"]["estimate"], 1e-3);
        Expect.Near(8.5, Numbers(json["series"]["x"]["fitted"])[^1], 1e-2);
    }

    [Fact]
    public void Equilibria_ListTheVariables()
    {
        _work["m.epi"] = """
            compartment S = 99, I = 1
            variable W = 0 changes @ 3 - W
            infected I
            S -> I @ 2 * S * I / 100
            I -> S @ I
            """;
        var json = _work.Run("analyze ~/m.epi --json --out ~/t.csv --report ~/r.html").Json;
        var state = json["equilibria"]["disease_free"]["state"].AsObject();
        Assert.Equal(["S", "I", "W"], state.Select(each => each.Key));
        Expect.Near(3, (double)state["W"], 1e-6);
        Assert.Equal(3, _work["t.csv"].Split('\n').Count(row => row.StartsWith("disease_free", StringComparison.Ordinal)));
    }

    private static double[] Numbers(JsonNode list) => [.. list.AsArray().Select(number => (double)number)];
}
