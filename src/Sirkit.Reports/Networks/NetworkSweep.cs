using Sirkit.Ensembles;
using Sirkit.Reports.Description;
using Sirkit.Reports.Json;
using Sirkit.Reports.Sweeps;

namespace Sirkit.Reports.Networks;

/// <summary>One point of a sweep on a network.</summary>
/// <param name="Headlines">The main one first, each with its column's name in a tidy table and its name for readers.</param>
/// <param name="Json">Without the lists.</param>
/// <param name="Warnings">Its own.</param>
internal sealed record NetworkPoint<TJson>((string Key, string Name, double Value)[] Headlines, StoredJson<TJson> Json, string[] Warnings)
    : ISweptResult
    where TJson : class
{
    public IReadOnlyList<(string Header, string Cell)> Columns => [.. Headlines.Select(each => (each.Name, NetworkSweep.Cell(each.Value)))];

    public IEnumerable<(string Key, double Value)> Measures => Headlines.Select(each => (each.Key, each.Value));

    public IEnumerable<object?[]> TidyRows =>
        [
            [.. Headlines.Select(each => (object)each.Value)],
        ];
}

/// <summary>Theory or simulation on a network, at each point of a sweep.</summary>
internal static class NetworkSweep
{
    public static string Cell(double value) => double.IsNaN(value) ? EstimateBlocks.None : Prose.Number(value);

    public static NetworkPoint<TheoryJson> Transfer(Archive archive, NetworkPoint<TheoryJson>? point) =>
        new(
            archive.List(point?.Headlines, each => (archive.Text(each.Key), archive.Text(each.Name), archive.Number(each.Value))),
            archive.Json(point?.Json),
            archive.Texts(point?.Warnings)
        );

    public static Report Describe<TJson>(
        NetworkJson network,
        Sweep sweep,
        IReadOnlyList<NetworkPoint<TJson>> points,
        long? seed,
        IReadOnlyList<string> warnings
    )
        where TJson : class
    {
        SweepCurve Curve((string Key, string Name, double) headline, int place) =>
            new(
                headline.Key.Replace('_', '-'),
                $"{headline.Name}, at each setting.",
                headline.Name,
                [.. points.Select(point => point.Headlines[place].Value)]
            );
        SweepCurve[] curves = [.. points[0].Headlines.Select(Curve)];
        return new SweepReport(sweep, points)
        {
            Title = network.Network,
            Subject = "",
            Findings = [$"{curves[0].Axis}: {SweepReport.Range(sweep, curves[0].Values, Cell)}."],
            Curves = curves,
            Warnings = [.. warnings, .. points.SelectMany(point => point.Warnings).Distinct()],
            Seed = seed,
            TidyHeaders = [.. points[0].Headlines.Select(headline => headline.Key)],
            Json = () =>
                new NetworkResultJson<TJson>(network) { Sweep = SweepReport.PointsJson(sweep, points.Select(point => point.Json)) },
        }.Describe();
    }
}
