using System.IO.Compression;
using Sirkit.Requests;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Cli;

public sealed class RoundTests : IDisposable
{
    private const string Plague = "fit examples/eyam/plague.epi examples/eyam/parish.csv --engine step --dt 0.5 --starts 9 --seed 1";
    private const string Arrivals = "fit ~/m.epi ~/d.csv --seed 1";
    private const string Sampled = Arrivals + " --method mcmc --draws 300";

    private readonly Workspace _work = new();

    public RoundTests()
    {
        _work["d.csv"] = "time,y\n1,9\n2,14\n3,13\n4,22\n5,20\n6,27\n";
        _work["m.epi"] = """
            estimate rate = 5 in [0.1, 100], growth = 1 in [0, 20]
            compartment X = 0
            arrive: -> X @ rate + growth * t
            observe y ~ poisson(new(arrive))
            """;
    }

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData(Plague, 3, 2, "starts|profiles of 2")]
    [InlineData(Sampled, 2, 2, "starts|profiles of 2")]
    [InlineData(Sampled, 3, 4, "starts|profiles of 2|chains of 4|")]
    [InlineData("run sir --until 9 --engine binomial --runs 30 --seed 1", 2, 2, "0/runs|")]
    [InlineData("analyze sir --sweep alpha=0.1,0.2", 1, 2, "0/analysis,1/analysis|")]
    public void Merge_GivesTheSingleRun_ToTheByte(string command, int shards, int rounds, string jobs)
    {
        AssertMergesToSingleRun(command, shards, rounds);
        Assert.Equal(jobs, Jobs(rounds));
    }

    [Theory]
    [InlineData(" --engine binomial --particles 100", 3)]
    [InlineData(" --engine gillespie --particles 50 --method mcmc --draws 200", 5)]
    public void AStochasticFit_MergesToTheSingleRunToo(string options, int rounds)
    {
        AssertMergesToSingleRun(Arrivals + options, shards: 2, rounds);
        Assert.StartsWith("starts|profiles", Jobs(rounds));
    }

    // The likelihood has many peaks. Few starts agree, and a single one stops where a profile finds a higher point.
    [Theory]
    [InlineData("", "starts 2 of")]
    [InlineData(" --starts 1", "profiles 2 of")]
    public void StagesThatOnlySomeFitsNeed_AreSharedToo(string options, string job)
    {
        _work["m.epi"] = """
            estimate pace = 21 in [1, 400], rate = 5 in [0.1, 100]
            compartment X = 0
            arrive: -> X @ rate * (1 + (0.5 + 0.02 * sin(pace)) * exp(-pace / 90) * t * (1 + 0.3 * sin(pace * pace / 9)))
            observe y ~ normal(new(arrive), 2 + pace / 30)
            """;
        AssertMergesToSingleRun(Arrivals + options, shards: 2, rounds: 3);
        Assert.Contains(job, Jobs(rounds: 3), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Arrivals + " --shard 1/2 --part ~/p --after ~/parts/1.part", "shard 2/2 is missing")]
    [InlineData(Arrivals + " --shard 1/2 --part ~/p --after ~/parts/round-2", "shards 1/2 and 2/2 of round 1 are missing")]
    [InlineData(Arrivals + "7 --shard 1/2 --part ~/p --after ~/parts", "Give --after only the earlier rounds")]
    [InlineData(Arrivals + " --shard 1/3 --part ~/p --after ~/parts", "one of 2 shards")]
    [InlineData(Arrivals + " --shard 1/2 --part ~/parts/1.part --after ~/parts/", "a folder of its own")]
    [InlineData(Arrivals + " --after ~/parts", "go together")]
    [InlineData(Arrivals + " --after ~/parts --cluster slurm --shards 2 --print-script", "set for each task")]
    [InlineData(Arrivals + " --cluster slurm --shards 2 --parts ~/parts/round-2 --print-script", "is of round 2")]
    [InlineData("merge ~/parts/1.part ~/parts/2.part ~/parts/round-2/1.part", "shard 2/2 of round 2 is missing")]
    public void Mistakes_AreRefused(string line, string words)
    {
        RunRounds(Arrivals, shards: 2, rounds: 2);
        _work.Run(line).Refuses(words);
    }

    [Fact]
    public void ChangedData_StopALaterRound()
    {
        RunRounds(Arrivals, shards: 1, rounds: 1);
        _work["d.csv"] += "7,30\n";
        _work.Run(Arrivals + " --shard 1/1 --part ~/p --after ~/parts").Refuses("another version of", "d.csv");
    }

    [Fact]
    public void Script_ChainsTheRoundsThatLackParts()
    {
        const string submit = Sampled + " --cluster slurm --shards 2 --parts ~/parts --print-script";
        string[] Submissions() =>
            [.. _work.Run(submit).Output.Split('\n').Where(line => line.Contains("sbatch", StringComparison.Ordinal))];
        Assert.Equal(4, Submissions().Length);

        RunRounds(Sampled, shards: 2, rounds: 3);
        _work["parts/2.part"] = "";
        File.Delete(Path.Combine(Folder(3), "1.part"));
        Assert.Collection(
            Submissions(),
            first => Assert.Contains(" --array=2 ", first, StringComparison.Ordinal),
            third => Assert.Matches("afterany:\"..shards.* --array=1 .*round-3", third),
            merge => Assert.Matches("afterany:\"..round3", merge)
        );
        Assert.Contains(
            $"--after {Folder(1)} --after {Folder(2)} --shard",
            _work.Run(submit).Output.Replace("'", "", StringComparison.Ordinal),
            StringComparison.Ordinal
        );
    }

    // Three rounds that a release wrote, which must never be made again.
    [Fact]
    public void ReleasedRounds_StillMerge()
    {
        ZipFile.ExtractToDirectory(Path.Combine(AppContext.BaseDirectory, "Cli", "parts-format-2.zip"), _work.Folder);
        var merged = _work.Run("merge ~/fit-in-rounds --json").Json;
        var single = _work.Run(Sampled + " --json").Json;
        Assert.Equal((double)single["parameters"]["rate"]["estimate"], (double)merged["parameters"]["rate"]["estimate"], 1.0);
    }

    private void AssertMergesToSingleRun(string command, int shards, int rounds)
    {
        string outputs = " --json --out ~/t.csv --report ~/r.html";
        (Outcome, string, string) Whole(Outcome run) =>
            (run.Code == 0 ? run : throw new InvalidOperationException(run.Error), _work["t.csv"], _work["r.html"]);
        var single = Whole(_work.Run(command + outputs));
        _work["t.csv"] = "";
        _work["r.html"] = "";
        RunRounds(command, shards, rounds);
        Assert.Equal(single, Whole(_work.Run("merge ~/parts" + outputs)));
    }

    private string Folder(int round) => ShardParts.RoundFolder(Path.Combine(_work.Folder, "parts"), round);

    private void RunRounds(string command, int shards, int rounds)
    {
        string after = "";
        for (int round = 1; round <= rounds; round++)
        {
            Directory.CreateDirectory(Folder(round));
            string folder = ShardParts.RoundFolder("~/parts", round);
            for (int shard = 1; shard <= shards; shard++)
                _work.Run($"{command} --shard {shard}/{shards} --part {folder}/{shard}.part{after}").Says(0);
            after += $" --after {folder}";
        }
    }

    // What each round's parts hold.
    private string Jobs(int rounds)
    {
        static string[] In(string path)
        {
            using var zip = ZipFile.OpenRead(path);
            return [.. zip.Entries.Select(entry => entry.FullName.Split('/', 2)).Where(name => name[0] == "jobs").Select(name => name[1])];
        }
        string OfRound(int round) => string.Join(',', Directory.GetFiles(Folder(round)).SelectMany(In).Distinct().Order());
        return string.Join('|', Enumerable.Range(1, rounds).Select(OfRound));
    }
}
