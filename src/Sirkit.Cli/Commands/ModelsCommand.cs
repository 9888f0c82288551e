using System.CommandLine;
using Sirkit.Cli.Options;
using Sirkit.Requests;

namespace Sirkit.Cli.Commands;

internal sealed class ModelsCommand()
    : SirkitCommand("models", "Lists the built-in models, or prints one or an SBML file as a model file.", "sirkit models seir")
{
    private SettingSymbols Settings => field ??= new(RequestKind.Named(Name));

    private Option<bool> Json => field ??= OptionFactory.Flag("--json", "Prints the names, titles and texts as JSON.");

    public override void AddSymbols()
    {
        Settings.AddTo(this);
        Options.Add(Json);
    }

    public override void Run(Invocation call)
    {
        var request = (ModelsRequest)Settings.Read(call.Parsed);
        var result = request.Run(new RequestContext { Files = call }, call.CancellationToken);
        var terminal = call.Terminal;
        if (call.Get(Json))
            result.Report.WriteJson(terminal.Output);
        else if (request.Name is null)
            result.Report.WriteText(terminal.Output, terminal.OutputWidth);
        else
            terminal.Output.Write(result.Texts[request.Name]);
    }
}
