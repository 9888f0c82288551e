using System.CommandLine;
using Sirkit.Reports;
using Sirkit.Requests;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Options;

/// <summary>The files that only a fit writes.</summary>
internal sealed class FitFileFlags : OutputFlags
{
    private readonly Option<string?> _model = OutputPath("--save", "Writes the model again with its estimates.", ".epi");
    private readonly Option<string?> _draws = OutputPath("--save-draws", "With --method mcmc: writes the posterior's draws.", ".csv");
    private readonly Option<string?> _profiles = OutputPath("--save-profiles", "Writes each estimate's profile likelihood.", ".csv");

    public override Option[] All => Files;

    protected override Option<string?>[] Files => [_model, _draws, _profiles];

    public override void Stage(Invocation call, Result result, Report report)
    {
        var fit = (FitResult)result;
        if (call.Get(_model) is { } saved)
        {
            string original = call.Parsed.GetValue<string>("MODEL")!;
            call.Outputs.StageText(saved, text => text.Write(fit.ModelText(table => Relocated(table, original, saved))));
        }
        StageTable(call, _draws, fit.Draws);
        StageTable(call, _profiles, fit.Profiles);
    }

    protected override Extras Needs(Invocation call) =>
        (call.Has(_model) ? Extras.ModelText : Extras.None) | (call.Has(_draws) ? Extras.Draws : Extras.None);

    // A table lies beside its model, so a model saved elsewhere needs another way to it.
    private static string Relocated(string table, string model, string saved)
    {
        static string Folder(string file) => Path.GetDirectoryName(Path.GetFullPath(file))!;
        if (Folder(model) == Folder(saved) || Path.IsPathRooted(table))
            return table;
        return Path.GetRelativePath(Folder(saved), Path.Combine(Folder(model), table)).Replace('\\', '/');
    }
}
