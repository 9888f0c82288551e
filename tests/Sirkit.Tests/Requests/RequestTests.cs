using System.Text;
using Sirkit.Compartments;
using Sirkit.Households;
using Sirkit.Requests;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Requests;

public sealed class RequestTests : IDisposable
{
    private static readonly RequestContext Examples = new() { Files = FileSource.InMemory(new ExamplesRequest().Run().Files) };

    private static readonly RunRequest Sir = new() { Model = "sir", Until = 50 };

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Fact]
    public void Request_FromCode_Json_OrTheCommand_GivesOneResult()
    {
        var typed = Sir with
        {
            Engine = Engine.Binomial,
            Runs = 30,
            Seed = 4,
            Set = new Dictionary<string, ModelValue> { ["beta"] = new("1 / 2000"), ["I0"] = 3 },
            Sweep = [SweptValues.Between("alpha", 0.1, 0.3, 3)],
        };
        var parsed = RequestKind
            .Named("run")
            .FromJson(
                """{"model": "sir", "until": 50, "engine": "binomial", "runs": 30, "seed": 4, "dt": null, "set": {"beta": 5e-4, "I0": 3}, "sweep": {"alpha": [0.1, 0.2, 0.3]}}"""
            );
        var run = _work.Run(
            "run sir --until 50 --engine binomial --runs 30 --seed 4 --set beta=0.0005 --set I0=3 --sweep alpha=0.1,0.2,0.3 --json"
        );
        Assert.Equal(run.Output, typed.Run().Report.ToJson());
        Assert.Equal(run.Output, parsed.Run().Report.ToJson());

        var last = typed.Run().Sweep[^1];
        Assert.Equal((0.3, (double)run.Json["sweep"][2]["cases"]), (last.Values["alpha"], last.Measures["cases"]));
    }

    [Fact]
    public void ShortWays_GiveWhatTheirRequestsDo()
    {
        var model = CompartmentModel.BuiltIn("sir");
        Assert.Equal(model.Run(50).Compartment("I"), Sir.Run().Trajectory.Compartment("I"));
        Assert.Equal(
            model.Analyze().R0,
            new AnalyzeRequest { Model = "sir" }
                .Run()
                .Analysis.R0
        );
        var simulated = (Sir with { Engine = Engine.Gillespie, Runs = 20, Seed = 1 }).Run();
        Assert.Equal(model.Simulate(Engine.Gillespie, 50, 20, seed: 1).FinalSize.Mean, simulated.Simulation.FinalSize.Mean);
        Assert.Equal(20, simulated.Paths(1000).Rows.Select(row => row[0]).Distinct().Count());
    }

    [Fact]
    public void Households_ByGroup_Timing_AndPlanning_AreTyped()
    {
        var groups = new HouseholdsFitRequest
        {
            Data = "crowding/final-sizes.csv",
            Model = [HouseholdModel.ReedFrost],
            By = "housing",
            Runs = 0,
        }.Run(Examples);
        Assert.Equal(groups.Comparison.Study.Households, groups.Groups.Values.Sum(group => group.Study.Households));
        double gain = groups.Groups.Values.Sum(group => group.Fits[0].LogLikelihood) - groups.Comparison.Fits[0].LogLikelihood;
        Expect.Near(2 * gain, groups.GroupTests["reed-frost common vs by group"].Statistic, 1e-9);

        var timing = new HouseholdsTimingRequest { Data = "pairs/intervals.csv", Design = PairDesign.Fixed }.Run(Examples);
        Assert.Contains(timing.Parameters["latent_mean"].ToString(), timing.Report.Findings[0], StringComparison.Ordinal);

        var plan = new HouseholdsSimulateRequest
        {
            P = [0.2],
            Size = [3, 4],
            Households = [101],
            Seed = 1,
        };
        Assert.Equal(51, plan.Run().Study.Counts.Where(row => row.Outcome.Size == 3).Sum(row => row.Households));
        var precision = (plan with { Runs = 200 }).Run().Precision["p"];
        Assert.Equal(0.2, precision.MeanEstimate.Value, 0.01);
        Assert.Equal(0.95, precision.Coverage, 0.05);
    }

    [Fact]
    public void Choices_EachHaveAMeaning()
    {
        Assert.All(Enum.GetNames<PairDesign>(), name => Enum.Parse<Sirkit.Households.Timing.TimingDesign>(name));
        Assert.All([.. Enum.GetNames<LatentLaw>(), .. Enum.GetNames<InfectiousLaw>()], name =>
            Enum.Parse<Sirkit.Households.Timing.PeriodShape>(name)
        );
        Assert.Equal(Enum.GetNames<Sirkit.Chains.ChainLawKind>(), Enum.GetNames<ChainModel>());
    }

    [Fact]
    public void Chains_AndScenarios_MatchClosedForms()
    {
        var pair = new ChainExactRequest
        {
            Population = 4,
            Immune = Portion.Percent(50),
            P = [0.3],
            Chains = true,
            Pgf = [0.5, 1],
        }.Run();
        Expect.Near(0.3, pair.Chains[new(1, 1)], 1e-15);
        Expect.Near(0.7 * 0.5 + 0.3 * 0.25, pair.GeneratingFunction.Value, 1e-15);

        const string model = "param r = 2\ncompartment I = 0\ninfected I\ncompartment S = 1000\nS -> I @ r\nscenario half: r = 1";
        var files = FileSource.InMemory(new Dictionary<string, byte[]> { ["m.epi"] = Encoding.UTF8.GetBytes(model) });
        var effect = new RunRequest
        {
            Model = "m.epi",
            Until = 10,
            Scenario = "all",
        }
            .Run(new() { Files = files })
            .Scenarios["half"];
        Expect.Near(10, effect.CasesAverted.Value, 1e-6);
        Assert.Null(effect.CasesAvertedError);
    }

    [Fact]
    public void FilesInMemory_IncludeAModelsTables_AndNothingOnDisk()
    {
        Assert.True(
            new AnalyzeRequest { Model = "models/ages.epi" }
                .Run(Examples)
                .Analysis.R0 > 1
        );
        Expect.Refused(() => new DataRequest { Data = Studies.Example("eyam/parish.csv") }.Run(Examples), "among those given");
    }

    [Fact]
    public void Settings_MadeInCode_AreCheckedAsTextIs()
    {
        Expect.Refused(() => (Sir with { Every = double.NaN }).Run(), "`every` must be a number from 1E-09");
        Expect.Refused(() => (Sir with { Engine = (Engine)77 }).Run(), "`engine` must be ode, ");
        Expect.Refused(() => (Sir with { Model = null }).Run(), "`model` is missing");
        Expect.Refused(() => (Sir with { Dt = 1 }).Run(), "`dt` is for the engines");
        Expect.Refused(() => (Sir with { Sweep = [SweptValues.Of("beta", [])] }).Run(), "`sweep` must be");
        Expect.Refused(
            () =>
                new ChainExactRequest
                {
                    Population = 9,
                    Immune = Portion.Percent(101),
                    P = [0.1],
                }.Run(),
            "`immune` must be"
        );
        Expect.Refused(() => Sir.Run(new() { Extras = Extras.Paths }), "`paths` is for the random engines");
    }

    [Fact]
    public void Requests_CopyTheirCollections_AndAreEqualByValue()
    {
        var values = new Dictionary<string, ModelValue> { ["alpha"] = 0.1 };
        List<SweptValues> swept = [SweptValues.Of("I0", [1, 2])];
        var request = new AnalyzeRequest
        {
            Model = "sir",
            Set = values,
            Sweep = swept,
        };
        values["alpha"] = 0.4;
        swept.Clear();
        Expect.Near(5, request.Run().Sweep[1].Measures["r0"], 0.01);
        Assert.Equal(RequestKind.Named("analyze").FromJson("""{"model": "sir", "set": {"alpha": 0.1}, "sweep": "I0=1,2"}"""), request);
        Assert.NotEqual(request with { Set = values }, request);
        Assert.Equal(new AnalyzeRequest(), new AnalyzeRequest { Set = null, Sweep = [] });
        Assert.Throws<ArgumentException>(() => request with { Sweep = [null] });
    }

    [Fact]
    public void Names_WithAnEqualsSign_MeanTheSameInEveryDoor()
    {
        _work["d.csv"] = "chain,size,households,age>,age>=65\n1,3,20,65=yes,yes\n1-1,3,9,no,yes\n1-2,3,5,65=yes,no\n";
        var request = new HouseholdsFitRequest
        {
            Data = Path.Combine(_work.Folder, "d.csv"),
            Where = [new("age>=65", "yes")],
            Model = [HouseholdModel.ReedFrost],
            Runs = 10,
        };
        Assert.Equal(29, request.Run().Comparison.Study.Households);
        Assert.Equal(29, (int)_work.Run("households fit ~/d.csv --where \"age>=65\"=yes --runs 0 --json").Json["households"]);
        var parsed = (HouseholdsFitRequest)RequestKind.Named("households fit").FromJson("""{"where": {"age>=65": "yes"}}""");
        Assert.Equal(request.Where, parsed.Where);
        _work.Save("1.part", new ShardedRequest(request, 1).Run(1).ToArray());
        Assert.Equal(
            request.Run().Report.ToJson(),
            new MergeRequest { Parts = [_work.Folder] }
                .Run()
                .Report.ToJson()
        );
        Expect.Refused(() => new MergeRequest { Parts = [_work.Folder] }.Run(Examples), "from the disk");
    }

    [Theory]
    [InlineData("run", """{"sweep": {"alpha": ["0,1", "0,2"]}}""", "decimal point")]
    [InlineData("chain exact", """{"q": ["0,9"]}""", "decimal point")]
    [InlineData("run", """{"model": "\ud800"}""", "Unicode")]
    [InlineData("run", """{"model": "sir",""", "not JSON")]
    [InlineData("run", """{"until": 1, "until": 2}""", "`until` is given more than once")]
    [InlineData("fit", """{"engine": "rk4"}""", "must be ode, step, gillespie, binomial or exact")]
    public void Json_ThatCouldBeMisread_IsRefused(string command, string json, string words) =>
        Expect.Refused(() => RequestKind.Named(command).FromJson(json), words);

    [Fact]
    public void Details_ThatWereSkipped_AreRefused_NotHalfGiven()
    {
        var report = (Sir with { Sweep = [SweptValues.Of("I0", [1, 2])] }).Run(new() { Extras = Extras.None }).Report;
        Assert.Contains("over I0", report.ToText(), StringComparison.Ordinal);
        Assert.All([report.ToJson, report.ToCsv, report.ToHtml], (Func<string> write) => Assert.Throws<InvalidOperationException>(write));
    }

    [Theory]
    [InlineData("Raise `dt`, or use `engine: step`.", "Raise dt=, or use engine=step.")]
    [InlineData("'a`b' needs `date_format: dmy`.", "'a`b' needs date_format=dmy.")]
    [InlineData("The cell '`code`' and `dt", "The cell '`code`' and `dt")]
    [InlineData("Use `dt`.\n  param `beta` = 1\n        ^", "Use dt=.\n  param `beta` = 1\n        ^")]
    public void Respell_ChangesSettings_AndLeavesUsersText(string message, string spelt) =>
        Assert.Equal(spelt, Messages.Respell(message, (name, value) => $"{name}={value}"));

    [Fact]
    public void Report_WithMessages_RewordsEveryForm_AndNotItself()
    {
        var report = new NetworkAnalyzeRequest { Degrees = "poisson(3)" }
            .Run()
            .Report;
        var reworded = report.WithMessages(message => Messages.Respell(message, (name, _) => name + "="));
        Assert.All([reworded.Warnings[0], reworded.ToJson(), reworded.ToHtml()], text =>
            Assert.Contains("Give transmissibility=", text, StringComparison.Ordinal)
        );
        Assert.Contains("Give `transmissibility`", report.Warnings[0], StringComparison.Ordinal);
        Assert.StartsWith("<svg", report.ToSvg(report.Charts[^1]), StringComparison.Ordinal);
    }

    [Fact]
    public void Shards_FromTheLibrary_MergeThere_AndInTheCommand()
    {
        var request = new RunRequest
        {
            Model = "models/ward.epi",
            Until = 20,
            Engine = Engine.Gillespie,
            Runs = 50,
            Seed = 2,
            Scenario = "all",
        };
        foreach (int shard in new[] { 1, 2, 3 })
            _work.Save($"{shard}.part", new ShardedRequest(request with { Threads = shard }, 3).Run(shard, Examples).ToArray());
        string whole = request.Run(Examples).Report.ToJson();
        Assert.Equal(whole, Assert.IsType<RunResult>(new MergeRequest { Parts = [_work.Folder] }.Run()).Report.ToJson());
        Assert.Equal(whole, _work.Run("merge ~ --json").Output);
        Expect.Refused(() => new ShardedRequest(request with { Seed = null }, 3).Run(1, Examples), "`seed`");
        Expect.Refused(() => _ = new ShardedRequest(new DataRequest { Data = "d.csv" }, 2), "cannot share");
    }

    [Theory]
    [InlineData(
        "chain simulate --initial=2 --susceptible:9 --q 0.9 --seed 1",
        "chain simulate --seed 1 --susceptible 9 --infectious 2 --q 0.9"
    )]
    [InlineData("analyse --set=a=1 --set b=2 --sweep c=0:1:3 -- --odd.epi", "analyze --set a=1 --set b=2 --sweep c=0:1:3 -- --odd.epi")]
    [InlineData("fit --count m.epi --period n=7 - --where 'a=--x' --strict", "fit m.epi - --strict --count --period n=7 --where 'a=--x'")]
    [InlineData(
        "chain exact --size-only --size-only --sweep p=0.1,0.2 --sweep --susceptible= 4",
        "chain exact --size-only --susceptible 4 --sweep p=0.1,0.2"
    )]
    [InlineData("run --odd.epi --scenario=--seed --seed 1", "run --seed 1 --scenario=--seed -- --odd.epi")]
    public void StoredCommands_AreReadHoweverTheyWereTyped(string typed, string plain)
    {
        var (kind, texts) = RequestWords.Read(typed.Split(' '));
        Assert.Equal(plain.Split(' '), RequestWords.Of(kind, kind.Texts(kind.FromText(texts))));
    }
}
