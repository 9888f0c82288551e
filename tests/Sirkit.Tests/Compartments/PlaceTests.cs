using System.Text;
using MathNet.Numerics;
using Sirkit.Compartments;
using Sirkit.Data;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Compartments;

public sealed class PlaceTests : IDisposable
{
    private const string Towns = """
        index place = labels("places.csv", code)
        param N[place] = table("places.csv", column = people)
        param M[place, place] = table("trips.csv", absent = 0)
        compartment S[p in place] = N[p], I[p in place] = 5 * (p == P0), R[place] = 0
        infected I
        I[p] -> R[p] @ I[p] / 5

        """;

    private const string Local = "S[p] -> I[p] @ 0.4 * S[p] * I[p] / N[p]\n";
    private const string Grid =
        "index x = 1..40; index y = 1..40; compartment S[x, y] = 100, I[a in x, b in y] = (a == 3 and b == 7); infected I;"
        + "S[a, b] -> I[a, b] @ S[a, b] * I[a, b] / 400; diffuse I over x, y @ 0.05";

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Fact]
    public void NextLabel_IsAnErlangChain_ThatEndsAtTheLast()
    {
        var run = Models.Of("index a = -1..2; compartment X[k in a] = (k == -1); X[k] -> X[k + 1] @ X[k]").Run(2);
        Expect.Near(2 * Math.Exp(-2), run.Compartment("X[1]")[^1], 1e-8);
        Expect.Near(1 - 5 * Math.Exp(-2), run.Compartment("X[2]")[^1], 1e-8);
    }

    [Theory]
    [InlineData("k * k", 50)]
    [InlineData("k == n", 1)]
    [InlineData("k > 3 and k != 5", 1)]
    [InlineData("sum(j in b, j == k)", 2)]
    [InlineData("sum(j in a, abs(j - k) == 1)", 4)]
    [InlineData("W[k - 1] + W[k + 2]", 130)]
    [InlineData("W[k + 1] / W[k + 1]", 2)]
    public void Range_HasLabelsThatCountAsNumbers_AndNothingPastItsEnds(string value, double total) =>
        Assert.Equal(
            total,
            Models
                .Of($"index a = 3..5; index b = 4..9; param n = 4, W[a] = [10, 20, 100]; compartment X[k in a] = {value}")
                .Run(1)
                .Compartment("X")[0]
        );

    [Fact]
    public void Diffusion_SpreadsAsARandomWalk_AndEdgesReflect()
    {
        var model = Models.Of(
            "index x = -20..20; index y = 1..2; compartment X[a in x, b in y] = (a == 0 and b == 1); diffuse X over x, y @ 0.3"
        );
        var run = model.Run(5);
        double along = Math.Exp(-3) * SpecialFunctions.BesselI(2, 3);
        Expect.Relative(along * (1 + Math.Exp(-3)) / 2, run.Compartment("X[-2,1]")[^1], 1e-6);
        Expect.Near(1, run.Compartment("X")[^1], 1e-12);
        Expect.Relative(0.3 * 3 * 5, run.Flow("diffusion of X").Sum(), 1e-6);
    }

    [Theory]
    [InlineData("index x = 5..1", "A range must rise")]
    [InlineData("param n = 4; index x = 1..n", "two whole numbers")]
    [InlineData("index x = 1..3; compartment X[a in x] = (a == 7)", "It runs from 1 to 3")]
    [InlineData("index x = 1..3; compartment X[x] = 1; X[a] -> X[a + 3] @ 1", "always leads past")]
    [InlineData("index x = 1..3; compartment X[x] = 1; X[a] -> X[a + b] @ 1", "whole number of places")]
    [InlineData("index x = 1..3; compartment X = 1; diffuse X over x @ 1", "must have the index x")]
    [InlineData("index x = 1..3; compartment X[x] = 1; diffuse X @ 1", "Expected 'over'")]
    [InlineData("index x = 1..2000; param M[x, x] = 1; compartment X = 1", "absent = 0")]
    public void Mistakes_AreRefused(string text, string message) => Expect.Refused(() => Models.Of(text), message);

    [Fact]
    public void NewWords_AreStillNames() =>
        Expect.Near(
            Math.Exp(-2),
            Models
                .Of("param over = 2, labels = 1; compartment diffuse = labels; diffuse -> @ over * diffuse")
                .Run(1)
                .Compartment("diffuse")[^1],
            1e-8
        );

    [Theory]
    [InlineData("S[p] -> I[p] @ 0.4 * S[p] * (I[p] / N[p] + sum(q in place, M[p, q] / N[p] * I[q] / N[q]))")]
    [InlineData("S[p] -> I[p] @ 0.4 * S[p] * sum(q in place, ((p == q) + (M[q, p] + M[p, q]) / 900) * I[q] / N[q])")]
    [InlineData("param F[p in place, q in place] = if(M[p, q] > 30, sqrt(M[p, q]), 0) / N[p]\n" + Local + "I[p] -> I[q] @ F[p, q] * I[p]")]
    [InlineData("let F[p in place, q in place] = M[p + 1, q] * I[p]\n" + Local + "I[p] -> I[q] @ F[p, q] / 1000")]
    [InlineData(Local + "I[p] -> I[q] @ M[p, q] * I[p] / 1000\nscenario s: M = 0")]
    public void SparseTable_GivesWhatTheWholeOneDoes(string flows)
    {
        WriteTowns(120);
        var sparse = Read(Towns + flows);

        // Nothing is left out of a table whose absent value is not quite 0.
        var whole = Read(Towns.Replace("absent = 0", "absent = 1e-300", StringComparison.Ordinal) + flows);
        Assert.InRange(sparse.Checked.Graph.Count, 1, whole.Checked.Graph.Count / 3);
        Assert.InRange(sparse.Checked.Flows.Count, 240, 600);
        foreach (string name in (string[])["S", "R[P9]"])
        {
            Expect.Relative(
                whole.Run(30, new() { Every = 30 }).Compartment(name)[^1],
                sparse.Run(30, new() { Every = 30 }).Compartment(name)[^1],
                1e-6
            );
        }
    }

    [Fact]
    public void CellThatATableLeavesOut_CanStillBeSet()
    {
        WriteTowns(120);
        var model = Read(Towns + "param rate = 1\nI[p] -> I[q] @ rate * M[p, q] * I[p] / 1000\nscenario ferry: M[P0, P60] = 1000");
        static double Far(CompartmentModel changed, string place = "P60") => changed.Run(0.001).Compartment($"I[{place}]")[^1];
        Expect.Near(0, Far(model), 1e-12);
        Expect.Relative(0.005, Far(model.WithScenario("ferry")), 0.01);
        Expect.Relative(0.01, Far(model.With("rate", 2).With("M[P0, P61]", 1000), "P61"), 0.01);
        Expect.Relative(0.00005, Far(model.With("M", 10)), 0.01);
        Assert.Equal(0, Far(model.With("M", 0), "P1"));
    }

    [Fact]
    public void SparseTable_IsReadInOrder_WhicheverColumnNamesMorePlaces()
    {
        _work["trips.csv"] = "home,work,n\na,b,1\na,c,2\na,zz,4\n";
        var model = Read("index p = a, b, c\nparam M[p, p] = table(\"trips.csv\", absent = 0)\ncompartment X = sum(q in p, M[a, q])");
        Assert.Equal(3, model.Run(1).Compartment("X")[0]);
        Expect.Says(model.Warnings, "'zz' (line 4)");
    }

    [Fact]
    public void Scenario_ReadsACellThatWasSet_WhateverItsLabel()
    {
        string labels = string.Join(", ", Enumerable.Range(1, 101).Select(number => $"g{number}"));
        var model = Models.Of(
            $"index g = \"a, b\", {labels}; param M[p in g, q in g] = 0; compartment X = M[g4, \"a, b\"]; scenario back: M = M[q, p]"
        );
        Assert.Equal(5, model.With("M", 0).With("M[\"a, b\", g4]", 5).WithScenario("back").Run(1).Compartment("X")[0]);
    }

    [Theory]
    [InlineData("", "is taken as the first index")]
    [InlineData("9,1,5,50\n", "and not 'from'")]
    public void ColumnOfSmallNumbers_IsNotSilentlyTakenForLabels(string more, string warning)
    {
        _work["trips.csv"] = "from,to,km,n\n1,2,3,10\n1,3,4,20\n2,3,5,30\n2,1,1,40\n" + more;
        var model = Read(
            "index x = 1..6\nindex y = 1..5\nparam M[x, y] = table(\"trips.csv\", column = n, absent = 0)\ncompartment X = M[1, 2]"
        );
        Expect.Says(model.Warnings, warning);
        Assert.True(more.Length > 0 || model.Run(1).Compartment("X")[0] == 10);
    }

    [Theory]
    [InlineData("code,people\nP0,1\n,2\nP2,3", "line 3, column 'code': The label is missing")]
    [InlineData("name,people\nP0,1", "There is no column 'code'")]
    [InlineData("code,people\nP0,1\nP1,2\nP0,3", "on lines 2 and 4")]
    public void BadLabels_AreRefusedWithTheirLine(string places, string message)
    {
        _work["places.csv"] = places;
        _work["trips.csv"] = "home,work,n\nP0,P0,1\n";
        Expect.Refused(() => Read(Towns), message);
    }

    [Theory]
    [InlineData("New York|Los Angeles|San Diego")]
    [InlineData("Bath|Newcastle upon Tyne|NA|Stoke on Trent")]
    [InlineData("Bath|Washington, DC|Paris, TX")]
    public void ListOfLabels_IsReadWhole(string labels)
    {
        var cells = labels.Split('|').Select(label => label.Contains(',', StringComparison.Ordinal) ? $"\"{label}\"" : label);
        _work["places.csv"] = "# A comment\ncode\n" + string.Join('\n', cells);
        Assert.Equal(labels.Split('|'), Read("index p = labels(\"places.csv\", code)\ncompartment X[p] = 1").Checked.Indexes["p"].Labels);
    }

    [Fact]
    public void TravellingWave_HasFishersSpeed()
    {
        // The cells are small beside the wave's front, and a front that starts from a point lags by 3/(2λ) ln t (Bramson 1983).
        _work["m.epi"] =
            "index x = 1..900\ncompartment S[x] = 1e3, I[a in x] = 10 * (a == 1), R[x] = 0\ninfected I\n"
            + "S[a] -> I[a] @ 0.3 * S[a] * I[a] / 1e3\nI[a] -> R[a] @ 0.1 * I[a]\ndiffuse I over x @ 4";
        var json = _work.Run("run ~/m.epi --until 450 --every 3 --json").Json;
        double fisher = 2 * Math.Sqrt(4 * 0.2);
        double lag = 1.5 / Math.Sqrt(0.2 / 4) / 340;
        Expect.Relative(fisher - lag, (double)json["wave_speed"], 0.005);
        Expect.Near(0.9405, (double)json["places"]["400"]["attack_rate"], 0.001);
    }

    [Fact]
    public void Arrival_IsFoundBetweenOutputs()
    {
        _work["m.epi"] =
            "index place = a, b\ncompartment S[place] = 1e12, I[place] = [0.01, 0]\ninfected I\nS[p] -> I[p] @ S[p] * I[p] / 1e12";
        var places = _work.Run("run ~/m.epi --until 6 --every 6 --json --places ~/p.csv").Json["places"];
        Expect.Near(Math.Log(100), (double)places["a"]["arrival"], 1e-6);
        Assert.Null(places["b"]["arrival"]);
        Assert.StartsWith("place,population,cases,attack_rate,arrival", _work["p.csv"], StringComparison.Ordinal);
    }

    [Fact]
    public void LargeRun_KeepsItsSums_AndGivesSingleGroupsOnRequest()
    {
        var model = Models.Of(Grid);
        var whole = model.Run(10);
        var digest = model.Run(10, new() { Every = 0.008 });
        Assert.Equal(whole.Compartment("I")[^1], digest.Compartment("I")[^1]);
        Assert.Equal(whole.Compartment("I[4,7]")[2], digest.Compartment("I[4,7]")[250]);
    }

    [Theory]
    [InlineData("--every 0.002")]
    [InlineData("--every 0.004 --engine gillespie --runs 2 --seed 1")]
    public void SummaryOfALargeModel_IsNotRefusedForSeriesThatNobodyAskedFor(string how)
    {
        _work["m.epi"] = Grid.Replace(';', '\n');
        string command = $"run ~/m.epi --until 10 {how}";
        string summary = _work.Run(command).Output;
        Assert.Contains("Compartment", summary, StringComparison.Ordinal);
        _work.Run(command + " --out ~/all.csv").Refuses("Every group at every output");
        Assert.Equal(["m.epi"], _work.Files);
        _work.Run(command + " --shard 1/1 --part ~/1.part").Says(0);
        Assert.Equal(summary, _work.Run("merge ~/1.part").Output);
    }

    [Fact]
    public void Map_IsJoinedByThePropertyThatHoldsTheLabels()
    {
        static string Square(string code, int left) =>
            $$$"""{"type":"Feature","properties":{"name":"x","FIPS":{{{code}}}},"geometry":{"type":"Polygon","coordinates":[[[{{{left}}},0],[{{{left + 1}}},0],[{{{left + 1}}},1],[{{{left}}},0]]]}}""";
        _work["places.csv"] = "code\n01\n02\n03\n";
        _work["m.epi"] =
            "index area = labels(\"places.csv\", code)\ncompartment S[area] = 9, I[area] = [1, 2, 3]\ninfected I\nS[a] -> I[a] @ S[a] * I[a] / 10";
        _work["map.geojson"] = $$"""{"type":"FeatureCollection","features":[{{Square("1", 0)}},{{Square("2", 1)}},{{Square("9", 2)}}]}""";
        _work
            .Run("run ~/m.epi --until 3 --map ~/map.geojson --plot ~/map.svg --chart attack-rate")
            .Warns("By 'FIPS'", "'03' (", "places.csv, line 4)", "'9' (feature 3)");
        Assert.Contains("Attack rate", _work["map.svg"], StringComparison.Ordinal);

        _work["map.geojson"] = $$"""{"type":"FeatureCollection","features":[{{Square("9", 2)}}]}""";
        _work.Run("run ~/m.epi --until 3 --map ~/map.geojson").Refuses("Nothing in the map has a label");
        _work["map.geojson"] = "{\"type\":\n\"Topology\"}";
        _work.Run("run ~/m.epi --until 3 --map ~/map.geojson").Refuses("not a GeoJSON FeatureCollection");
    }

    [Fact]
    public void Map_ThatJoinsInTwoWays_SaysWhichItTook()
    {
        _work["m.epi"] = "index zone = 1..2\ncompartment I[zone] = 1";
        _work["map.csv"] = "OBJECTID,ZONE_NO,x,y\n1,2,0,0\n2,1,1,1\n";
        _work.Run("run ~/m.epi --until 1 --map ~/map.csv").Warns("by 'ZONE_NO', but 'OBJECTID'");
    }

    [Fact]
    public void FittedModel_FindsItsLabelsFromAnotherFolder()
    {
        _work["places.csv"] = "code\na\nb\n";
        _work["m.epi"] =
            "index g = labels(\"places.csv\", code)\nestimate k[g] = 1 in [0, 9]\ncompartment X[g] = 9\nX[p] -> @ k[p] * X[p]\nobserve u = X[a]\nobserve v = X[b]";
        _work["d.csv"] = "time,u,v\n1,4,2\n2,2,0.5\n3,1,0.1\n";
        Directory.CreateDirectory(Path.Combine(_work.Folder, "out"));
        _work.Run("fit ~/m.epi ~/d.csv --seed 1 --save ~/out/fitted.epi").Says(0);
        Expect.Near(4, (double)_work.Run("run ~/out/fitted.epi --until 1 --json").Json["series"]["X[a]"]["mean"][1], 0.3);
    }

    private CompartmentModel Read(string text)
    {
        _work["m.epi"] = text;
        return ModelFile.Read(Path.Combine(_work.Folder, "m.epi"));
    }

    // Each sends people to the next town, and to the seventh.
    private void WriteTowns(int count)
    {
        var places = new StringBuilder("code,people\n");
        var trips = new StringBuilder("home,work,n\n");
        for (int town = 0; town < count; town++)
        {
            places.Append(FormattableString.Invariant($"P{town},{1000 + 10 * town}\n"));
            trips.Append(FormattableString.Invariant($"P{town},P{(town + 1) % count},{20 + town}\nP{town},P{(town + 7) % count},40\n"));
        }
        _work["places.csv"] = places.ToString();
        _work["trips.csv"] = trips.ToString();
    }
}
