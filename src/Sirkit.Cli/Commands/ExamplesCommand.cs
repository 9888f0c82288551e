using System.CommandLine;
using Sirkit.Requests;

namespace Sirkit.Cli.Commands;

internal sealed class ExamplesCommand()
    : SirkitCommand("examples", "Writes the bundled examples into a folder.", "sirkit examples examples")
{
    private Argument<string> Folder => field ??= new("DIR") { Description = "The folder to write into; it is created if need be." };

    public override void AddSymbols() => Arguments.Add(Folder);

    public override void Run(Invocation call)
    {
        string folder = call.Parsed.GetValue(Folder)!;
        var files = new ExamplesRequest().Run().Files.ToDictionary(file => Path.Combine(folder, file.Key), file => file.Value);
        using var outputs = call.Outputs;
        try
        {
            RefuseEdited(files);
            foreach (var (path, bytes) in files)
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

    private static void RefuseEdited(Dictionary<string, byte[]> files)
    {
        foreach (var (path, bytes) in files)
        {
            if (File.Exists(path) && !File.ReadAllBytes(path).SequenceEqual(bytes))
            {
                throw new InputException(
                    $"{path}: This file differs from the example of that name, so nothing was written. Choose another folder."
                );
            }
        }
    }
}
