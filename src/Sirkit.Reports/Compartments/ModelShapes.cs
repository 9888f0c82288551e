using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Compartments;

/// <summary>What every report on a model says alike.</summary>
internal static class ModelShapes
{
    public static string TitleOf(CheckedModel model) => model.Title ?? Path.GetFileName(model.Source.Name);

    /// <summary>People, whole where there are many.</summary>
    public static string People(double count) => Math.Abs(count) < 5e-7 ? "0" : Prose.Number(count, 4);

    /// <summary>The value of a variable or an output, which may matter however small it is.</summary>
    public static string Amount(double value) => double.IsFinite(value) ? Prose.Number(value, 4) : EstimateBlocks.None;

    public static IEnumerable<Block> Parameters(ModelValues values)
    {
        string Range(IEnumerable<double> members) =>
            members.Min() == members.Max() ? Invariant($"{members.Min():g6}") : Invariant($"{members.Min():g6} to {members.Max():g6}");
        string[][] rows =
        [
            .. values
                .Model.Parameters.GroupBy(parameter => parameter.Family, parameter => values.Nodes[parameter.Node])
                .Select(family => new[] { family.Key, Range(family) }),
        ];
        return rows.Length == 0 ? [] : [new Heading("Parameters"), new TableBlock(["Parameter", "Value"], rows)];
    }
}
