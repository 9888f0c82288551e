using System.Text.Json.Nodes;
using Sirkit.Compartments;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Compartments;

internal static class ModelListReport
{
    public static Report Describe(IReadOnlyList<string> names)
    {
        var models = names.Select(name => new { Name = name, CompartmentModel.BuiltIn(name).Checked.Title }).ToList();
        return new Report("Built-in models", "give a name in place of a file")
        {
            Brief = [new TableBlock(["Name", "Model"], [.. models.Select(model => new[] { model.Name, model.Title! })], TextColumns: 2)],
            Findings = ["'sirkit models NAME' prints one, as a start for your own."],
            Json = () =>
                new JsonObject
                {
                    ["models"] = JsonShapes.Named(
                        models,
                        model => model.Name,
                        model => new JsonObject { ["title"] = model.Title, ["text"] = CompartmentModel.BuiltInText(model.Name) }
                    ),
                },
        };
    }
}
