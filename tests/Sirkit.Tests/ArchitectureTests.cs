using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Sirkit.Tests;

public class ArchitectureTests
{
    private const string Shared = "Numerics Laws Ensembles Estimation";

    private static readonly Dictionary<string, string> MayUse = new()
    {
        ["Numerics"] = "",
        ["Laws"] = "Numerics",
        ["Ensembles"] = "Numerics",
        ["Estimation"] = "Numerics Ensembles",
        ["Chains"] = Shared,
        ["Households"] = Shared + " Chains",
        ["Networks"] = Shared,
        ["Compartments"] = Shared + " Networks",
        ["Comparison"] = Shared + " Compartments",
        ["Forecasting"] = Shared + " Compartments",
        ["Results"] = Shared + " Chains Compartments Networks Forecasting",
    };

    [Fact]
    public void Folders_UseOnlyThoseAboveThem()
    {
        // Another folder's type can be reached only by a using, or by a name that has the folder before it.
        string names = string.Join(
            '|',
            typeof(InputException)
                .Assembly.GetTypes()
                .Where(type => !type.IsNested && type.Namespace?.Split('.') is ["Sirkit", _, ..])
                .Select(type => Regex.Escape(string.Join('.', type.FullName.Split('.', '`')[1..3])))
                .Distinct()
        );
        var uses = new Regex($@"using (?:static )?Sirkit\.(?<folder>\w+)|(?<![\w.])(?:Sirkit\.)?(?=(?:{names})\b)(?<folder>\w+)");
        var found = Sources("Sirkit")
            .Where(source => source.Path.Contains('/', StringComparison.Ordinal))
            .SelectMany(source =>
                uses.Matches(source.Text).Select(use => (source.Path, From: source.Path.Split('/')[0], To: use.Groups["folder"].Value))
            )
            .Where(use => use.From != use.To)
            .ToList();
        Assert.Contains(found, use => use is { From: "Households", To: "Chains" });
        Assert.All(found, use => Assert.Contains(use.To, MayUse[use.From].Split(' ')));
    }

    [Theory]
    [InlineData("Sirkit", @"\b(Console|File|Directory)\.[A-Z]|FileStream")]
    [InlineData("Sirkit.Data", @"\bConsole\.[A-Z]|Sirkit\.Reports")]
    [InlineData("Sirkit.Reports", @"(?<!Spectre\.)\b(Console|File|Directory)\.[A-Z]|Sirkit\.Data")]
    [InlineData("Sirkit.Requests", @"\bConsole\.[A-Z]|System\.CommandLine")]
    public void Libraries_KeepToTheirOwnSide(string project, string forbidden)
    {
        Assert.NotEmpty(Sources(project));
        Assert.All(Sources(project), source => Assert.DoesNotMatch(forbidden, source.Text));
    }

    [Fact]
    public void Command_SeesNoLibrarysInternals()
    {
        Type[] libraries =
        [
            typeof(InputException),
            typeof(Sirkit.Data.ModelFile),
            typeof(Sirkit.Reports.Report),
            typeof(Sirkit.Requests.Request),
        ];
        var friends = libraries
            .SelectMany(type => type.Assembly.GetCustomAttributes<InternalsVisibleToAttribute>())
            .Select(friend => friend.AssemblyName);
        Assert.Equal(["Sirkit.Data", "Sirkit.Reports", "Sirkit.Requests", "Sirkit.Tests"], friends.Distinct().Order());
    }

    [Fact]
    public void Reports_StartNoWork() =>
        Assert.All(Sources("Sirkit.Reports").Where(source => source.Path is not ("TidyTable.cs" or "Rendering/CsvWriter.cs")), source =>
            Assert.DoesNotMatch(
                @"\bCancellationToken\b|\bEnsemble\b|\bIProgress\b|\.(Run|Simulate|Solve|Analyze)\(|imulator\.(Trace|Paths?)\(",
                source.Text
            )
        );

    [Theory]
    [InlineData("Sirkit")]
    [InlineData("Sirkit.Data")]
    [InlineData("Sirkit.Reports")]
    [InlineData("Sirkit.Requests")]
    public void Messages_NameSettingsThatExist_WithoutTheCommandsDashes(string project)
    {
        // A fitted model's file records its engine as options, and that line is a stored format.
        var lines = Sources(project)
            .SelectMany(source => source.Text.Split('\n'))
            .Where(line => line.Contains('"') && !line.Contains("StepMark ="));
        Assert.All(lines, line => Assert.DoesNotMatch(@"[ (""]--[a-z]{2}", line));
        var mentions = lines.SelectMany(line => Regex.Matches(line, "`([a-z_]+)[`:]")).Select(match => $"`{match.Groups[1].Value}`");
        Assert.All(mentions.Distinct(), mention => Assert.Equal("", Sirkit.Requests.Messages.Respell(mention, (_, _) => "")));
    }

    private static List<(string Path, string Text)> Sources(string project, [CallerFilePath] string here = "")
    {
        string folder = Path.Combine(Path.GetDirectoryName(here), "..", "..", "src", project);
        return
        [
            .. Directory
                .GetFiles(folder, "*.cs", SearchOption.AllDirectories)
                .Select(path => (Path.GetRelativePath(folder, path).Replace('\\', '/'), File.ReadAllText(path))),
        ];
    }
}
