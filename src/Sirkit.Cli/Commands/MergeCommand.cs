using Sirkit.Cli.Options;
using Sirkit.Requests;

namespace Sirkit.Cli.Commands;

/// <summary>Shows the shards' result as their own command would, with its outputs or with those that this line gives.</summary>
internal sealed class MergeCommand()
    : SirkitCommand(
        "merge",
        "Gives the result of a command from its shards. Any output options replace those that the shards were given.",
        "sirkit analyze sir --sweep alpha=0.1:0.5:9 --shard 1/2 --part 1.part && sirkit analyze sir --sweep alpha=0.1:0.5:9 --shard 2/2 --part 2.part && sirkit merge 1.part 2.part --plot r0.svg"
    )
{
    private SettingSymbols Settings => field ??= new(RequestKind.Named(Name));

    public override void AddSymbols()
    {
        Settings.AddTo(this);
        AddOptions([
            .. new ReportFlags().All,
            .. new PathFlags("of a simulation").All,
            .. new FitFileFlags().All,
            .. new PeopleFlags().All,
            .. TableFlag.Places().All,
            .. TableFlag.Quantiles().All,
            .. TableFlag.Sources().All,
        ]);
    }

    public override void Run(Invocation call)
    {
        var request = (MergeRequest)Settings.Read(call.Parsed);
        using var parts = ShardParts.Open(request.Parts, call.CancellationToken);
        string[] words = WholeCommand(call, [.. parts.Command]);
        var parsed = Application.Parse(words);
        if (Usage.CommandOf(parsed) is not RequestCommand command)
            throw new InputException($"{parts.Paths[0]}: This is not a file that --part wrote.");
        var whole = new Invocation(words, parsed, call.Terminal, call.CancellationToken);
        foreach (string path in parts.Paths)
            whole.Outputs.Protect(path);
        whole.Outputs.WasReadElsewhere = parts.IsInput;
        int? threads = command.Threads(whole) is { } text ? OptionFactory.ParseCount(text, int.MaxValue) : null;
        command.Show(whole, context => parts.Merge(threads, context, call.CancellationToken));
    }

    // The shards' own command, with this line's outputs and threads in place of theirs.
    private static string[] WholeCommand(Invocation call, string[] words)
    {
        if (call.Words.Only(CommandWords.Outputs).Length == 0)
            RequireNearby(words.Only(CommandWords.Outputs));
        words = Overridden(words, call.Words, CommandWords.Outputs);
        bool hasThreads = Application.Parse(words).CommandResult.Command.Options.Any(option => option.Name == "--threads");
        return hasThreads ? Overridden(words, call.Words, "--threads") : words;
    }

    private static string[] Overridden(string[] words, string[] others, params string[] options)
    {
        string[] own = others.Only(options);
        return own.Length == 0 || own.SequenceEqual(words.Only(options)) ? words : words.Without(options).With(own);
    }

    // Parts may come from anyone, and should not choose where on this machine to write.
    private static void RequireNearby(string[] outputs)
    {
        foreach (string word in outputs)
        {
            string path = word.StartsWith("--", StringComparison.Ordinal) ? word.Split(['=', ':'], 2)[^1] : word;
            string way = Path.GetRelativePath(".", path);
            if (Path.IsPathRooted(way) || way.StartsWith("..", StringComparison.Ordinal))
            {
                throw new InputException(
                    $"The shards were asked to write {path}, outside this folder. Give merge the outputs itself, as in: {CommandWords.Quoted(outputs)}"
                );
            }
        }
    }
}
