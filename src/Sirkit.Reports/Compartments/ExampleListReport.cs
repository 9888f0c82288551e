using Sirkit.Reports.Description;

namespace Sirkit.Reports.Compartments;

internal sealed record ExamplesJson(IReadOnlyList<string> Files);

internal static class ExampleListReport
{
    public static Report Describe(IReadOnlyList<string> paths) =>
        new("Bundled examples", Prose.Count(paths.Count, "file"))
        {
            Brief = [new TableBlock(["File"], [.. paths.Select(path => new[] { path })])],
            Json = () => new ExamplesJson(paths),
            Table = new TidyTable(["file"], paths.Select(path => new object?[] { path })),
        };
}
