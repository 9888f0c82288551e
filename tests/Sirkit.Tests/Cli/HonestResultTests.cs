using System.Text.RegularExpressions;
using MathNet.Numerics.Statistics;
using Sirkit.Compartments;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Cli;

public sealed partial class HonestResultTests : IDisposable
{
    private const string Sir =
        "estimate r0 = 2 in [1, 5], seed = 10 in [1, 1000]\ncompartment S = 1e5 - seed, I = seed, R = 0\ninfected I\n"
        + "caught: S -> I @ r0 / 2 * S * I / 1e5\nI -> R @ I / 2\nobserve y ~ poisson(new(caught))\n";

    private const string Arrivals = "estimate rate = 3 in [0.1, 100]\ncompartment X = 0\narrive: -> X @ rate\n";

    private readonly Workspace _work = new();

    public HonestResultTests() => _work["sir.epi"] = Sir;

    public void Dispose() => _work.Dispose();

    [Fact]
    public void Rt_IsR0TimesTheShareSusceptible_InEveryOutput()
    {
        var json = _work.Run("fit ~/sir.epi - --seed 1 --until 30 --json --out ~/t.csv", Epidemic(20)).Json;
        var susceptible = CompartmentModel.Parse(Sir).Run(30).Compartment("S");
        foreach (var (place, time) in json["time"].AsArray().Index())
        {
            double truth = 2 * susceptible[(int)time] / 1e5;
            Expect.Relative(truth, (double)json["rt"]["median"][place], 0.01);
            Assert.InRange((double)json["rt"]["fitted"][place], (double)json["rt"]["lower"][place], (double)json["rt"]["upper"][place]);
        }
        Assert.Contains("baseline,30,,reproduction_number,rt,", _work["t.csv"], StringComparison.Ordinal);
        string text = _work.Run("fit ~/sir.epi - --seed 1", Epidemic(20)).Output;
        Assert.Contains(
            $"R(t) at the last row fitted, t = 20, is {Prose.Number((double)json["rt"]["median"][19])}",
            text,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("seed = 50 in [40, 1000]", """["seed"]""")]
    [InlineData("seed = 10 in [1, 1000]", "[]")]
    public void Estimate_HeldByAnothersBound_IsMarked(string seed, string holding)
    {
        _work["sir.epi"] = Sir.Replace("seed = 10 in [1, 1000]", seed, StringComparison.Ordinal);
        var json = _work.Run("fit ~/sir.epi - --seed 1 --json", Epidemic(12)).Json;
        Assert.Equal(holding, json["r0"]["set_by_bounds_of"].ToJsonString());
        Assert.Equal(holding, json["parameters"]["r0"]["set_by_bounds_of"].ToJsonString());
        Assert.Equal(holding != "[]", json["unidentified"].AsArray().Any(name => (string)name == "r0"));
    }

    [Theory]
    [InlineData("y ~ poisson(total(arrive))")]
    [InlineData("y = X")]
    public void RunningTotal_IsForecastFromItsLastValue(string observation)
    {
        _work["m.epi"] = $"{Arrivals}observe {observation}";
        var json = _work.Run("fit ~/m.epi - --seed 1 --until 8 --json", "day,y\n1,5\n2,10\n3,15\n4,20\n5,30\n6,90").Json;
        var series = json["series"]["y"];
        Expect.Relative(90 + 2 * (double)json["parameters"]["rate"]["estimate"], (double)series["fitted"][7], 1e-6);
        Assert.InRange((double)series["lower"][6], 90, (double)series["median"][6]);
    }

    [Fact]
    public void StepFit_SaysHowFarASmallerStepMovesIt()
    {
        string Fit(string options) => _work.Run($"fit ~/sir.epi - --seed 1 --engine step {options}", Epidemic(12)).Error;
        double finer = (double)_work.Run("fit ~/sir.epi - --seed 1 --engine step --dt 0.25 --json", Epidemic(12)).Json["r0"]["estimate"];
        Assert.Matches($@"With --dt 0.25, R0 moves from [\d.]+ to {Prose.Number(finer)}", Fit(""));
        Assert.DoesNotContain("depends on its step", Fit("--dt 0.02"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("schedule(1000, 8: 0)", "step", true)]
    [InlineData("min(1000, S)", "step", true)]
    [InlineData("if(S > 2000, 1000, 0)", "binomial --runs 5", true)]
    [InlineData("schedule(1000, 8: 0)", "step --dt 0.05", false)]
    [InlineData("schedule(10, 8: 0)", "step", false)]
    [InlineData("1000 * S / (S + V)", "step", true)]
    [InlineData("0.9 * S * (V + 900) / (S + V)", "step", false)]
    [InlineData("0.5 * S", "step", false)]
    public void FixedDailyNumber_ThatStepsFallShortOf_IsWarnedOf(string rate, string engine, bool isWarned)
    {
        var run = _work.Run($"run - --until 9 --engine {engine}", $"compartment S = 10000, V = 0\nS -> V @ {rate}");
        Assert.Equal((0, isWarned), (run.Code, run.Error.Contains("S -> V on line 2 moves", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("t == 5", "run - --until 9", true)]
    [InlineData("t == 5", "run - --until 9 --engine gillespie --runs 2", true)]
    [InlineData("t == 5", "exact - --until 9", true)]
    [InlineData("min(t, 5) == 5", "run - --until 9", false)]
    [InlineData("t == 5", "run - --until 9 --engine step", false)]
    [InlineData("schedule(0, 5: 1) == 1", "run - --until 9", false)]
    public void TestOfAnInstant_IsWarnedOf_InContinuousTime(string condition, string command, bool isWarned)
    {
        var run = _work.Run(command, $"compartment S = 9, V = 0\nS -> V @ if({condition}, 0.5, 0) * S");
        Assert.Equal((0, isWarned), (run.Code, run.Error.Contains("line 2 tests whether t equals", StringComparison.Ordinal)));
    }

    [Fact]
    public void CasesAverted_HaveTheErrorOfThePairedDifferences()
    {
        _work["m.epi"] = Sir.Replace("1e5", "300", StringComparison.Ordinal) + "scenario same: r0 = 2\nscenario mild: r0 = 1.9";
        const string command = "run ~/m.epi --until 40 --every 40 --engine gillespie --runs 300 --seed 1";
        double[] Cases(string scenario)
        {
            _work.Run($"{command} --scenario {scenario} --paths ~/p.csv");
            var rows = _work["p.csv"].Split('\n').Select(line => line.Split(',')).Where(cells => cells is [_, "40", _, _, "caught", _]);
            return [.. rows.Select(cells => double.Parse(cells[^1], provider: null))];
        }
        double expected = Cases("baseline").Zip(Cases("mild"), (before, after) => before - after).StandardDeviation() / Math.Sqrt(300);
        var scenarios = _work.Run($"{command} --scenario all --json").Json["scenarios"];
        Expect.Relative(expected, (double)scenarios["mild"]["cases_averted_se"], 1e-9);
        Assert.Equal(0, (double)scenarios["same"]["cases_averted_se"]);
    }

    [Fact]
    public void SavedEngine_SurvivesACommentAboveIt_AndNotAnotherFit()
    {
        _work.Run("fit ~/sir.epi - --seed 1 --engine step --save ~/fitted.epi", Epidemic(12));
        _work["fitted.epi"] = "# Mine\n\n" + _work["fitted.epi"];
        _work.Run("run ~/fitted.epi --until 5").Warns("--engine step --dt 1");
        _work.Run("fit ~/fitted.epi - --seed 1 --save ~/again.epi", Epidemic(12));
        Assert.Empty(_work.Run("run ~/again.epi --until 5").Error);
    }

    [Fact]
    public void Strict_EndsAFitThatDidNotConverge_AndWritesNothing()
    {
        const string command = "fit ~/sir.epi - --seed 1 --method mcmc --draws 200 --out ~/t.csv";
        _work.Run(command + " --strict", Epidemic(12)).Says(3, "did not converge");
        Assert.Equal(["sir.epi"], _work.Files);
        _work.Run(command, Epidemic(12)).Warns("did not converge");
        Assert.Equal(0, _work.Run("fit ~/sir.epi - --seed 1 --strict", Epidemic(12)).Code);
    }

    [Fact]
    public void DrawsAndProfiles_AreThoseOfAPoissonRate()
    {
        _work["m.epi"] = Arrivals + "observe y ~ poisson(new(arrive))";
        var run = _work.Run("fit ~/m.epi - --seed 1 --method mcmc --json --save-draws ~/d.csv --save-profiles ~/p.csv", "day,y\n1,8\n2,12");
        double[][] Numbers(string file, int skip) =>
            [
                .. _work[file]
                    .Trim()
                    .Split('\n')
                    .Skip(1)
                    .Select(line => line.Split(',').Skip(skip).Select(cell => double.Parse(cell, provider: null)).ToArray()),
            ];
        Expect.Relative((double)run.Json["parameters"]["rate"]["estimate"], Numbers("d.csv", 2).Average(draw => draw[0]), 1e-9);
        Expect.Relative(21 / 2.0, Numbers("d.csv", 2).Average(draw => draw[0]), 0.02);
        Assert.True(Numbers("p.csv", 1).Length > 20);
        Assert.All(Numbers("p.csv", 1), point => Expect.Near(2 * (20 * Math.Log(10 / point[0]) - 20 + 2 * point[0]), point[2], 1e-5));
    }

    [Theory]
    [InlineData(20)]
    [InlineData(44)]
    [InlineData(60)]
    public void NarrowTerminal_LosesNoColumn_AndSplitsNoNumber(int width)
    {
        const string command = "households fit examples/common-cold/chains.csv --runs 0";
        string[] Numbers(string text) => [.. Number().Matches(text).Select(match => match.Value).Distinct().Order()];
        string wide = _work.Run(command).Output;
        _work.TerminalWidth = width;
        string narrow = Style().Replace(_work.Run(command).Output, "");
        Assert.Equal(Numbers(wide), Numbers(narrow));
        Assert.All(narrow.Split('\n'), line => Assert.InRange(line.Length, 0, width));
    }

    [Fact]
    public void Model_ThatNobodyChose_KeepsItsWarningsToItself()
    {
        var run = _work.Run("households fit examples/common-cold/chains.csv --runs 0 --json");
        Assert.Empty(run.Error);
        Assert.Equal(2, run.Json["models"]["general"]["warnings"].AsArray().Count);
        _work.Run("households fit examples/common-cold/chains.csv --runs 0 --model general,random-household-greenwood").Warns("q3");
    }

    // The model's own expected counts.
    private static string Epidemic(int days) =>
        "day,y"
        + string.Concat(CompartmentModel.Parse(Sir).Run(days).Flow("caught").Index().Skip(1).Select(day => $"\n{day.Index},{day.Item:0}"));

    [GeneratedRegex(@"\d+\.\d+")]
    private static partial Regex Number();

    [GeneratedRegex(@"\e\[[0-9;]*m")]
    private static partial Regex Style();
}
