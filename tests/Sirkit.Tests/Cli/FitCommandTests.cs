using Sirkit.Tests.Support;

namespace Sirkit.Tests.Cli;

public sealed class FitCommandTests : IDisposable
{
    private const string Model = """
        # Two towns.
        index town = a, b
        param size[town] = table("sizes.csv"), cut = 1
        estimate rate[town] = [1,   # the first
            2] in [0.01, 99]   # and the second
        estimate extra[town] = (1 +   # a guess
            1) in [0, 9]
        compartment X[town] = 0
        infected X
        arrive: -> X[p] @ rate[p] * size[p] * schedule(1, 4: cut)
        observe a ~ poisson(new(arrive[a]))
        observe b ~ poisson(new(arrive[b]))
        observe c ~ normal(extra[a] + t * extra[b], 1)
        scenario halved: cut = 0.5
        scenario never: rate = 0
        """;

    private const string Data =
        "date,a,b,c\n2024-05-01,,,1\n2024-05-02,20,100,3\n2024-05-03,30,140,5\n2024-05-04,10,120,7\n2024-05-05,20,120,9\n";

    private readonly Workspace _work = new();

    public FitCommandTests() => (_work["m.epi"], _work["sizes.csv"], _work["d.csv"]) = (Model, "town,size\na,10\nb,20\n", Data);

    [Fact]
    public void Save_KeepsCommentsAndTables_AndRunsAtTheEstimates()
    {
        Directory.CreateDirectory(Path.Combine(_work.Folder, "out"));
        Assert.Equal(0, _work.Run("fit ~/m.epi ~/d.csv --set cut=0.25 --save ~/out/f.epi").Code);
        Assert.All(["# Two towns.", "# the first", "# and the second", "# a guess", "cut = 0.25", "start 2024-05-01"], words =>
            Assert.Contains(words, _work["out/f.epi"], StringComparison.Ordinal)
        );
        var series = _work.Run("run ~/out/f.epi --until 2024-05-06 --json").Json["series"];
        Expect.Relative(4.25 * 20, (double)series["X[a]"]["mean"][5], 1e-5);
        Expect.Relative(4.25 * 120, (double)series["X[b]"]["mean"][5], 1e-5);

        Assert.Equal(0, _work.Run("fit ~/out/f.epi ~/d.csv --save ~/out/g.epi").Code);
        Assert.Equal(_work["out/f.epi"].Split('\n').Length, _work["out/g.epi"].Split('\n').Length);
    }

    [Theory]
    [InlineData("run ~/f.epi --until 4 --engine step --dt 0.5", false)]
    [InlineData("run ~/f.epi --until 4 --engine step", true)]
    [InlineData("run ~/f.epi --until 4", true)]
    [InlineData("analyze ~/f.epi", true)]
    public void SavedFitByStep_WarnsUnderAnyOtherEngine(string line, bool warns)
    {
        _work.Run("fit ~/m.epi ~/d.csv --engine step --dt 0.5 --save ~/f.epi");
        var run = _work.Run(line);
        Assert.Equal((0, warns), (run.Code, run.Error.Contains("was fitted with --engine step --dt 0.5,", StringComparison.Ordinal)));
    }

    [Fact]
    public void ScheduleInAnObservation_IsReadAtTheRow_WithAWarning()
    {
        _work["s.epi"] =
            "estimate late = 0.5 in [0.01, 1]\ncompartment X = 0\nin_: -> X @ 100\nobserve c ~ poisson(schedule(0.2, 14: late) * new(in_))";
        var run = _work.Run("fit ~/s.epi - --json", "time,c\n7,140\n14,140\n21,280");
        Expect.Near(0.3, (double)run.Json["parameters"]["late"]["estimate"], 1e-5);
        Assert.Contains("goes for all 7 before", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Scenarios_ShareTheDraws_AndOneThatChangesThePastIsWarnedOf()
    {
        var json = _work.Run("fit ~/m.epi ~/d.csv --until 2024-05-15 --scenario all --seed 1 --json").Json;
        Expect.Relative(1400, (double)json["cases_to_come"]["estimate"], 0.01);
        Expect.Relative((double)json["cases_to_come"]["upper"] / 2, (double)json["scenarios"]["halved"]["cases_averted"]["upper"], 1e-6);
        Assert.Contains("never changes the fitted past", (string)json["warnings"].AsArray()[^1], StringComparison.Ordinal);
        Assert.DoesNotContain("halved changes", json["warnings"].ToJsonString(), StringComparison.Ordinal);
    }

    [Fact]
    public void FitUntil_HoldsLaterRowsOut_AndScoresThem()
    {
        _work["d.csv"] = Data + "2024-05-06,20,9000,11\n";
        var json = _work.Run("fit ~/m.epi ~/d.csv --fit-until 2024-05-05 --seed 1 --json").Json;
        Expect.Relative(6, (double)json["parameters"]["rate[b]"]["estimate"], 1e-5);
        Assert.Equal((1, 0), ((double)json["score"]["a"]["coverage"], (double)json["score"]["b"]["coverage"]));
        Expect.Relative(8880, (double)json["score"]["b"]["wis"], 0.005);
    }

    [Theory]
    [InlineData("")]
    [InlineData("--method mcmc --draws 500")]
    [InlineData("--engine step")]
    public void OneSeed_GivesOneResultOnAnyThreads_AndEveryChartDraws(string options)
    {
        string command = $"fit ~/m.epi ~/d.csv --until 9 --scenario halved --seed 5 --json {options}";
        Assert.Equal(
            _work.Run(command + " --threads 1").Json.ToJsonString(),
            _work.Run(command + " --threads 3 --report ~/r.html --out ~/t.csv").Json.ToJsonString()
        );
        Assert.DoesNotMatch("NaN|Infinity|∞", _work["r.html"] + _work["t.csv"]);
    }

    [Theory]
    [InlineData("sir ~/d.csv", "no 'observe' line")]
    [InlineData("~/m.epi examples/eyam/parish.csv", "no column 'a'")]
    [InlineData("~/m.epi ~/d.csv --column z=a", "cannot map 'z'")]
    [InlineData("~/m.epi ~/d.csv --until 2", "--fit-until")]
    [InlineData("~/m.epi ~/d.csv --until 1e9", "Lower --until")]
    [InlineData("~/m.epi ~/d.csv --scenario halved", "needs an --until")]
    [InlineData("~/m.epi ~/d.csv --draws 500", "--method mcmc")]
    [InlineData("~/m.epi ~/d.csv --save ~/m.epi", "input")]
    [InlineData("~/m.epi ~/d.csv --set rate[a]=500 --save ~/f.epi", "outside its bounds")]
    [InlineData("examples/eyam/plague.epi examples/eyam/parish.csv --engine step", "--dt 0.5")]
    public void BadUsage_ExitsWithTwo_AndWritesNothing(string arguments, string words)
    {
        var run = _work.Run("fit " + arguments);
        Assert.Equal(2, run.Code);
        Assert.Contains(words, run.Error, StringComparison.Ordinal);
        Assert.Equal(["d.csv", "m.epi", "sizes.csv"], _work.Files);
    }

    public void Dispose() => _work.Dispose();
}
