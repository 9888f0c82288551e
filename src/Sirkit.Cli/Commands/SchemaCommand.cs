using System.CommandLine;
using Sirkit.Cli.Options;
using Sirkit.Requests;

namespace Sirkit.Cli.Commands;

internal sealed class SchemaCommand()
    : SirkitCommand("schema", "Prints the JSON Schema of each command's settings and of its JSON result.", "sirkit schema households fit")
{
    private Argument<string[]> Words =>
        field ??= new("COMMAND") { Description = "One command, or a group of them. Default: all.", Arity = ArgumentArity.ZeroOrMore };

    public override void AddSymbols()
    {
        Arguments.Add(Words);
        Options.Add(OptionFactory.Flag("--json", "Changes nothing, since the schema is JSON."));
    }

    public override void Run(Invocation call)
    {
        string name = string.Join(' ', call.Parsed.GetValue(Words) ?? []).Replace("analyse", "analyze", StringComparison.Ordinal);
        var group = RequestKind.All.Where(kind => name.Length == 0 || kind.Name.StartsWith(name + " ", StringComparison.Ordinal)).ToList();
        call.Terminal.Output.Write(RequestKind.Schema(group.Count > 0 ? group : [RequestKind.Named(name)]));
    }
}
