using Sirkit.Compartments;
using Sirkit.Compartments.Language;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Compartments;

/// <summary>What the tables and charts of variables and outputs have in common.</summary>
internal static class QuantityShapes
{
    public const int MostRows = 30;
    public const int MostCharts = 12;

    /// <summary>A row for each of the first variables and outputs; no table if there are none.</summary>
    public static IEnumerable<Block> Table(CheckedModel model, string[] headers, Func<Measure, string[]> cells, string note)
    {
        var listed = model.Quantities.Index().Where(each => each.Item.Kind != DefinitionKind.Switch).ToList();
        if (listed.Count == 0)
            yield break;
        string kinds = Prose.List(
            listed.Select(each => each.Item.Kind).Distinct().OrderDescending().Select(kind => Prose.Hyphenated(kind)),
            "or"
        );
        var rows = listed.Take(MostRows).Select(each => (string[])[each.Item.Name, .. cells(Measure.OfQuantity(each.Index))]);
        string header = char.ToUpperInvariant(kinds[0]) + kinds[1..];
        yield return new TableBlock([header, .. headers], [.. rows, .. More(listed.Count, headers.Length)]) { Note = note };
    }

    /// <summary>A last row that counts those left out of a table, if any are.</summary>
    public static IEnumerable<string[]> More(int count, int cells) =>
        count > MostRows
            ?
            [
                [$"and {Prose.Count(count - MostRows)} more", .. Enumerable.Repeat("", cells)],
            ]
            : [];

    public static string Caption(DefinitionKind kind, string name) => $"The {Prose.Hyphenated(kind)} {name}.";
}
