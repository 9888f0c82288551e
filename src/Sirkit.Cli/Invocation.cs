using System.CommandLine;
using System.Text;
using Sirkit.Cli.Output;
using Sirkit.Cli.Shards;
using Sirkit.Data;
using Sirkit.Ensembles;
using Sirkit.Reports.Description;

namespace Sirkit.Cli;

/// <summary>One run of a command: its arguments, its streams, and the files that it reads and writes.</summary>
internal sealed class Invocation(string[] args, ParseResult parsed, Terminal terminal, CancellationToken cancellationToken)
{
    private const string BuiltIn = "built-in:";

    public string[] Words => args;

    public Terminal Terminal => terminal;

    public CancellationToken CancellationToken => cancellationToken;

    public OutputFiles Outputs { get; } = new(cancellationToken);

    public List<(string Path, InputFile File)> Inputs { get; } = [];

    public Sharing Sharing { get; set; } = Sharing.None;

    /// <summary>In a merge, the inputs as the shards found them. No other is read.</summary>
    public IReadOnlyDictionary<string, InputFile>? Stored { get; init; }

    /// <summary>In a cluster's task, the inputs as they were at submission. No other is read.</summary>
    public FrozenInputs? Frozen { get; set; }

    /// <summary>The inputs other than built-in models.</summary>
    public IEnumerable<(string Path, InputFile File)> Files =>
        Inputs.Where(input => !input.Path.StartsWith(BuiltIn, StringComparison.Ordinal));

    public long? DrawnSeed { get; private set; }

    public Provenance Provenance =>
        new(CommandWords.Quoted(args.Prepend("sirkit")), [.. Files.Select(input => (input.File.Name, input.File.Sha256))]);

    public T? Get<T>(Option<T> option) => parsed.GetValue(option);

    public T Get<T>(Argument<T> argument) => parsed.GetValue(argument)!;

    public bool Has(Option option) => parsed.GetResult(option) is { Implicit: false };

    /// <summary>The one given, or else one drawn.</summary>
    public long Seed(Option<long?> option) =>
        Get(option)
        ?? (
            Sharing is { IsShard: true, IsRehearsal: false }
                ? throw new InputException("The shards must all draw the same numbers, so give each the same --seed.")
                : DrawnSeed ??= Ensemble.DrawSeed()
        );

    public bool Exists(string path) => Stored?.ContainsKey(path) ?? Frozen?.Has(path) ?? File.Exists(path);

    /// <summary>Reads a file, or standard input for "-", having made sure that no output will replace it.</summary>
    public InputFile Read(string path)
    {
        Outputs.Protect(path == "-" ? "/dev/stdin" : path);
        return Keep(path, () =>
            path == "-"
                ? InputFile.Load(terminal.OpenInput(), "standard input", cancellationToken)
                : Frozen?.Load(path, cancellationToken) ?? InputFile.Load(path, cancellationToken)
        );
    }

    /// <summary>A text that comes with Sirkit. Parts keep it too, since a later version's may differ.</summary>
    public string ReadBuiltIn(string name, Func<string, string> text) =>
        Encoding.UTF8.GetString(Keep(BuiltIn + name, () => new(name, Encoding.UTF8.GetBytes(text(name)))).Bytes);

    /// <summary>Refuses an option that would otherwise be ignored without a word.</summary>
    public void Refuse(string reason, params Option[] options)
    {
        if (options.FirstOrDefault(Has) is { } option)
            throw new InputException($"{option.Name} {reason}.");
    }

    private InputFile Keep(string path, Func<InputFile> load)
    {
        Inputs.Add(
            (
                path,
                Stored is null
                    ? load()
                    : Stored.GetValueOrDefault(path) ?? throw new InputException($"The parts hold no copy of {path}. Run the shards again.")
            )
        );
        return Inputs[^1].File;
    }
}
