using System.CommandLine;
using Sirkit.Compartments.Calibration;
using Sirkit.Reports.Calibration;
using Sirkit.Reports.Rendering;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Options;

/// <summary>The files that only a fit writes.</summary>
internal sealed class FitFileFlags
{
    private readonly Option<string?> _profiles = OutputPath("--save-profiles", "Writes each estimate's profile likelihood.", ".csv");

    public Option<string?> Model { get; } = OutputPath("--save", "Writes the model again with its estimates.", ".epi");

    public Option<string?> Draws { get; } = OutputPath("--save-draws", "With --method mcmc: writes the posterior's draws.", ".csv");

    public Option[] All => [Model, Draws, _profiles];

    /// <summary>Checks the files before any work is done.</summary>
    public void Plan(Invocation call)
    {
        foreach (var option in (Option<string?>[])[Model, Draws, _profiles])
        {
            if (call.Get(option) is { } path)
                call.Outputs.Plan(path);
        }
    }

    public void Stage(Invocation call, CalibrationView view, string modelPath)
    {
        if (call.Get(Model) is { } saved)
            call.Outputs.StageText(saved, text => text.Write(FittedText.Of(view.Fit, table => Relocated(table, modelPath, saved))));
        if (call.Get(Draws) is { } draws)
            call.Outputs.StageText(draws, text => CsvWriter.Write(CalibrationExports.Draws(view.Fit), text, call.CancellationToken));
        if (call.Get(_profiles) is { } profiles)
            call.Outputs.StageText(profiles, text => CsvWriter.Write(CalibrationExports.Profiles(view), text, call.CancellationToken));
    }

    // A table lies beside its model, so a model saved elsewhere needs another way to it.
    private static string Relocated(string table, string model, string saved)
    {
        static string Folder(string file) => Path.GetDirectoryName(Path.GetFullPath(file))!;
        return Folder(model) == Folder(saved) || Path.IsPathRooted(table)
            ? table
            : Path.GetRelativePath(Folder(saved), Path.Combine(Folder(model), table)).Replace('\\', '/');
    }
}
