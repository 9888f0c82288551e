using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Sirkit.Cli;

namespace Sirkit.Tests.Support;

internal sealed record Outcome(int Code, string Output, string Error)
{
    public JsonNode Json => Code == 0 ? JsonNode.Parse(Output) : throw new InvalidOperationException(Error);
}

/// <summary>A scratch folder, and the command run in this process. In a command line, ~ is that folder and examples/ the bundled examples.</summary>
internal sealed partial class Workspace : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("sirkit-test").FullName;

    public string[] Files => [.. Directory.GetFiles(Folder).Select(Path.GetFileName).Order()];

    public string this[string name]
    {
        get => File.ReadAllText(Path.Combine(Folder, name));
        set => File.WriteAllText(Path.Combine(Folder, name), value);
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
            new Terminal(() => new MemoryStream(Encoding.UTF8.GetBytes(input)), output, error),
            cancellationToken
        );
        return new Outcome(code, output.ToString(), error.ToString());
    }

    /// <summary>Runs a line from the help or the manual, with its output files sent to the scratch folder.</summary>
    public Outcome RunAsShown(string line) => Run(Outputs().Replace(line["sirkit ".Length..], "$1 ~/"));

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    [GeneratedRegex("(--report|--plot|--out|--paths|--save|^examples) ")]
    private static partial Regex Outputs();

    [GeneratedRegex(@"'[^']*'|\S+")]
    private static partial Regex Words();
}
