using System.IO.Compression;
using Sirkit.Data.Parts;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Cli;

public sealed class ShardTests : IDisposable
{
    private const string Small = "chain simulate --susceptible 30 --p 0.05 --runs 100 --seed 1";

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData("chain simulate --susceptible 200 --p 0.01 --runs 5003 --seed 1", 3)]
    [InlineData("chain simulate --population 1e9 --p 2e-9 --runs 700 --seed 1", 4)]
    [InlineData("chain simulate --susceptible 9 --p 0.2 --model sis --runs 2 --seed 1", 5)]
    [InlineData("chain simulate --susceptible 50 --sweep p=0.01:0.1:9 --runs 300 --seed 1", 2)]
    [InlineData("chain exact --susceptible 20 --sweep p=0.01:0.1:3", 4)]
    [InlineData("chain exact --susceptible 5 --model sis --sweep p=0.1,1", 2)]
    [InlineData("chain exact --susceptible 500 --size-only --sweep p=0.001,0.01", 2)]
    [InlineData("run sir --until 40 --engine gillespie --runs 301 --seed 1", 7)]
    [InlineData("run sis --until 9 --engine dtmc --sweep beta=2e-4,4e-4 --runs 70 --seed 1", 3)]
    [InlineData("run seaihrd-daily --until 20 --engine gillespie --runs 9 --seed 1", 2)]
    [InlineData("run examples/models/lockdown.epi --until 150 --engine binomial --scenario all --runs 333 --seed 1", 3)]
    [InlineData("run examples/models/ages.epi --until 30 --engine binomial --runs 50 --seed 1", 3)]
    [InlineData("run examples/models/lockdown.epi --until 200 --scenario all", 2)]
    [InlineData("run seir --until 50 --engine step --sweep beta=1e-4:5e-4:9", 2)]
    [InlineData("exact examples/models/ward.epi --until 20 --sweep beds=10,20,30", 2)]
    [InlineData("exact examples/models/ward.epi --scenario all", 2)]
    [InlineData("analyze sir-demography --sweep beta=1e-4:5e-4:3", 2)]
    [InlineData("households simulate --p 0.2 --size 4 --households 30 --runs 21 --seed 1", 3)]
    [InlineData("households fit examples/crowding/final-sizes.csv --model reed-frost --by housing --runs 20", 3)]
    [InlineData("network simulate --degrees examples/eyam/degrees.csv --rate 1 --recovery 1 --immune 9 --runs 99 --seed 1", 4)]
    [InlineData("network simulate --degrees poisson(3) --nodes 99 --regenerate --sweep transmissibility=0.2,0.8 --runs 50 --seed 1", 3)]
    [InlineData("network analyze --degrees poisson(3) --sweep transmissibility=0:1:5", 2)]
    [InlineData("network analyze --edges - --transmissibility 0.5 --runs 50 --seed 1", 2)]
    [InlineData("fit examples/eyam/plague.epi examples/eyam/parish.csv --engine step --dt 0.5 --starts 9 --seed 1", 4)]
    [InlineData("households simulate --p 0.3 --size 4 --susceptibility vaccinated=0.4 --power 0.8 --runs 9 --seed 1", 2)]
    [InlineData("forecast examples/outlook/regions.csv --by region --backtest 2025-01-04:2025-03-01", 4)]
    [InlineData("forecast examples/outlook/cases.csv --generation-time 5", 3)]
    public void Merge_GivesTheSingleRun_ToTheByte(string command, int shards)
    {
        const string outputs = " --json --out ~/t.csv --report ~/r.html",
            input = "a b\nb c\nc a\nc d";
        (Outcome, string, string) Whole(Outcome run) =>
            (run.Code == 0 ? run : throw new InvalidOperationException(run.Error), _work["t.csv"], _work["r.html"]);
        var single = Whole(_work.Run(command + outputs, input));
        (_work["t.csv"], _work["r.html"]) = ("", "");
        string parts = string.Join(' ', Shards(command, shards, input).Reverse());
        Assert.Equal(single, Whole(_work.Run($"merge {parts}{outputs}")));
    }

    [Theory]
    [InlineData("run ~/m.epi --until 9 --sweep k=1,2")]
    [InlineData("run ~/m.epi --until 9 --engine gillespie --runs 3001 --seed 1")]
    [InlineData("exact ~/m.epi --until 9 --sweep k=1,2")]
    public void Merge_HasTheOutputs_AndNeedsNoSeriesFile(string command)
    {
        const string outputs = " --json --out ~/t.csv";
        _work["d.csv"] = "time,d\n0,0.1\n5,0.3\n9,0\n";
        _work["m.epi"] = """
            param k = 1
            compartment X = 40, Y = 0
            X -> Y @ k * series("d.csv", d, steps) * X
            Y -> @ 0.2 * Y
            output mixed = sin(X) * exp(Y)
            output odds = X / Y
            """;
        var single = (_work.Run(command + outputs).Json.ToJsonString(), _work["t.csv"]);
        string parts = string.Join(' ', Shards(command, 3));
        File.Delete(Path.Combine(_work.Folder, "d.csv"));
        Assert.Equal(single, (_work.Run($"merge {parts}{outputs}").Json.ToJsonString(), _work["t.csv"]));
    }

    [Fact]
    public void Task_ReadsTheFrozenSeries()
    {
        const string command = "run ~/m.epi --until 3 --engine binomial --seed 1 --json";
        _work["m.epi"] = "compartment X = 50\nX -> @ series(\"d.csv\", d, hold) * X";
        _work["d.csv"] = "time,d\n0,0.1\n";
        string submitted = _work.Run(command).Output;
        foreach (string path in _work.Files.Select(name => Path.Combine(_work.Folder, name)))
            File.Copy(path, new Sirkit.Cli.Shards.FrozenInputs(_work.Folder).CopyOf(path));
        _work["d.csv"] = "time,d\n0,0.9\n";
        Shards(command + " --frozen-inputs ~", 2);
        Assert.Equal(submitted, _work.Run("merge ~").Output);
    }

    [Fact]
    public void Merge_NeedsOnlyTheParts_AndKeepsTheShardsOutputs()
    {
        _work["m.epi"] = "compartment X = 50\nX -> @ 0.1 * X";
        const string command = "run ~/m.epi --until 9 --engine gillespie --seed 1 --json";
        var single = _work.Run(command + " --paths ~/single.csv");
        Shards(command, 2);
        File.Delete(Path.Combine(_work.Folder, "m.epi"));
        Assert.Equal(single.Output, _work.Run("merge ~").Output);
        _work.Run("merge ~ --paths ~/merged.csv");
        Assert.Equal(_work["single.csv"], _work["merged.csv"]);
    }

    [Theory]
    [InlineData("~/1.part ~/3.part", "shard 2/3 is missing")]
    [InlineData("~/1.part ~/2.part ~/3.part ~/copy", "Shard 2/3 is given more than once")]
    [InlineData("~/1.part ~/cut ~/3.part", "cut: The part is cut short")]
    [InlineData("~/1.part ~/flipped ~/3.part", "flipped: The part is cut short or damaged")]
    [InlineData("~/1.part ~/empty ~/3.part", "empty: The part is cut short")]
    [InlineData("~/foreign ~/1.part ~/3.part", "foreign: This part is not from the same run")]
    [InlineData("~/1.part examples/eyam/parish.csv", "parish.csv: This is not a file that --part wrote")]
    [InlineData("~/later", "later: The part has format 4")]
    public void BadParts_AreRefusedByName(string parts, string words)
    {
        Shards(Small, 3);
        _work.Run(Small + "7 --shard 2/3 --part ~/foreign");
        byte[] bytes = File.ReadAllBytes(Path.Combine(_work.Folder, "2.part"));
        foreach (
            var (name, content) in new[]
            {
                ("copy", bytes),
                ("cut", bytes[..^1]),
                ("empty", []),
                ("flipped", [.. bytes[..60], (byte)~bytes[60], .. bytes[61..]]),
            }
        )
        {
            File.WriteAllBytes(Path.Combine(_work.Folder, name), content);
        }

        using (var writer = new PartWriter())
            _work.Save("later", writer.Finish(new PartLabel(4, "9.0", 1, 1, [], [], []), []).ToArray());

        var run = _work.Run("merge " + parts);
        Assert.Equal((2, ""), (run.Code, run.Output));
        Assert.Contains(words, run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void ChangedInput_MakesAPartForeign()
    {
        foreach (int shard in (int[])[1, 2])
            _work.Run($"run - --until 1 --engine binomial --seed 1 --shard {shard}/2 --part ~/{shard}.part", $"compartment X = {shard}");
        Assert.Contains("another version of standard input", _work.Run("merge ~").Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Merge_KnowsAnInput_WhereverItLies()
    {
        const string edges = "a,b\nb,c\n";
        Shards("network simulate --edges - --transmissibility 1 --seed 1", 1, edges);
        _work["edges.csv"] = edges;
        Assert.Equal((2, edges), (_work.Run("merge ~ --out ~/edges.csv").Code, _work["edges.csv"]));
    }

    [Fact]
    public void Part_CannotChooseToWriteElsewhere()
    {
        Shards(Small + " --out ~/t.csv", 1);
        Assert.Contains("outside this folder", _work.Run("merge ~").Error, StringComparison.Ordinal);
        Assert.Equal(["1.part"], _work.Files);
    }

    [Theory]
    [InlineData("chain simulate --susceptible 3 --p 0.1 --shard 1/2 --part ~/p", "the same --seed")]
    [InlineData("chain exact --susceptible 3 --p 0.1 --shard 1/2 --part ~/p", "Add --sweep")]
    [InlineData("households simulate --p 0.1 --size 3 --households 9 --seed 1 --shard 1/2 --part ~/p", "Add --runs")]
    [InlineData(Small + " --shard 3/2 --part ~/p", "from 1 to 2")]
    [InlineData(Small + " --shard 1/2", "go together")]
    [InlineData(Small + " --shard 1/2 --part ''", "a path")]
    [InlineData("run sir --until 9 --sweep I0=1,-5 --cluster slurm --shards 2 --print-script", "I0 = -5")]
    [InlineData(Small + " --shards 2", "--cluster slurm")]
    [InlineData(Small + " --cluster slurm --shards 2 --print-script --sbatch=-a1-3", "sets itself")]
    [InlineData("run sir --until 9 --engine gillespie --set nothing=1 --cluster slurm --shards 2 --print-script", "nothing")]
    public void Mistakes_AreRefused_BeforeAnythingIsWritten(string line, string words)
    {
        var run = _work.Run(line);
        Assert.Equal((2, "", 0), (run.Code, run.Output, _work.Files.Length));
        Assert.Contains(words, run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Script_HasOnlyTheMissingShards_AndQuotesTheUsersWords()
    {
        const string command = "run ~/$(x);.epi --until 3 --engine binomial --seed 1";
        _work["$(x);.epi"] = "compartment X = 1";
        Shards(command, 6);
        (_work["2.part"], _work["3.part"], _work["6.part"]) = ("", "", "");
        string script = _work.Run(command + " --cluster slurm --shards 6 --parts ~ --sbatch '--time=5 -p \"a b\"' --print-script").Output;
        Assert.All(["--array=2-3,6 ", "/$(x);.epi' --until 3", "sbatch --time=5 -p 'a b' ", "--dependency=afterany:"], words =>
            Assert.Contains(words, script, StringComparison.Ordinal)
        );
        Assert.Contains(
            "from another run",
            _work.Run(command + "2 --cluster slurm --shards 6 --parts ~ --print-script").Error,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Script_HeedsTheUsersCluster_Cap_AndPercentSigns()
    {
        string script = _work
            .Run(Small + " --cluster slurm --shards 6 --max-tasks 2 --parts ~/5%j --sbatch '-M far --quiet' --print-script")
            .Output;
        Assert.All(["--array=1-6%2 ", "/5%%j/%a.log", "clusters=far\n", "squeue --noheader --all", "sbatch -M far --parsable"], words =>
            Assert.Contains(words, script, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Task_ReadsTheFrozenInputs_AndNotTheEditedOnes()
    {
        const string command = "run ~/m.epi --until 3 --engine binomial --seed 1 --json";
        _work["m.epi"] = "compartment X = 50\nX -> @ 0.1 * X";
        string submitted = _work.Run(command).Output;
        string model = Path.Combine(_work.Folder, "m.epi");
        File.Copy(model, new Sirkit.Cli.Shards.FrozenInputs(_work.Folder).CopyOf(model));
        _work["m.epi"] = "compartment X = 7";
        Shards(command + " --frozen-inputs ~", 2);
        Assert.Equal(submitted, _work.Run("merge ~").Output);
    }

    [Fact]
    public void Part_ReplacesOnlyAPart()
    {
        _work["notes.txt"] = "mine";
        _work.Save("sheet.xlsx", Xlsx.Zip(("xl/workbook.xml", "")));
        foreach (string name in (string[])["notes.txt", "sheet.xlsx"])
            _work.Run($"{Small} --shard 1/1 --part ~/{name}").Refuses("not a part");
        Assert.Equal("mine", _work["notes.txt"]);

        Shards(Small, 1);
        _work.Save("1.part", File.ReadAllBytes(Path.Combine(_work.Folder, "1.part"))[..33]);
        Shards(Small, 1);
        Assert.Equal(0, _work.Run("merge ~/1.part").Code);
    }

    [Fact]
    public void Parts_AreNotHeldOpen()
    {
        string[] paths = [.. Shards(Small, 3).Select(path => path.Replace("~", _work.Folder, StringComparison.Ordinal))];
        using var parts = PartSet.Open(paths, CancellationToken.None);
        Assert.All(paths, path => File.Open(path, FileMode.Open, FileAccess.Read, FileShare.None).Dispose());
    }

    [Fact]
    public void ReadOnlyFile_IsNotReplaced()
    {
        _work["t.csv"] = "mine";
        var file = new FileInfo(Path.Combine(_work.Folder, "t.csv")) { IsReadOnly = true };
        _work.Run(Small + " --out ~/t.csv").Refuses("read-only");
        file.IsReadOnly = false;
        Assert.Equal("mine", _work["t.csv"]);
    }

    // Each folder holds parts that a release wrote, which must never be made again, and the table that they gave.
    // A fit has none, since most of its table is worked out in the merge.
    [Fact]
    public void ReleasedParts_StillMerge()
    {
        ZipFile.ExtractToDirectory(Path.Combine(AppContext.BaseDirectory, "Cli", "parts-format-1.zip"), _work.Folder);
        string[] folders = Directory.GetDirectories(_work.Folder);
        Assert.NotEmpty(folders);
        Assert.All(folders, folder =>
        {
            var run = _work.Run($"merge {folder} --out ~/t.csv");
            Assert.True(run.Code == 0, run.Error);
            if (!File.Exists(Path.Combine(folder, "result.csv")))
                return;
            string[] wanted = File.ReadAllText(Path.Combine(folder, "result.csv")).Split(',', '\n'),
                found = _work["t.csv"].Split(',', '\n');
            Assert.Equal(wanted.Select(Rounded), found.Select(Rounded));
        });

        static string Rounded(string cell) =>
            double.TryParse(cell, System.Globalization.CultureInfo.InvariantCulture, out double number) ? $"{number:g6}" : cell;
    }

    // A daily file with 70 arrivals on every seventh row, which Sirkit 1.0 took for 70 a day.
    [Fact]
    public void ReleasedFit_OfDataThatAreNowReadDifferently_IsFittedAgain()
    {
        ZipFile.ExtractToDirectory(Path.Combine(AppContext.BaseDirectory, "Cli", "parts-format-1.zip"), _work.Folder);
        var json = _work.Run("merge ~/fit-of-weeks --json").Json;
        Assert.Equal(10, (double)json["parameters"]["rate"]["estimate"], 1e-4);
    }

    private string[] Shards(string command, int shards, string input = "") =>
        [
            .. Enumerable
                .Range(1, shards)
                .Select(shard =>
                {
                    var run = _work.Run($"{command} --shard {shard}/{shards} --part ~/{shard}.part", input);
                    return run.Code == 0 ? $"~/{shard}.part" : throw new InvalidOperationException(run.Error);
                }),
        ];
}
