using System.Text.Json.Nodes;
using Json.Schema;
using Sirkit.Cli;
using Sirkit.Requests;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Requests;

public sealed class SchemaTests : IDisposable
{
    private const string Eyam = "examples/eyam/plague.epi examples/eyam/parish.csv --seed 1 --starts 2";
    private const string Network = "--degrees poisson(3) --nodes 60 --runs 20 --seed 1";

    private readonly Workspace _work = new();

    public static TheoryData<string> Kinds { get; } = [.. RequestKind.All.Select(kind => kind.Name)];

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData("households fit", "examples/common-cold/chains.csv --runs 20")]
    [InlineData("households fit", "examples/crowding/final-sizes.csv --model reed-frost --by housing --runs 0")]
    [InlineData("households timing", "examples/pairs/intervals.csv --design fixed")]
    [InlineData("households simulate", "--p 0.1 --size 3 --households 20")]
    [InlineData("households simulate", "--p 0.1 --size 3 --households 20 --runs 5")]
    [InlineData("chain exact", "--susceptible 3 --p 0.2 --chains --pgf 0.5,1")]
    [InlineData("chain exact", "--susceptible 30 --sweep p=0.01,0.1 --size-only")]
    [InlineData("chain simulate", "--susceptible 30 --p 0.1 --runs 1")]
    [InlineData("run", "examples/models/lockdown.epi --until 5 --scenario all")]
    [InlineData("run", "sir --until 5 --sweep I0=1,2 --engine gillespie --runs 5")]
    [InlineData("run", "examples/models/ward.epi --until 5 --scenario all --engine binomial --runs 5")]
    [InlineData("exact", "examples/models/ward.epi")]
    [InlineData("exact", "examples/models/ward.epi --until 3 --sweep beds=5,6")]
    [InlineData("analyze", "sir-demography --susceptible-before 100 --susceptible-after 20")]
    [InlineData("analyze", "--susceptible-before 100 --susceptible-after 20")]
    [InlineData("analyze", "sir --sweep I0=1,2")]
    [InlineData("fit", Eyam + " --fit-until 80")]
    [InlineData("fit", Eyam + " --method mcmc --draws 200")]
    [InlineData("data", "examples/first-wave/reports.csv")]
    [InlineData("network analyze", "--degrees poisson(3)")]
    [InlineData("network analyze", "--edges ~/edges.csv --transmissibility 0.5 --runs 20")]
    [InlineData("network analyze", "--degrees poisson(3) --sweep transmissibility=0.1,0.9")]
    [InlineData("network simulate", Network + " --rate 1 --recovery 1")]
    [InlineData("network simulate", Network + " --sweep transmissibility=0.1,0.9")]
    [InlineData("network generate", "--degrees poisson(3) --nodes 20")]
    [InlineData("compare", "~/run.csv --data examples/eyam/parish.csv")]
    [InlineData("models", "")]
    public void Result_FitsItsSchema_WhichNamesEveryKey(string command, string arguments)
    {
        _work["edges.csv"] = "source,target\na,b\nb,c\nc,a\nc,d\n";
        _work.Run("run examples/eyam/plague.epi --until 124 --out ~/run.csv");
        var schema = SchemaOf(command, "result");
        var result = _work.Run($"{command} {arguments} --json").Json;
        Assert.Empty(Faults(schema, result));

        result["unknown"] = 1;
        Assert.NotEmpty(Faults(schema, result));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Request_HasEachOptionOfItsCommand_ButThoseForOutputsAndShards(string command)
    {
        string[] ownOptions =
            "json out plot chart report paths path-count save save-draws save-profiles quantiles sources people tree tree-count places shard part after cluster shards max-tasks parts sbatch print-script frozen-inputs help".Split(
                ' '
            );
        var options = Application.Parse(command.Split(' ')).CommandResult.Command.Options.Select(option => option.Name[2..]);
        var placed = RequestKind.Named(command).Settings.Where(setting => setting.IsPositional).Select(setting => setting.Name);
        var properties = _work.Run($"schema {command}").Json["$defs"][$"{command.Replace(' ', '_')}_request"]["properties"].AsObject();
        Assert.Equal(
            options.Except(ownOptions).Select(name => name.Replace('-', '_')).Concat(placed).Order(),
            properties.Select(each => each.Key).Order()
        );
        Assert.All(properties, each => Assert.EndsWith(".", (string)each.Value["description"], StringComparison.Ordinal));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Merge_TakesAndGuards_EachOutputOfACommandWithShards(string command)
    {
        static string[] Options(string name) =>
            [.. Application.Parse(name.Split(' ')).CommandResult.Command.Options.Select(option => option.Name)];
        var outputs = Application
            .Parse(command.Split(' '))
            .CommandResult.Command.Options.Where(option => option.Description.StartsWith("Writes", StringComparison.Ordinal));
        string[] names = [.. outputs.Select(option => option.Name).Except(["--part"])];
        bool hasShards = Options(command).Contains("--shard");
        Assert.All(hasShards ? names : [], name => Assert.Contains(name, CommandWords.Outputs));
        Assert.Empty(CommandWords.Outputs.Except(Options("merge")));
    }

    [Theory]
    [InlineData("run", """{"model": "sir", "until": 5, "set": {"I0": 2, "beta": "1 / 2000"}, "sweep": {"alpha": [0.1, 0.2]}}""", true)]
    [InlineData("run", """{"model": "sir", "until": "2025-01-01", "sweep": ["alpha=0.1:0.2:3"], "engine": "rk4"}""", true)]
    [InlineData("chain exact", """{"population": 9, "immune": "25%", "q": [0.9, 0.8], "size_only": false}""", true)]
    [InlineData("data", """{"data": "d.csv", "where": {"region": ["a", "b"], "year": 2020}, "period": {"deaths": 7}}""", true)]
    [InlineData("households fit", """{"data": "d.csv", "model": "general", "word": {"weak": true, "9": "unknown"}}""", true)]
    [InlineData("run", """{"model": "sir", "untill": 5}""", false)]
    [InlineData("run", """{"model": "sir", "engine": "euler"}""", false)]
    [InlineData("run", """{"model": "sir", "runs": 2.5}""", false)]
    [InlineData("run", """{"model": "sir", "level": 2}""", false)]
    [InlineData("run", """{"model": "sir", "every": [1, 2]}""", false)]
    [InlineData("run", """{"model": "sir", "every": true}""", false)]
    [InlineData("run", """[]""", false)]
    public void Request_IsReadIfItFitsItsSchema(string command, string json, bool fits)
    {
        Assert.Equal(fits, Faults(SchemaOf(command, "request"), JsonNode.Parse(json)).Count == 0);
        Assert.Equal(fits, Record.Exception(() => RequestKind.Named(command).FromJson(json)) is not InputException);
    }

    [Fact]
    public void Schema_IsOfAllCommands_OrOfAGroup_AndIsValid()
    {
        var all = _work.Run("schema").Json;
        Assert.Equal(2 * RequestKind.All.Count, all["$defs"].AsObject().Count);
        Assert.True(MetaSchemas.Draft202012.Evaluate(all).IsValid);
        Assert.Equal(4, _work.Run("schema chain").Json["$defs"].AsObject().Count);
        _work.Run("schema rnu").Refuses("no request 'rnu'");
    }

    private static List<string> Faults(JsonSchema schema, JsonNode json)
    {
        var verdict = schema.Evaluate(json, new() { OutputFormat = OutputFormat.List });
        return verdict.IsValid
            ? []
            : [.. verdict.Details.Where(each => each.HasErrors).Select(each => $"{each.InstanceLocation}: {each.Errors.First().Value}")];
    }

    // A result may gain keys, so its published schema allows others. Here it does not.
    private static void Close(JsonNode node)
    {
        if (node is not JsonObject schema)
            return;
        if (schema["properties"] is JsonObject && schema.ContainsKey("type"))
            schema["additionalProperties"] = false;
        foreach (var (_, child) in schema)
            Close(child);
    }

    private JsonSchema SchemaOf(string command, string side)
    {
        var document = _work.Run($"schema {command}").Json;
        Close(document);
        document["$ref"] = $"#/$defs/{command.Replace(' ', '_')}_{side}";
        return JsonSchema.FromText(document.ToJsonString());
    }
}
