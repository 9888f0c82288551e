using System.CommandLine;
using Sirkit.Cli.Options;
using Sirkit.Compartments;
using Sirkit.Reports.Compartments;
using Sirkit.Reports.Rendering;

namespace Sirkit.Cli.Commands;

internal sealed class ModelsCommand : SirkitCommand
{
    private readonly Argument<string?> _name = new("NAME")
    {
        Description = "The model to print, as a start for your own.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<bool> _json = OptionFactory.Flag("--json", "Prints the names, titles and texts as JSON.");

    public ModelsCommand()
        : base("models", "Lists the built-in models, or prints one.", "sirkit models seir")
    {
        Arguments.Add(_name);
        AddOptions(_json);
    }

    public override void Run(Invocation call)
    {
        string? name = call.Get(_name);
        var report = ModelListReport.Describe(name is null ? CompartmentModel.BuiltInNames : [name]);
        if (call.Get(_json))
            JsonWriter.Write(report, call.Terminal.Output);
        else if (name is null)
            TerminalWriter.Write(report, call.Terminal.Output, call.Terminal.OutputWidth);
        else
            call.Terminal.Output.Write(CompartmentModel.BuiltInText(name));
    }
}
