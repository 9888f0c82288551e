using System.CommandLine;

namespace Sirkit.Cli.Commands;

internal sealed class ExamplesCommand : SirkitCommand
{
    private const string Prefix = "examples/";

    private readonly Argument<string> _folder = new("DIR") { Description = "The folder to write into; it is created if need be." };

    public ExamplesCommand()
        : base("examples", "Writes the bundled examples into a folder.", "sirkit examples examples")
    {
        Arguments.Add(_folder);
    }

    public override void Run(Invocation call)
    {
        string folder = call.Get(_folder);
        var examples = typeof(ExamplesCommand)
            .Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
            .Order(StringComparer.Ordinal)
            .Select(name => (Path: Path.Combine(folder, name[Prefix.Length..]), Bytes: Read(name)))
            .ToList();

        using var outputs = call.Outputs;
        try
        {
            if (
                examples.Find(example => File.Exists(example.Path) && !File.ReadAllBytes(example.Path).SequenceEqual(example.Bytes)).Path is
                { } changed
            )
            {
                throw new InputException(
                    $"{changed}: This file differs from the example of that name, so nothing was written. Choose another folder."
                );
            }

            foreach (var (path, bytes) in examples)
            {
                Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
                outputs.Plan(path);
                outputs.Stage(path, stream => stream.Write(bytes));
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{folder}: The examples cannot be written here. {error.Message}", error);
        }
        foreach (string path in outputs.Commit())
            call.Terminal.Output.WriteLine(path);
    }

    private static byte[] Read(string resource)
    {
        using var stream = typeof(ExamplesCommand).Assembly.GetManifestResourceStream(resource)!;
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
