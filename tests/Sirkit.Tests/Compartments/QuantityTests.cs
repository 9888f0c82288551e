using System.Text.Json.Nodes;
using Sirkit.Compartments;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Compartments;

/// <summary>Variables and outputs in the results of every engine.</summary>
public sealed class QuantityTests : IDisposable
{
    // X is binomial, with 10 trials and the chance exp(-t).
    private const string Decay = "compartment X = 10\ngone: X -> @ X\noutput half = X / 2 - 4\noutput late = t >= 1\n";

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Fact]
    public void Trajectory_HasEachQuantity_AndNoSumOverGroups()
    {
        var run = CompartmentModel.Parse(Decay + "index g = a, b\nparam k[g] = [1, 2]\nvariable W[i in g] = -9 changes @ k[i] * X").Run(2);
        Assert.Equal(["half", "late", "W[a]", "W[b]"], run.QuantityNames);
        Expect.Near(5 * Math.Exp(-2) - 4, run.Quantity("half")[2], 1e-6);
        Expect.Near(-9 + 10 * (1 - Math.Exp(-2)), run.Quantity("W[a]")[2], 1e-6);
        Assert.Equal([0, 1, 1], run.Quantity("late"));
        Expect.Refused(() => run.Quantity("W"), "as in W[a]");
        Expect.Refused(() => run.Quantity("hafl"), "Did you mean 'half'");
    }

    [Fact]
    public void Totals_LeaveVariablesOut_AndTheTableNamesEachKind()
    {
        _work["m.epi"] = "compartment X = 10\nvariable W = 500 changes @ X\noutput twice = 2 * W";
        var run = _work.Run("run ~/m.epi --until 1 --out ~/t.csv");
        Assert.Contains("hold 10.00 in all at the start, and 10.00 at the end", run.Output, StringComparison.Ordinal);
        Assert.All(["0,,variable,W,500", "0,,output,twice,1000"], row => Assert.Contains(row, _work["t.csv"], StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("variable x = -3 changes @ 1", "")]
    [InlineData("output x = t - 3", "")]
    [InlineData("output x = t - 3", "--engine step")]
    [InlineData("output x = t - 3", "--engine gillespie --runs 3")]
    public void ModelWithoutPeople_RunsAndSweeps(string model, string options)
    {
        _work["m.epi"] = $"{model}\nparam k = 1\noutput y = k";
        var json = _work.Run($"run ~/m.epi --until 2 {options} --json --report ~/r.html").Json;
        Expect.Near(-1, (double)json["series"]["x"]["mean"][2], 1e-9);
        Assert.Contains("x is -1.000 and y is 1", (string)json["findings"][0], StringComparison.Ordinal);
        Assert.Contains(
            "y at the end",
            _work.Run($"run ~/m.epi --until 2 {options} --sweep k=1,2 --report ~/s.html").Output,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("run ~/m.epi")]
    [InlineData("run ~/m.epi --engine binomial --runs 20 --seed 1")]
    [InlineData("exact ~/m.epi")]
    public void OutputThatIsNoNumber_IsNullThere_WithAWarning(string command)
    {
        _work["m.epi"] = Decay + "output inverse = 1 / (t - 1)\noutput never = log(-1 - t)";
        var run = _work.Run($"{command} --until 3 --json --report ~/r.html --out ~/a.csv");
        run.Warns("The output inverse is not a finite number", "at t = 1, so");
        Assert.Equal([-1, null, 1, 0.5], run.Json["series"]["inverse"]["mean"].AsArray().Select(value => (double?)value));
        _work["b.csv"] = _work["a.csv"];
        Assert.Equal(3, (int)_work.Run("compare ~/a.csv ~/b.csv --json").Json["series"]["inverse"]["observations"]);
    }

    [Fact]
    public void Exact_GivesTheLawOfAnOutput()
    {
        var half = CompartmentModel.Parse(Decay).SolveExactly(new() { Until = 1 }).Quantity("half")[1];
        double chance = Math.Exp(-1);
        Expect.Near(5 * chance - 4, half.Mean, 1e-10);
        Expect.Near(Math.Sqrt(10 * chance * (1 - chance)) / 2, half.StandardDeviation, 1e-10);
        Assert.Equal((-3.5, -2, -0.5), (half.Quantile(0.025), half.Quantile(0.5), half.Quantile(0.975)));
    }

    [Fact]
    public void Exact_GivesTheLawOfATotal()
    {
        var exact = CompartmentModel.Parse(Decay + "output left = total(gone)").SolveExactly(new() { Until = 1 });
        Expect.Near(10 * (1 - Math.Exp(-1)), exact.Quantity("left")[1].Mean, 1e-10);
        Assert.Equal(6, exact.Quantity("left")[1].Quantile(0.5));
    }

    [Theory]
    [InlineData(Engine.Gillespie)]
    [InlineData(Engine.Binomial)]
    [InlineData(Engine.Dtmc)]
    public void RandomEngines_SummariseAnOutput_AsTheyDoItsCompartment(Engine engine)
    {
        var runs = CompartmentModel.Parse(Decay + "output left = total(gone)").Simulate(engine, until: 2, runs: 1003, seed: 1);
        foreach (var (people, half, left) in runs.Compartment("X").Zip(runs.Quantity("half"), runs.Quantity("left")))
        {
            Expect.Near(people.Mean / 2 - 4, half.Mean, 1e-12);
            Expect.Near(10 - people.Mean, left.Mean, 1e-12);
            Expect.Near(people.StandardDeviation / 2, half.StandardDeviation, 1e-12);
            Assert.All([0.025, 0.5, 0.975], level => Assert.Equal(people.Quantile(level) / 2.0 - 4, half.Quantile(level)));
        }
    }

    [Fact]
    public void SingleRuns_HaveTheirOwnOutputs()
    {
        _work["m.epi"] = Decay;
        _work.Run("run ~/m.epi --until 2 --engine gillespie --runs 11 --seed 1 --paths ~/p.csv").Warns();
        var rows = _work["p.csv"].Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1).Select(row => row.Split(','));
        var values = rows.ToLookup(row => row[4], row => (double)JsonNode.Parse(row[5]));
        Assert.Equal(33, values["half"].Count());
        Assert.Equal(values["X"].Select(people => people / 2 - 4), values["half"]);
    }
}
