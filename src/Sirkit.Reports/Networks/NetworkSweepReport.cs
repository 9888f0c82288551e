using System.Text.Json.Nodes;
using Sirkit.Ensembles;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Networks;

/// <summary>One point of a sweep: the numbers for its row, the first of which is the main one, and its JSON.</summary>
internal sealed record NetworkPoint((string Name, double Value)[] Headlines, JsonObject Json)
{
    public static NetworkPoint Transfer(Archive archive, NetworkPoint? point) =>
        new(
            archive.List(point?.Headlines, each => (archive.Text(each.Name), archive.Number(each.Value))),
            JsonNode.Parse(archive.Text(point?.Json.ToJsonString()))!.AsObject()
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
        string[] names = [.. points[0].Headlines.Select(headline => headline.Name)];
        double[] Column(int place) => [.. points.Select(point => point.Headlines[place].Value)];
        string At(double value) => $"{Prose.Number(value)} ({sweep.Describe(sweep.Points[Array.IndexOf(Column(0), value)])})";
        static string Key(string name) => name.ToLowerInvariant().Replace(' ', '_');
        var table = new TableBlock(
            [.. sweep.Names, .. names],
            [
                .. sweep.Points.Zip(points, (place, point) =>
                    (string[])
                        [
                            .. sweep.Cells(place),
                            .. point.Headlines.Select(each => double.IsNaN(each.Value) ? EstimateBlocks.None : Prose.Number(each.Value)),
                        ]
                ),
            ],
            TextColumns: 0
        );
        return new Report((string)network["network"]!, $"over {Prose.List(sweep.Names)}")
        {
            Findings = [$"{names[0]}: from {At(Column(0).Min())} to {At(Column(0).Max())}."],
            Brief = [table],
            Body = () =>
                [
                    .. names
                        .Index()
                        .Where(each => Column(each.Index).Any(double.IsFinite))
                        .Select(each => new ChartBlock(Key(each.Item), $"{each.Item}, at each setting.", () =>
                            SweepChart.Of(sweep, each.Item, Column(each.Index))
                        )),
                    table,
                ],
            Warnings = warnings,
            Seed = seed,
            Json = () =>
            {
                var json = network.DeepClone().AsObject();
                json["sweep"] = JsonShapes.List(sweep.Points.Zip(points), each =>
                {
                    var own = each.Second.Json.DeepClone();
                    own["values"] = JsonShapes.Named(sweep.Settings(each.First), setting => setting.Name, setting => setting.Value);
                    return own;
                });
                return json;
            },
            Tidy = new TidyTable(
                [.. sweep.Names, .. names.Select(Key)],
                sweep.Points.Zip(points, (place, point) =>
                    (object?[])[.. place.Cast<object>(), .. point.Headlines.Select(each => (object)each.Value)]
                )
            ),
        };
    }
}
