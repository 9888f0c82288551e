using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Reflection;
using Sirkit.Cli.Commands;

namespace Sirkit.Cli;

/// <summary>Parses and runs a command line. It is the one place where a failure becomes a message and an exit code.</summary>
internal static class Application
{
    public const int Success = 0;
    public const int BadInput = 2;
    public const int Failed = 3;
    public const int Interrupted = 130;

    private static string Version =>
        typeof(Application).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public static ParseResult Parse(string[] args)
    {
        var root = CommandTree.Create();
        bool asksForHelp = args.Contains("--help") || args.Contains("-h");
        foreach (var command in CommandTree.Leaves(root))
        {
            if (asksForHelp || args.Contains(command.Name) || command.Aliases.Any(args.Contains))
                command.AddSymbols();
        }
        root.Options.Add(new HelpOption("--help", "-h") { Action = new HelpWithExample(), Description = "Show this help." });
        root.Options.Add(new VersionOption { Action = new ShowVersion(), Description = "Show the version." });
        return root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
    }

    public static int Run(string[] args, Terminal terminal, CancellationToken cancellationToken)
    {
        try
        {
            var parsed = Parse(args);
            if (parsed.Action is HelpWithExample or ShowVersion)
            {
                parsed.Invoke(
                    new InvocationConfiguration
                    {
                        Output = terminal.Output,
                        Error = terminal.Error,
                        EnableDefaultExceptionHandler = false,
                    }
                );
            }
            else
            {
                Usage.CommandOf(parsed).Run(new Invocation(args, parsed, terminal, cancellationToken));
            }

            terminal.Output.Flush();
            return Success;
        }
        catch (Exception error)
        {
            (int code, string message) = error switch
            {
                OperationCanceledException => (Interrupted, "Stopped. No file was written."),
                InputException => (BadInput, $"error: {OptionNames.In(error.Message)}"),
                ComputationException => (Failed, $"error: {OptionNames.In(error.Message)}"),
                OutOfMemoryException => (Failed, "error: There is not enough memory. Try a smaller problem, or fewer --threads."),
                IOException => (Failed, $"error: The result cannot be written. {error.Message}"),
                _ => (
                    Failed,
                    $"error: Sirkit met a fault of its own ({error.GetType().Name}: {error.Message}). Set SIRKIT_TRACE=1 for the details to report."
                ),
            };
            TryTell(terminal, Environment.GetEnvironmentVariable("SIRKIT_TRACE") == "1" ? $"{message}\n{error}" : message);
            return code;
        }
    }

    private static void TryTell(Terminal terminal, string message)
    {
        try
        {
            terminal.Tell(message);
        }
        catch (IOException)
        {
            // After a hang-up there is no terminal, and the exit code is all that can be said.
        }
    }

    private sealed class HelpWithExample : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            new HelpAction().Invoke(parseResult);
            var command = parseResult.CommandResult.Command;
            while (command is not SirkitCommand)
                command = command.Subcommands[0];
            var output = parseResult.InvocationConfiguration.Output;
            string example = ((SirkitCommand)command).Example;
            output.WriteLine("Example:");
            if (example.Contains(" examples/", StringComparison.Ordinal))
                output.WriteLine("  sirkit examples examples");
            output.WriteLine($"  {example}");
            return Success;
        }
    }

    private sealed class ShowVersion : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            parseResult.InvocationConfiguration.Output.WriteLine(Version);
            return Success;
        }
    }
}
