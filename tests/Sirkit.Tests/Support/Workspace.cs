using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Sirkit.Cli;

namespace Sirkit.Tests.Support;

internal sealed record Outcome(int Code, string Output, string Error)
{
    public JsonNode Json => Code == 0 ? JsonNode.Parse(Output) : throw new InvalidOperationException(Error);

    public void Warns(params string[] words) => Says(0, words);

    public void Refuses(params string[] words) => Says(2, words);

    public void Says(int code, params string[] words)
    {
        Assert.True(Code == code, $"Exit code {Code}: {Error}");
        Assert.All(words, word => Assert.True(Error.Contains(word, StringComparison.Ordinal), $"No '{word}' in: {Error}"));
    }
}

/// <summary>A scratch folder, and the command run in this process. In a command line, ~ is that folder and examples/ the bundled examples.</summary>
internal sealed partial class Workspace : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("sirkit-test").FullName;

    public int? TerminalWidth { get; set; }

    public string[] Files => [.. Directory.GetFiles(Folder).Select(Path.GetFileName).Order()];

    public string this[string name]
    {
        get => File.ReadAllText(Path.Combine(Folder, name));
        set => File.WriteAllText(Path.Combine(Folder, name), value);
    }

    public string Save(string name, byte[] bytes)
    {
        File.WriteAllBytes(Path.Combine(Folder, name), bytes);
        return $"~/{name}";
    }

    public Outcome Run(string line, string input = "", CancellationToken cancellationToken = default)
    {
        string[] args =
        [
            .. Words()
                .Matches(line)
                .Select(word => word.Value.Trim('\''))
                .Select(word =>
                    word.StartsWith("examples/", StringComparison.Ordinal)
                        ? Studies.Example(word[9..])
                        : word.Replace("~", Folder, StringComparison.Ordinal)
                ),
        ];
        using StringWriter output = new(),
            error = new();
        int code = Application.Run(
            args,
            new Terminal(() => new MemoryStream(Encoding.UTF8.GetBytes(input)), output, error, TerminalWidth),
            cancellationToken
        );
        return new Outcome(code, output.ToString(), error.ToString());
    }

    /// <summary>Runs commands from the help or the manual, on lines or joined by &amp;&amp;, with the files that they name in the scratch folder.</summary>
    public void RunAsShown(string commands)
    {
        foreach (string line in commands.Split(["\n", " && "], StringSplitOptions.RemoveEmptyEntries))
        {
            var run = Run(OwnFiles().Replace(line["sirkit ".Length..], "~/$0"));
            Assert.True(run.Code == 0, $"{line}: {run.Error}");
        }
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    [GeneratedRegex(@"(?<= )[\w-]+\.(csv|html|svg|png|epi|part)\b|(?<=^examples )\S+")]
    private static partial Regex OwnFiles();

    [GeneratedRegex(@"'[^']*'|\S+")]
    private static partial Regex Words();
}
