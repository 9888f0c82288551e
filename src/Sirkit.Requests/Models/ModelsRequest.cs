using Sirkit.Compartments;
using Sirkit.Data;
using Sirkit.Reports;
using Sirkit.Reports.Compartments;

namespace Sirkit.Requests;

/// <summary>Lists the built-in models, or gives one, or translates an SBML file.</summary>
public sealed record ModelsRequest : Request
{
    /// <summary>The model to print, as a start for your own: a built-in one, an SBML file, or - for SBML on standard input.</summary>
    [Setting(
        "The model to print, as a start for your own: a built-in one, an SBML file, or - for SBML on standard input.",
        IsPositional = true
    )]
    public string? Name { get; init; }

    /// <inheritdoc cref="Request.Run"/>
    public new ModelsResult Run(RequestContext? context = null, CancellationToken cancellationToken = default) =>
        (ModelsResult)base.Run(context, cancellationToken);

    internal override Result Execute(Job job)
    {
        var names = Name is null ? CompartmentModel.BuiltInNames : [Name];
        var models = names.Select(name => IsFile(name, job) ? Translated(name, job) : BuiltIn(name)).ToList();
        return new ModelsResult(ModelListReport.Describe(models), models.ToDictionary(model => model.Name, model => model.Text));
    }

    private static bool IsFile(string name, Job job) =>
        !CompartmentModel.BuiltInNames.Contains(name) && (ChosenModel.LooksLikePath(name) || job.Exists(name));

    private static (string Name, string Title, string Text) BuiltIn(string name) =>
        (name, CompartmentModel.BuiltIn(name).Checked.Title!, CompartmentModel.BuiltInText(name));

    private static (string Name, string Title, string Text) Translated(string path, Job job)
    {
        var (title, text) = ModelFile.Translate(job.Read(path));
        return (path, title ?? Path.GetFileName(path), text);
    }
}

/// <summary>Built-in models, or the translation of an SBML file.</summary>
public sealed class ModelsResult : Result
{
    internal ModelsResult(Report report, Dictionary<string, string> texts)
        : base(report) => Texts = texts.AsReadOnly();

    /// <summary>Each model's file, by its name, or by the path that was given.</summary>
    public IReadOnlyDictionary<string, string> Texts { get; }
}
