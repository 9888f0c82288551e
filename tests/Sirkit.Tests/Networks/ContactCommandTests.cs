using System.IO.Compression;
using System.Text.Json.Nodes;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Networks;

public sealed class ContactCommandTests : IDisposable
{
    private const string Simulate = "network simulate --edges ~/e.csv --seed 1 --runs 40000 --first A --json ";
    private const string Run = "run ~/m.epi --edges ~/e.csv --seed 1 --runs 40000 --first A --json ";
    private const string Ages = """
        index age = child, adult
        param N[age] = [2, 2], beta = 0.5
        compartment S[a in age] = N[a] - (a == child), I[a in age] = (a == child), R[age] = 0
        infected I
        S[adult] -> I[adult] @ beta * S[adult] * I[child]
        I[a] -> R[a] @ I[a]
        scenario half: beta = beta / 2
        """;

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData("--transmissibility 0.2", 0.488, 0.2)]
    [InlineData("--transmissibility 0.2 --directed", 0.488, 0)]
    [InlineData("--rate 1 --recovery 1", 0.75, 0.5)]
    [InlineData("--rate 1 --recovery 1 --directed", 0.75, 0)]
    public void WeightsAndDirection_GiveEachEdgeItsChance(string how, double second, double third)
    {
        _work["e.csv"] = "source,target,w\nA,B,1\nA,B,2\nC,A,1\nA,D,0\n";
        var run = _work.Run(Simulate + "--weights w " + how);
        run.Warns("its weights are added up");
        AssertRisks(run.Json, 1, second, third, 0);
    }

    [Fact]
    public void EdgesListedBothWays_CountOnce()
    {
        _work["e.csv"] = "A B {'weight': 3}\nB A {'weight': 3}\n";
        var run = _work.Run(Simulate + "--weights weight --rate 1 --recovery 1");
        run.Warns("counts once");
        AssertRisks(run.Json, 1, 0.75);
    }

    // B meets C as A infects them, and meets D two steps later. A meets E three steps after the start.
    [Theory]
    [InlineData("--transmissibility 1", 1, 0, 1, 1)]
    [InlineData("--transmissibility 1 --illness 2", 1, 0, 1, 0)]
    [InlineData("--transmissibility 1 --illness 1.9", 1, 0, 0, 0)]
    [InlineData("--transmissibility 1 --illness 4 --repeat 4", 1, 1, 1, 1)]
    [InlineData("--transmissibility 0.5", 0.5, 0, 0.25, 0.5)]
    [InlineData("--transmissibility 0.5 --weights 4", 0.75, 0, 0.375, 0.5)]
    [InlineData("--transmissibility 0.5 --repeat 4 --until 7.5", 0.75, 0.25, 0.5, 0.75)]
    [InlineData("--rate 0.5 --recovery 0.1 --contact-length 2", 0.6321, 0, 0.3271, 0.4683)]
    public void TimedContacts_InfectInTheirOrder(string how, double b, double c, double d, double e)
    {
        _work["e.csv"] = "102 B D 1\n100 A B 2\n100 B C 1\n103 E A 1\n";
        AssertRisks(_work.Run(Simulate + "--times 1 " + how).Json, 1, b, c, d, e);
    }

    [Fact]
    public void CasesWhoNeverRecover_StayIllToTheLastContact()
    {
        _work["e.csv"] = "time,i,j\n0,A,B\n5,C,D\n";
        var json = _work.Run(Simulate + "--times time --transmissibility 1").Json;
        Assert.Equal(
            (1, 2, 0),
            (
                (int)json["series"]["I"]["mean"][0],
                (int)json["series"]["I"]["mean"].AsArray()[^1],
                (int)json["series"]["R"]["mean"].AsArray()[^1]
            )
        );
    }

    [Theory]
    [InlineData("0", "43200", "--time-unit seconds")]
    [InlineData("2024-03-01 08:00", "2024-03-01 20:00", "")]
    [InlineData("08:00:00", "20:00:00", "")]
    [InlineData("8:00 AM", "8:00 PM", "")]
    [InlineData("2025-10-26T02:40:00+02:00", "2025-10-26T07:40:00-05:00", "")]
    [InlineData("1,25", "1,75", "")]
    public void Times_AreReadInTheirUnit(string first, string second, string unit)
    {
        _work["e.csv"] = $"when;source;target\n{first};A;B\n{second};B;C\n";
        _work.Run(Simulate + $"--times when --transmissibility 1 --tree ~/t.csv --tree-count 1 {unit}").Says(0);
        Assert.Equal(["1,1,A,0,,,0,,1", "1,2,B,0,1,A,1,0,1", "1,3,C,0.5,2,B,2,0.5,0"], Lines("t.csv")[1..]);
    }

    [Theory]
    [InlineData("A,B,1\nB,C,-2", "--weights x", "line 3: The weight '-2' is negative")]
    [InlineData("A,B,1\nB,C,", "--weights x", "line 3: The weight is missing")]
    [InlineData("A,B,1\nB,C,lots", "--weights x", "line 3: 'lots' is not a number")]
    [InlineData("A,B,1\nB,C,noon", "--times x", "line 3: 'noon' is not a number")]
    [InlineData("A,B,2024-01-01\nB,C,2024-13-45", "--times x", "line 3: '2024-13-45' is not a date")]
    [InlineData("A,B,2024-01-01\nB,C,7", "--times x", "line 3: The time '7' is a plain number")]
    [InlineData("A,B,1\nB,C,7", "--times x --repeat 6", "--repeat must be longer")]
    [InlineData("A,B,1\nB,C,7", "--times x --repeat 7", "a run would have no end")]
    [InlineData("A,B,2024-01-01 09:00Z\nB,C,2024-01-01 10:00", "--times x", "line 3: Some times have a time zone")]
    [InlineData("A,B,1\nB,C,7", "--repeat 7", "need --times")]
    [InlineData("A,B,1\nB,C,7", "--weights y", "no one column 'y'")]
    [InlineData("A,B,1\nB,C,7", "--weights source", "a column of their own")]
    public void BadContacts_AreRefused(string rows, string how, string message)
    {
        _work["e.csv"] = $"source,target,x\n{rows}\n";
        _work.Run(Simulate + "--transmissibility 1 " + how).Refuses(message);
    }

    [Fact]
    public void UsualOutputs_AllowForAnIllnessThatOutlastsTheContacts()
    {
        _work["e.csv"] = "time,i,j\n0,A,B\n20,B,C\n28800,C,D\n";
        Assert.InRange(
            _work.Run(Simulate + "--times time --time-unit seconds --rate 100 --recovery 0.1").Json["time"].AsArray().Count,
            50,
            1000
        );
    }

    [Fact]
    public void Theory_SaysWhatItLeavesOut()
    {
        _work["e.csv"] = "source,target,w\nA,B,1\nB,C,2\n";
        _work
            .Run("network analyze --edges ~/e.csv --weights w --directed --transmissibility 0.5")
            .Warns("Theory does not use the weights and direction");
    }

    // Four people and three contacts span four days. One contact's hazard is c × 3 × 4 / 1.5.
    [Theory]
    [InlineData("0.125", "I -> R after fixed(9)", 0.6321, 0.3996, 0)]
    [InlineData("0.125", "I -> R after fixed(2)", 0.6321, 0.3996, 0)]
    [InlineData("0.125", "I -> R after fixed(1.5)", 0.6321, 0, 0)]
    [InlineData("schedule(0.125, 2: 0.0625)", "I -> R after fixed(9)", 0.6321, 0.2487, 0)]
    [InlineData("0.125 - t / 32", "I -> R @ I / 10", 0.6321, 0.2036, 0)]
    [InlineData("0.125", "at 2: I -> R moves I", 0.6321, 0, 0)]
    public void ModelOnTimedContacts_HasAHazardForEach(string coefficient, string recovery, double b, double c, double d)
    {
        _work["e.csv"] = "t,i,j\n0,A,B\n2,B,C\n2,C,D\n";
        _work["m.epi"] = $"compartment S = 3, I = 1, R = 0\ninfected I\nS -> I @ ({coefficient}) * S * I\n{recovery}";
        var json = _work.Run(Run + "--times t --time-unit days --until 4").Json;
        AssertRisks(json, 1, b, c, d);
        Expect.Near(1, (double)json["contact_rates"][0]["rate"], 1e-12);
    }

    // C meets A and B at once. With a schedule, the bound on one of the rates is above the rate itself.
    [Theory]
    [InlineData("3", "1", 0.75)]
    [InlineData("schedule(2.9, 0.5: 3)", "schedule(1.5, 0.5: 1)", 0.75)]
    [InlineData("500", "500", 0.5)]
    public void RivalsAtOneTime_InfectInProportionToTheirHazards(string first, string second, double share)
    {
        _work["e.csv"] = "t,i,j\n0,A,B\n1,A,C\n1,B,C\n";
        _work["n.csv"] = "id,state\nA,X\nB,Y\nC,S\n";
        _work["m.epi"] = $"compartment S = 1, X = 1, Y = 1\ninfected X, Y\nS -> X @ {first} * S * X / 2\nS -> Y @ {second} * S * Y / 2";
        var json = _work.Run(Run + "--times t --nodes-file ~/n.csv --until 2").Json;
        double infected = first == "500" ? 1 : 1 - Math.Exp(-4);
        Expect.Near(1 + infected * share, (double)json["series"]["X"]["mean"][2], 0.008);
        Expect.Near(1 + infected * (1 - share), (double)json["series"]["Y"]["mean"][2], 0.008);
        Assert.Equal(1, (double)json["peak_time"]["median"], 1e-12);
    }

    [Theory]
    [InlineData("--times t --transmissibility 1", 0.5)]
    [InlineData("--times t --transmissibility 0.5 --weights w", 0.25)]
    [InlineData("--transmissibility 1", 0.5)]
    [InlineData("--transmissibility 0.5 --weights w", 0.25)]
    public void RivalCases_ShareTheTree(string how, double share)
    {
        _work["e.csv"] = "t,i,j,w\n0,A,C,1\n0,B,C,3\n";
        _work.Run($"{Simulate} --first B {how} --tree ~/t.csv --tree-count 10000").Says(0);
        string[] infectors = [.. Lines("t.csv").Select(line => line.Split(',')).Where(row => row[2] == "C").Select(row => row[5])];
        Expect.Near(share, infectors.Average(name => name == "A" ? 1 : 0), 0.015);
    }

    [Fact]
    public void DatedContacts_FallOnTheModelsCalendar()
    {
        _work["e.csv"] = "date,from,to\n2024-01-01,A,C\n2024-01-15,A,B\n";
        _work["m.epi"] = "unit weeks\nstart 2024-01-08\ncompartment S = 2, I = 1\ninfected I\nS -> I @ 100 * S * I";
        _work.Run(Run + "--times date --until 2 --tree ~/t.csv --tree-count 1").Warns("before the model's start");
        Assert.Equal(["1,1,A,0,,,0,,1", "1,2,B,1,1,A,1,1,0"], Lines("t.csv")[1..]);
    }

    [Fact]
    public void NodesFile_GivesGroups_AndPeopleWithoutContacts()
    {
        _work["e.csv"] = "source,target\nA,B\nA,C\n";
        _work["m.epi"] = Ages;
        _work["n.csv"] = "id,age\nA,child\nB,adult\nC,Child\nD,adult\n";
        var run = _work.Run(Run + "--nodes-file ~/n.csv --until 50 --every 50");
        run.Warns("does not name 'D'");
        AssertRisks(run.Json, 1, 0.6, 0, 0);
    }

    [Fact]
    public void NodesFile_ThatPlacesEveryone_GivesTheStart()
    {
        _work["e.csv"] = "source,target\nA,B\nA,C\nC,D\n";
        _work["m.epi"] = Ages;
        _work["n.csv"] = "id,age,state\nA,child,I\nB,adult,R\nC,adult,S\nD,adult,S\n";
        var run = _work.Run(Run + "--nodes-file ~/n.csv --until 50 --every 50");
        run.Warns("R[adult] = 1 in place of 0");
        AssertRisks(run.Json, 1, 0, 0.5, 0);
    }

    [Theory]
    [InlineData("id,age\nA,child\nB,adult\nC,child\nD,child", "--set N[adult]=1")]
    [InlineData("id,age\nA,adult\nB,adult\nC,child\nD,child", "none is left for 'A'")]
    [InlineData("id,age\nA,child\nB,teen\nC,child\nD,adult", "line 3, column 'age': 'teen' is not a label")]
    [InlineData("id,age\nA,child\nB,adult\nC,child", "no row for 'D'")]
    [InlineData("id,age\nA,child\nB,adult\nA,child\nD,adult", "line 4: 'A' is on line 2 too")]
    [InlineData("house,pid,age\n1,A,child", "names 'id'")]
    [InlineData(",who,age\n1,A,child\n2,b,adult\n3,B,adult\n4,C,child\n5,D,adult", "include 'b'")]
    [InlineData("id,state\nB,R", "needs a column 'age'")]
    [InlineData("id,class\nB,2", "headed 'age' or 'compartment'")]
    public void NodesFile_ThatDoesNotFit_IsRefused(string people, string message)
    {
        _work["e.csv"] = "source,target\nA,B\nA,C\nC,D\n";
        _work["m.epi"] = Ages;
        _work["n.csv"] = people;
        _work.Run(Run + "--nodes-file ~/n.csv --until 1").Refuses(message);
    }

    [Theory]
    [InlineData("network simulate --degrees poisson(4) --nodes 60 --rate 0.5 --recovery 1 --until 3")]
    [InlineData("network simulate --degrees poisson(4) --nodes 60 --transmissibility 0.5 --until 3 --immune 10%")]
    [InlineData("run seir --degrees poisson(4) --set N=60 --set beta=0.02 --until 20")]
    public void Tree_HasTheSameCasesAsTheRuns(string command)
    {
        var json = _work.Run(command + " --runs 50 --seed 3 --json --tree ~/t.csv --people ~/p.csv").Json;
        string[][] cases = [.. Lines("t.csv")[1..].Select(line => line.Split(','))];
        Expect.Near(50 * (double)json["final_size"]["mean"], cases.Length, 1e-9);
        Assert.All(cases.CountBy(row => row[2]), person =>
            Expect.Near(person.Value / 50.0, (double)json["people"][person.Key]["infected"], 1e-12)
        );
        Assert.Equal(61, Lines("p.csv").Length);
        Expect.Near(1 - 50.0 / cases.Length, (double)json["transmission"]["offspring"]["mean"], 1e-12);
    }

    [Fact]
    public void GenerationTime_AlongOneEdge_IsExponentialWithBothRates()
    {
        _work["e.csv"] = "source,target\nA,B\n";
        var trees = _work.Run(Simulate + "--rate 3 --recovery 1").Json["transmission"];
        Expect.Near(0.25, (double)trees["generation_time"]["mean"], 0.008);
        Expect.Near(0.75, (double)trees["generations"][0]["mean_offspring"], 0.012);
    }

    [Theory]
    [InlineData("")]
    [InlineData("--scenario all")]
    [InlineData("--sweep beta=0.1,0.5")]
    public void ShardsAndThreads_GiveTheSingleRun(string variation)
    {
        _work["e.csv"] = "source,target,w\nA,B,1\nA,C,2\nC,D,3\n";
        _work["m.epi"] = Ages;
        string command = $"run ~/m.epi --edges ~/e.csv --weights w --until 5 --runs 999 --seed 1 {variation}";
        string single = _work.Run(command + " --json --threads 1 --report ~/r.html").Json.ToJsonString();
        Assert.Equal(single, _work.Run(command + " --json --threads 3").Json.ToJsonString());
        for (int shard = 1; shard <= 2; shard++)
            _work.Run($"{command} --shard {shard}/2 --part ~/{shard}.part").Says(0);
        Assert.Equal(single, _work.Run("merge ~/1.part ~/2.part --json").Json.ToJsonString());
    }

    [Fact]
    public void Merge_WritesTheTreeAndThePeople_OfTheSingleRun()
    {
        const string Command = "network simulate --degrees poisson(4) --nodes 60 --rate 0.5 --recovery 1 --runs 300 --seed 3";
        _work.Run(Command + " --tree ~/t.csv --people ~/p.csv").Says(0);
        for (int shard = 1; shard <= 2; shard++)
            _work.Run($"{Command} --shard {shard}/2 --part ~/{shard}.part").Says(0);
        _work.Run("merge ~/1.part ~/2.part --tree ~/t2.csv --people ~/p2.csv").Says(0);
        Assert.Equal(Lines("t.csv"), Lines("t2.csv"));
        Assert.Equal(Lines("p.csv"), Lines("p2.csv"));
    }

    [Fact]
    public void SweepOverThePopulation_DrawsANetworkOfEachSize()
    {
        var points = _work.Run("run sir --degrees poisson(3) --sweep N=20,40 --until 1 --runs 5 --seed 1 --json").Json["sweep"];
        Assert.Equal((19, 39), ((int)points[0]["series"]["S"]["mean"][0], (int)points[1]["series"]["S"]["mean"][0]));
    }

    [Theory]
    [InlineData("--first A", "--first is for a network")]
    [InlineData("--tree ~/t.csv", "on a network")]
    [InlineData("--degrees poisson(3) --engine binomial", "only be gillespie")]
    [InlineData("--degrees poisson(3) --weights w", "--weights is for --edges")]
    public void SettingsThatWouldBeIgnored_AreRefused(string how, string message) => _work.Run("run sir --until 1 " + how).Refuses(message);

    // Releases wrote these, and they must never be made again.
    [Theory]
    [InlineData("before-risks", false)]
    [InlineData("outbreaks", true)]
    [InlineData("model", true)]
    public void ReleasedParts_StillMerge(string folder, bool haveRisks)
    {
        ZipFile.ExtractToDirectory(Path.Combine(AppContext.BaseDirectory, "Cli", "parts-format-3.zip"), _work.Folder);
        var json = _work.Run($"merge ~/{folder} --json").Json;
        Expect.Near(1.75, (double)json["final_size"]["mean"], 0.08);
        Assert.Equal(haveRisks, json["people"] is not null);
    }

    private static void AssertRisks(JsonNode json, params double[] risks) =>
        Assert.All(risks.Index(), each =>
            Expect.Near(each.Item, (double)json["people"][$"{(char)('A' + each.Index)}"]["infected"], each.Item is 0 or 1 ? 0 : 0.01)
        );

    private string[] Lines(string file) => _work[file].Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
}
