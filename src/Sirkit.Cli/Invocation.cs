using System.CommandLine;
using Sirkit.Cli.Output;
using Sirkit.Cli.Shards;
using Sirkit.Requests;

namespace Sirkit.Cli;

/// <summary>One run of a command: its arguments, its streams, and the files that it reads and writes.</summary>
internal sealed class Invocation(string[] args, ParseResult parsed, Terminal terminal, CancellationToken cancellationToken) : FileSource
{
    public string[] Words => args;

    public ParseResult Parsed => parsed;

    public Terminal Terminal => terminal;

    public CancellationToken CancellationToken => cancellationToken;

    public OutputFiles Outputs { get; } = new(cancellationToken);

    /// <summary>In a cluster's task, the inputs as they were at submission. No other is read.</summary>
    public FrozenInputs? Frozen { get; set; }

    public T? Get<T>(Option<T> option) => parsed.GetValue(option);

    public bool Has(Option option) => parsed.GetResult(option) is { Implicit: false };

    public RequestContext Context(Extras extras, IProgress<double> progress) =>
        new()
        {
            Files = this,
            Extras = extras,
            Progress = progress,
            Command = CommandWords.Quoted(args.Prepend("sirkit")),
        };

    public override bool Exists(string path) => Frozen?.Has(path) ?? Disk.Exists(path);

    /// <summary>Opens a file, or standard input for "-", having made sure that no output will replace it.</summary>
    public override Stream Open(string path)
    {
        Outputs.Protect(path == "-" ? "/dev/stdin" : path);
        if (path == "-")
            return terminal.OpenInput();
        return Frozen?.Open(path) ?? Disk.Open(path);
    }

    /// <summary>Refuses an option that would otherwise be ignored without a word.</summary>
    public void Refuse(string reason, params Option[] options)
    {
        if (options.FirstOrDefault(Has) is { } option)
            throw new InputException($"{option.Name} {reason}.");
    }
}
