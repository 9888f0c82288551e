using System.Text.RegularExpressions;
using Sirkit.Compartments;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Cli;

public partial class DocumentationTests
{
    // A block's commands go together, since one may read what another wrote.
    public static TheoryData<string> Commands { get; } =
    [.. Pages().SelectMany(page => CommandBlocks().Matches(File.ReadAllText(page))).Select(block => block.Value).Distinct()];

    [Theory]
    [MemberData(nameof(Commands))]
    public void EveryCommandShown_Works(string block)
    {
        using var work = new Workspace();
        work.RunAsShown(block);
    }

    [Fact]
    public void EveryModelShown_Parses()
    {
        var models = Pages().SelectMany(page => ModelBlocks().Matches(File.ReadAllText(page))).ToList();
        Assert.NotEmpty(models);
        Assert.All(models, model => Assert.Empty(CompartmentModel.Parse(model.Groups[1].Value).Warnings));
    }

    private static string[] Pages() => Directory.GetFiles(AppContext.BaseDirectory, "*.md", SearchOption.AllDirectories);

    [GeneratedRegex("(^sirkit .*\n)+", RegexOptions.Multiline)]
    private static partial Regex CommandBlocks();

    [GeneratedRegex("```epi\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex ModelBlocks();
}
