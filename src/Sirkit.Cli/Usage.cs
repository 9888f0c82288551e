using System.CommandLine;
using System.CommandLine.Parsing;
using Sirkit.Cli.Commands;
using Sirkit.Requests;

namespace Sirkit.Cli;

/// <summary>Explains a command line that cannot be run.</summary>
internal static class Usage
{
    /// <exception cref="InputException">The line is faulty.</exception>
    public static SirkitCommand CommandOf(ParseResult parsed) =>
        parsed.Errors.Count == 0 && parsed.CommandResult.Command is SirkitCommand command && UnknownOption(parsed) is null
            ? command
            : throw Error(parsed);

    public static InputException Error(CommandResult command, string cause) => new($"{cause}\nSee '{Path(command)} --help'.");

    private static InputException Error(ParseResult parsed)
    {
        // The parser passes over a misspelt word, and would take "househlds fit" for the command fit.
        var result = parsed.CommandResult;
        if (parsed.UnmatchedTokens is [var first, ..] && first == parsed.Tokens[0].Value && !first.StartsWith('-'))
            result = parsed.RootCommandResult;
        var command = result.Command;
        string cause;
        if (command.Subcommands.Count > 0)
        {
            string[] names = [.. command.Subcommands.Select(each => each.Name)];
            cause =
                (
                    parsed.UnmatchedTokens is [var typed, ..]
                        ? $"There is no command {Messages.Quote(typed)}.{Messages.Suggest(typed, names)} "
                        : ""
                ) + $"Give one of {Messages.List(names, "or")}.";
        }
        else if (UnknownOption(parsed) is { } option)
        {
            cause = $"There is no option {Messages.Quote(option)}." + Messages.Suggest(option, command.Options.Select(each => each.Name));
        }
        else
        {
            cause = string.Join(
                '\n',
                parsed
                    .Errors.Select(error =>
                        error.SymbolResult is ArgumentResult { Tokens.Count: 0, Parent: CommandResult } missing
                            ? $"{missing.Argument.Name} is missing. {missing.Argument.Description}"
                            : error.Message
                    )
                    .Distinct()
            );
        }
        return Error(result, cause);
    }

    // The parser would take a misspelt option for the file's name.
    private static string? UnknownOption(ParseResult parsed) =>
        parsed
            .CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens.Select(token => token.Value))
            .Concat(parsed.UnmatchedTokens)
            .FirstOrDefault(token => token.StartsWith("--", StringComparison.Ordinal) && !File.Exists(token))
            ?.Split('=')[0];

    private static string Path(CommandResult command) =>
        command.Parent is CommandResult parent ? $"{Path(parent)} {command.Command.Name}" : command.Command.Name;
}
