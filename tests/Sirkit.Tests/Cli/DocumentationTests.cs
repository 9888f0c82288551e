using System.Text.RegularExpressions;
using Sirkit.Compartments;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Cli;

public partial class DocumentationTests
{
    public static TheoryData<string> Commands { get; } =
    [.. Pages().SelectMany(File.ReadLines).Where(line => line.StartsWith("sirkit ", StringComparison.Ordinal)).Distinct()];

    [Theory]
    [MemberData(nameof(Commands))]
    public void EveryCommandShown_Works(string line)
    {
        using var work = new Workspace();
        var run = work.RunAsShown(line);
        Assert.True(run.Code == 0, run.Error);
    }

    [Fact]
    public void EveryModelShown_Parses()
    {
        var models = Pages().SelectMany(page => ModelBlocks().Matches(File.ReadAllText(page))).ToList();
        Assert.NotEmpty(models);
        Assert.All(models, model => Assert.Empty(CompartmentModel.Parse(model.Groups[1].Value).Warnings));
    }

    private static string[] Pages() => Directory.GetFiles(AppContext.BaseDirectory, "*.md", SearchOption.AllDirectories);

    [GeneratedRegex("```epi\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex ModelBlocks();
}
