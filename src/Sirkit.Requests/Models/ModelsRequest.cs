using Sirkit.Compartments;
using Sirkit.Reports;
using Sirkit.Reports.Compartments;

namespace Sirkit.Requests;

/// <summary>Lists the built-in models, or gives one.</summary>
public sealed record ModelsRequest : Request
{
    /// <summary>The model to print, as a start for your own.</summary>
    [Setting("The model to print, as a start for your own.", IsPositional = true)]
    public string? Name { get; init; }

    /// <inheritdoc cref="Request.Run"/>
    public new ModelsResult Run(RequestContext? context = null, CancellationToken cancellationToken = default) =>
        (ModelsResult)base.Run(context, cancellationToken);

    internal override Result Execute(Job job)
    {
        var names = Name is null ? CompartmentModel.BuiltInNames : [Name];
        var models = names
            .Select(name => (Name: name, Title: CompartmentModel.BuiltIn(name).Checked.Title!, Text: CompartmentModel.BuiltInText(name)))
            .ToList();
        return new ModelsResult(ModelListReport.Describe(models), models.ToDictionary(model => model.Name, model => model.Text));
    }
}

/// <summary>Built-in models.</summary>
public sealed class ModelsResult : Result
{
    internal ModelsResult(Report report, Dictionary<string, string> texts)
        : base(report) => Texts = texts.AsReadOnly();

    /// <summary>Each model's file, by its name.</summary>
    public IReadOnlyDictionary<string, string> Texts { get; }
}
