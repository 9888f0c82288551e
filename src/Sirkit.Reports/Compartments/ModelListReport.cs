using Sirkit.Reports.Description;

namespace Sirkit.Reports.Compartments;

internal sealed record ModelsJson(Dictionary<string, ModelTextJson> Models);

internal sealed record ModelTextJson(string? Title, string Text);

internal static class ModelListReport
{
    public static Report Describe(IReadOnlyList<(string Name, string Title, string Text)> models) =>
        new("Built-in models", "give a name in place of a file")
        {
            Brief = [new TableBlock(["Name", "Model"], [.. models.Select(model => new[] { model.Name, model.Title })], TextColumns: 2)],
            Findings = ["'sirkit models NAME' prints one, as a start for your own."],
            Json = () => new ModelsJson(models.ToDictionary(model => model.Name, model => new ModelTextJson(model.Title, model.Text))),
            Table = new TidyTable(["name", "title"], models.Select(model => new object?[] { model.Name, model.Title })),
        };
}
