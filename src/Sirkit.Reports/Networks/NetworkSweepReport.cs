using System.Text.Json.Nodes;
using Sirkit.Ensembles;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Networks;

/// <summary>One point of a sweep: the numbers for its row, the first of which is the main one, and its JSON.</summary>
/// <param name="Headlines">Each with its column's name in a tidy table, and its name for readers.</param>
/// <param name="Json">Without the lists.</param>
/// <param name="Warnings">Its own.</param>
internal sealed record NetworkPoint((string Key, string Name, double Value)[] Headlines, JsonObject Json, string[] Warnings)
{
    public static NetworkPoint Transfer(Archive archive, NetworkPoint? point) =>
        new(
            archive.List(point?.Headlines, each => (archive.Text(each.Key), archive.Text(each.Name), archive.Number(each.Value))),
            JsonNode.Parse(archive.Text(point?.Json.ToJsonString()))!.AsObject(),
            archive.Texts(point?.Warnings)
        );
}

internal static class NetworkSweepReport
{
    public static Report Describe(
        JsonObject network,
        Sweep sweep,
        IReadOnlyList<NetworkPoint> points,
        long? seed,
        IReadOnlyList<string> warnings
    )
    {
        var columns = points[0]
            .Headlines.Select(
                (each, place) => (each.Key, each.Name, Values: points.Select(point => point.Headlines[place].Value).ToArray())
            )
            .ToList();
        static string Cell(double value) => double.IsNaN(value) ? EstimateBlocks.None : Prose.Number(value);
        var table = new TableBlock(
            [.. sweep.Names, .. columns.Select(column => column.Name)],
            [
                .. sweep.Points.Select(
                    (point, index) => (string[])[.. sweep.Cells(point), .. columns.Select(column => Cell(column.Values[index]))]
                ),
            ],
            TextColumns: 0
        );
        return new Report((string)network["network"]!, $"over {Prose.List(sweep.Names)}")
        {
            Findings = [$"{columns[0].Name}: {SweepShapes.Range(sweep, columns[0].Values, Cell)}."],
            Brief = [table],
            Body = () =>
                [
                    .. columns
                        .Where(column => column.Values.Any(double.IsFinite))
                        .Select(column => new ChartBlock(column.Key.Replace('_', '-'), $"{column.Name}, at each setting.", () =>
                            SweepChart.Of(sweep, column.Name, column.Values)
                        )),
                    table,
                ],
            Warnings = [.. warnings, .. points.SelectMany(point => point.Warnings).Distinct()],
            Seed = seed,
            Json = () =>
            {
                var json = network.DeepClone().AsObject();
                json["sweep"] = JsonShapes.List(sweep.Points.Zip(points), each =>
                {
                    var own = each.Second.Json.DeepClone().AsObject();
                    own.Insert(0, "values", SweepShapes.Values(sweep, each.First));
                    return own;
                });
                return json;
            },
            Tidy = SweepShapes.Tidy(sweep, [.. columns.Select(column => column.Key)], index => [
                    [.. columns.Select(column => (object)column.Values[index])],
                ]),
        };
    }
}
