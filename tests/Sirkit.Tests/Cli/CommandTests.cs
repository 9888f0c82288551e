using System.CommandLine;
using System.Net.Sockets;
using Sirkit.Cli.Commands;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Cli;

public sealed class CommandTests : IDisposable
{
    private const string Cold = "households fit examples/common-cold/chains.csv --model reed-frost";

    private readonly Workspace _work = new();

    public static TheoryData<string> Commands { get; } = [.. Leaves(CommandTree.Create(), "")];

    public void Dispose() => _work.Dispose();

    [Theory]
    [MemberData(nameof(Commands))]
    public void Help_EndsWithAnExampleThatWorks(string command)
    {
        string example = _work.Run($"{command} --help").Output.TrimEnd().Split('\n')[^1].Trim();
        Assert.StartsWith($"sirkit {command}", example.Split(" && ")[^1], StringComparison.Ordinal);
        _work.RunAsShown(example);
    }

    [Fact]
    public void Json_HasTheAgreedShapes()
    {
        var json = _work.Run(Cold + " --json").Json;
        Expect.Near(0.87305, (double)json["models"]["reed-frost"]["parameters"]["q"]["lower"], 1e-5);
        Expect.Near(12.691, (double)json["models"]["reed-frost"]["expected"]["5:1-2-1"], 1e-3);
        Assert.Empty(json["warnings"].AsArray());

        json = _work.Run("chain simulate --population 8 --immune 50% --beta 0.5 --runs 400 --seed 1 --json").Json;
        Assert.Equal((3, 0, 0), ((int)json["susceptible"], (double)json["final_size"]["probabilities"][0], (double)json["time"][0]));
        Expect.Near(
            1.96 * (double)json["final_size"]["sd"] / 20,
            (double)json["final_size"]["mean_upper"] - (double)json["final_size"]["mean"],
            1e-5
        );
    }

