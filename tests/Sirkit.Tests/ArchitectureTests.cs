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
        ["Compartments"] = Shared,
        ["Networks"] = Shared,
        ["Comparison"] = Shared + " Compartments",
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
    public void Libraries_KeepToTheirOwnSide(string project, string forbidden)
    {
        Assert.NotEmpty(Sources(project));
        Assert.All(Sources(project), source => Assert.DoesNotMatch(forbidden, source.Text));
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
