using System.CommandLine;
using Sirkit.Cli.Options;
using Sirkit.Data.Parts;
using Sirkit.Ensembles;
using Sirkit.Reports.Description;

namespace Sirkit.Cli.Commands;

internal sealed class MergeCommand : SirkitCommand
{
    private readonly Argument<string[]> _parts = new("PART")
    {
        Description = "What each --shard wrote, in any order, or a folder of .part files.",
        Arity = ArgumentArity.OneOrMore,
    };

    public MergeCommand()
        : base(
            "merge",
            "Gives the result of a command from its shards. Any output options replace those that the shards were given.",
            "sirkit analyze sir --sweep alpha=0.1:0.5:9 --shard 1/2 --part 1.part && sirkit analyze sir --sweep alpha=0.1:0.5:9 --shard 2/2 --part 2.part && sirkit merge 1.part 2.part --plot r0.svg"
        )
    {
        Arguments.Add(_parts);
        AddOptions([.. new OutputFlags().All, .. new PathFlags("of a simulation").All, .. new FitFileFlags().All, CommonOptions.Threads()]);
    }

    public override void Run(Invocation call)
    {
        string[] paths = [.. call.Get(_parts).SelectMany(Files)];
        using var parts = PartSet.Open(paths, call.CancellationToken);
        string[] words = parts.Label.Command;
        bool hasThreads = Application.Parse(words).CommandResult.Command.Options.Any(option => option.Name == "--threads");
        foreach (string[] options in (string[][])[CommandWords.Outputs, hasThreads ? ["--threads"] : []])
        {
            if (call.Words.Only(options) is [_, ..] own && !own.SequenceEqual(words.Only(options)))
                words = words.Without(options).With(own);
        }
        if (call.Words.Only(CommandWords.Outputs).Length == 0)
            RequireNearby(words.Only(CommandWords.Outputs));

        var parsed = Application.Parse(words);
        if (Usage.CommandOf(parsed) is not ReportingCommand command)
            throw new InputException($"{paths[0]}: This is not a file that --part wrote.");
        var merged = new Invocation(words, parsed, call.Terminal, call.CancellationToken)
        {
            Stored = parts.Inputs(call.CancellationToken),
            Sharing = Sharing.Merge(parts.Get, isFromOtherVersion: parts.Label.Sirkit != Provenance.Version),
        };
        Array.ForEach(paths, merged.Outputs.Protect);
        merged.Outputs.Originals = [.. merged.Stored.Values];
        command.Run(merged);
    }

    private static string[] Files(string path) =>
        !Directory.Exists(path) ? [path]
        : Directory.GetFiles(path, "*.part") is [_, ..] found ? [.. found.Order(StringComparer.Ordinal)]
        : throw new InputException($"{path}: The folder has no .part files. If tasks failed, their logs say why.");

    // Parts may come from anyone, and should not choose where on this machine to write.
    private static void RequireNearby(string[] outputs)
    {
        foreach (string word in outputs)
        {
            string path = word.StartsWith("--", StringComparison.Ordinal) ? word.Split(['=', ':'], 2)[^1] : word;
            if (Path.GetRelativePath(".", path) is var way && (Path.IsPathRooted(way) || way.StartsWith("..", StringComparison.Ordinal)))
            {
                throw new InputException(
                    $"The shards were asked to write {path}, outside this folder. Give merge the outputs itself, as in: {CommandWords.Quoted(outputs)}"
                );
            }
        }
    }
}