    [Theory]
    [InlineData("", "households")]
    [InlineData("househlds fit", "Did you mean households?")]
    [InlineData("households fit", "DATA is missing")]
    [InlineData("households fit nowhere.csv", "no such file")]
    [InlineData("households fit --modle x examples/common-cold/chains.csv", "Did you mean --model?")]
    [InlineData(Cold + " --model reedfrost", "Did you mean reed-frost?")]
    [InlineData(Cold + " --level 95", "--level must be")]
    [InlineData(Cold + " --link log", "needs --covariate")]
    [InlineData(Cold + " --by town", "no column 'town'")]
    [InlineData(Cold + " --plot ~/a.jpg", ".svg or .png")]
    [InlineData(Cold + " --out ~/no/a.csv", "folder does not exist")]
    [InlineData("households timing examples/pairs/intervals.csv", "--design")]
    [InlineData("households simulate --model random-infectiousness --p 0.1 --size 4 --households 9", "--dispersion")]
    [InlineData("chain exact --susceptible 4 --p 1.5", "--p must be")]
    [InlineData("chain exact --susceptible 4 --p NaN", "--p must be")]
    [InlineData("chain exact --susceptible 4 --p 0.1 --q 0.9", "only one")]
    [InlineData("chain exact --susceptible 4 --q 0.9,0.8", "--model general")]
    [InlineData("chain exact --population 9 --immune 0.5 --p 0.1", "percentage")]
    [InlineData("chain exact --population 9 --immune 100% --p 0.1", "cannot hold")]
    [InlineData("chain exact --susceptible 9 --sweep p=0.5,2", "p = 2")]
    [InlineData("chain simulate --susceptible 9 --p 0.1 --runs 0", "--runs must be")]
    [InlineData("run sir", "--until")]
    [InlineData("run seri --until 5", "Did you mean")]
    [InlineData("run sir --until 5 --set bta=1", "Did you mean 'beta'?")]
    [InlineData("run sir --until 5 --set I0=2000", "must start at 0 or more")]
    [InlineData("run sir --until 5 --dt 0.1", "ode chooses its own steps")]
    [InlineData("run sir --until 5 --engine step --every 0.5", "multiple of --dt")]
    [InlineData("run sir --until 5 --runs 10", "add --engine gillespie")]
    [InlineData("run sir --until 1e6 --engine gillespie", "Raise --every")]
    [InlineData("run sir --until 5 --engine dtmc --dt 0.5", "Use --dt")]
    [InlineData("run seaihrd-daily --until 5 --engine dtmc", "gillespie or binomial")]
    [InlineData("run sir --until 5 --engine binomial --sweep beta=0,1e-4 --paths ~/p.csv", "one setting")]
    [InlineData("exact seaihrd", "sirkit run --engine gillespie")]
    [InlineData("exact sis --every 2", "needs --until")]
    [InlineData("run sir --until 1e9", "--every")]
    [InlineData("run sitr --until 5 --scenario none", "untreated")]
    [InlineData("analyze --susceptible-before 10 --susceptible-after 20", "fewer than those before")]
    public void BadUsage_ExitsWithTwo_AndSaysWhy(string command, string words)
    {
        var run = _work.Run(command);
        Assert.Equal((2, ""), (run.Code, run.Output));
        Assert.Contains(words, run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Output_NeverReplacesTheInput()
    {
        _work["data.csv"] = "size,cases\n3,1";
        Assert.Equal(2, _work.Run("households fit ~/data.csv --out ~/./data.csv").Code);
        if (!OperatingSystem.IsWindows())
        {
            File.CreateSymbolicLink(Path.Combine(_work.Folder, "link.csv"), "data.csv");
            Assert.Equal(2, _work.Run("households fit ~/link.csv --out ~/data.csv").Code);
        }
        Assert.Equal("size,cases\n3,1", _work["data.csv"]);
    }

    [Fact]
    public void PipeOrSocket_IsNeverReplaced_ButAnEmptyFileIs()
    {
        _work["empty.csv"] = "";
        Assert.Equal(0, _work.Run("run sir --until 1 --out ~/empty.csv").Code);
        if (OperatingSystem.IsWindows())
            return;
        using var maker = System.Diagnostics.Process.Start("mkfifo", [Path.Combine(_work.Folder, "pipe.csv")]);
        maker.WaitForExit();
        File.CreateSymbolicLink(Path.Combine(_work.Folder, "link.csv"), "pipe.csv");
        using var socket = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        socket.Bind(new UnixDomainSocketEndPoint(Path.Combine(_work.Folder, "s.csv")));
        Assert.All(
            ["--out ~/pipe.csv", "--out ~/link.csv", "--out ~/s.csv", "--sweep beta=0.001,0.002 --shard 1/2 --part ~/pipe.csv"],
            output => Assert.Contains("device, pipe or socket", _work.Run($"run sir --until 1 {output}").Error, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void FailureOrInterruption_LeavesOldFilesAlone()
    {
        _work["old.csv"] = "kept";
        Assert.Equal(2, _work.Run(Cold + " --out ~/old.csv --plot ~/p.svg --chart nothing").Code);
        Assert.Equal(130, _work.Run(Cold + " --out ~/old.csv", cancellationToken: new(canceled: true)).Code);
        Assert.Equal(["old.csv"], _work.Files);
        Assert.Equal("kept", _work["old.csv"]);
    }

    [Fact]
    public void Examples_AreWritten_ButNotOverChangedFiles()
    {
        Assert.Equal(0, _work.Run("examples ~").Code);
        Assert.Equal(File.ReadAllText(Studies.Example("common-cold/chains.csv")), _work["common-cold/chains.csv"]);
        _work["common-cold/chains.csv"] = "mine";
        Assert.Equal((2, "mine"), (_work.Run("examples ~").Code, _work["common-cold/chains.csv"]));
    }

    [Theory]
    [InlineData("chains")]
    [InlineData("people")]
    [InlineData("final-sizes")]
    public void SimulatedStudy_PipesIntoFit(string form)
    {
        string simulate = $"households simulate --p 0.2 --size 3,5 --households 301 --seed 1 --form {form}";
        Assert.Equal(
            _work.Run(simulate + " --json").Json["observed"].ToJsonString(),
            _work.Run("households fit - --model reed-frost --json", _work.Run(simulate).Output).Json["observed"].ToJsonString()
        );
    }

    [Theory]
    [InlineData("chain simulate --population 500 --p 0.0045 --runs 20000")]
    [InlineData("chain simulate --population 5000 --sweep p=2e-4:5e-4:3 --runs 3000")]
    [InlineData("households simulate --p 0.2 --size 4 --households 50 --runs 200")]
    [InlineData("run sitr --until 60 --engine gillespie --runs 300 --scenario all")]
    [InlineData("run regions --until 90 --engine binomial --runs 70")]
    [InlineData("run seaihrd-daily --until 9 --engine gillespie --runs 9")]
    public void ADrawnSeed_IsShown_AndRepeatsTheResultOnAnyThreads(string command)
    {
        var first = _work.Run(command + " --json --threads 1");
        Assert.Equal(first.Output, _work.Run($"{command} --json --threads 3 --seed {first.Json["seed"]}").Output);
    }

    [Fact]
    public void Run_Dtmc_GivesEverySettingTheShortestStep()
    {
        const string model = "param g = 1\ncompartment I = 1\nI -> @ g * I";
        var swept = _work.Run("run - --engine dtmc --until 1 --sweep g=0.1,5 --seed 1 --json", model).Json;
        var alone = _work.Run("run - --engine dtmc --until 1 --set g=0.1 --dt 0.02 --seed 1 --json", model).Json;
        Assert.Equal(0.02, (double)swept["dt"]);
        Assert.Equal(alone["series"].ToJsonString(), swept["sweep"][0]["series"].ToJsonString());
    }

    [Fact]
    public void Run_Paths_AreTheRunsThatWereSummarised()
    {
        var json = _work.Run("run sir --until 20 --engine gillespie --runs 40 --paths ~/p.csv --json").Json;
        var last = _work["p.csv"]
            .Split('\n')
            .Select(line => line.Split(','))
            .Where(cells => cells is [_, "20", _, "compartment", "R", _])
            .ToList();
        Assert.Equal(40, last.Count);
        Expect.Relative((double)json["series"]["R"]["mean"][20], last.Average(cells => int.Parse(cells[5], null)), 1e-14);
    }

    [Fact]
    public void Sweep_ShowsHerdImmunity_AndEachPointIsItsOwnRun()
    {
        var json = _work.Run("chain simulate --population 500 --sweep p=0.002,0.0045 --sweep immune=0:75%:4 --seed 1 --json").Json;
        Assert.Equal(8, json["sweep"].AsArray().Count);
        Assert.Equal(
            (double)_work.Run("chain simulate --susceptible 374 --p 0.0045 --seed 1 --json").Json["final_size"]["mean"],
            (double)json["sweep"][5]["final_size"]["mean"]
        );
        Expect.Says(json["findings"].AsArray().Select(finding => (string)finding), "from immune = 75% on: herd immunity");
    }

    [Fact]
    public void Paths_AreTheRunsThatWereSummarised()
    {
        var json = _work.Run("chain simulate --susceptible 50 --p 0.04 --runs 30 --seed 1 --paths ~/paths.csv --json").Json;
        var sizes = _work["paths.csv"]
            .Split('\n')
            .Select(line => line.Split(','))
            .Where(cells => cells is [_, _, "0", _, _])
            .Select(cells => int.Parse(cells[4], null))
            .ToList();
        Assert.Equal((30, (double)json["final_size"]["mean"]), (sizes.Count, sizes.Average()));
    }

    [Fact]
    public void Scenarios_SideBySide_AreTheirOwnRuns()
    {
        const string run = "run examples/models/ages.epi --until 200 --set p=1/20 --json";
        var (all, one) = (_work.Run(run + " --scenario all").Json, _work.Run(run + " --scenario schools_closed").Json);
        Assert.Equal((double)all["cases"] - (double)one["cases"], (double)all["scenarios"]["schools_closed"]["cases_averted"]);
        Expect.Relative(
            2e5 - 10 - (double)one["series"]["S[65+]"]["mean"][200],
            one["flows"]["infection[65+]"]["mean"].AsArray().Sum(moved => (double)moved),
            1e-12
        );
    }

    private static IEnumerable<string> Leaves(Command command, string path) =>
        command is SirkitCommand ? [path.Trim()] : command.Subcommands.SelectMany(child => Leaves(child, $"{path} {child.Name}"));

    [Fact]
    public void R0FromAFinalSize_CountsOnlyPeople()
    {
        _work["m.epi"] = "compartment S = 99, I = 1\ninfected I\nvariable W = 500 changes @ -W\nS -> I @ 0.01 * S * I\nI -> @ I / 2";
        var json = _work.Run("analyze ~/m.epi --susceptible-before 99 --susceptible-after 20 --json").Json;
        Assert.Equal(Math.Log(99 / 20.0) / 0.8, (double)json["r0_from_final_size"], 1e-9);
    }
}
