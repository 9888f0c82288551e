using System.CommandLine;
using Sirkit.Cli.Output;
using Sirkit.Data;
using Sirkit.Reports.Description;

namespace Sirkit.Cli;

/// <summary>One run of a command: its arguments, its streams, and the files that it reads and writes.</summary>
internal sealed class Invocation(string[] args, ParseResult parsed, Terminal terminal, CancellationToken cancellationToken)
{
    private readonly List<InputFile> _inputs = [];

    public Terminal Terminal => terminal;

    public CancellationToken CancellationToken => cancellationToken;

    public OutputFiles Outputs { get; } = new(cancellationToken);

    public Provenance Provenance =>
        new(string.Join(' ', args.Select(ShellWord).Prepend("sirkit")), [.. _inputs.Select(input => (input.Name, input.Sha256))]);

    public T? Get<T>(Option<T> option) => parsed.GetValue(option);

    public T Get<T>(Argument<T> argument) => parsed.GetValue(argument)!;

    public bool Has(Option option) => parsed.GetResult(option) is { Implicit: false };

    /// <summary>Reads a file, or standard input for "-", having made sure that no output will replace it.</summary>
    public InputFile Read(string path)
    {
        Outputs.Protect(path == "-" ? "/dev/stdin" : path);
        _inputs.Add(
            path == "-"
                ? InputFile.Load(terminal.OpenInput(), "standard input", cancellationToken)
                : InputFile.Load(path, cancellationToken)
        );
        return _inputs[^1];
    }

    /// <summary>Refuses an option that would otherwise be ignored without a word.</summary>
    public void Refuse(string reason, params Option[] options)
    {
        if (options.FirstOrDefault(Has) is { } option)
            throw new InputException($"{option.Name} {reason}.");
    }

    private static string ShellWord(string word) =>
        word.Length > 0 && word.All(letter => char.IsLetterOrDigit(letter) || "-_=+.,/:%@".Contains(letter, StringComparison.Ordinal))
            ? word
            : $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";
}
