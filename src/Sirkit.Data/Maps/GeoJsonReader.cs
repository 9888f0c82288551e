using System.Globalization;
using System.Text.Json;
using NetTopologySuite.Features;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.IO.Converters;
using NetTopologySuite.Simplify;
using Sirkit.Data.Tables;
using Location = Sirkit.Compartments.Language.Location;

namespace Sirkit.Data.Maps;

/// <summary>Reads a collection of features, with their outlines as fine as a chart can show.</summary>
internal static class GeoJsonReader
{
    // As a share of the map's width.
    private const double FinestDetail = 1e-3;

    private static readonly JsonSerializerOptions Options = new() { Converters = { new GeoJsonConverterFactory() } };

    public static (List<MapItem> Items, bool IsInDegrees) Read(InputFile file, List<string> warnings)
    {
        var features = Parse(file, warnings).Index().Where(each => each.Item?.Geometry is { IsEmpty: false }).ToList();
        if (features.Count == 0)
            throw file.Error("The map has no feature with a geometry.");
        var whole = new Envelope();
        features.ForEach(each => whole.ExpandToInclude(each.Item.Geometry.EnvelopeInternal));
        double tolerance = FinestDetail * Math.Min(whole.Width, whole.Height);
        bool isInDegrees = new Envelope(-360, 360, -90.001, 90.001).Contains(whole);
        return (features.ConvertAll(each => ItemOf(each.Item, each.Index + 1, tolerance)), isInDegrees);
    }

    private static FeatureCollection Parse(InputFile file, List<string> warnings)
    {
        using var text = new StreamReader(file.Open(), TextDecoder.Detect(file, null, warnings));
        try
        {
            return JsonSerializer.Deserialize<FeatureCollection>(text.ReadToEnd(), Options) ?? [];
        }
        catch (Exception error)
            when (error is JsonException or ArgumentException or InvalidOperationException or NotSupportedException or FormatException)
        {
            string line = error is JsonException { LineNumber: { } number } ? Invariant($", line {number + 1}") : "";
            throw new InputException($"{file.Name}{line}: This is not a GeoJSON FeatureCollection. {error.Message}", error);
        }
    }

    private static MapItem ItemOf(IFeature feature, int number, double tolerance)
    {
        Dictionary<string, string> names = [];
        foreach (string name in feature.Attributes?.GetNames() ?? [])
            names[name] = Convert.ToString(feature.Attributes![name], CultureInfo.InvariantCulture)?.Trim() ?? "";
        if (feature.GetOptionalId(GeoJsonConverterFactory.DefaultIdPropertyName) is { } id)
            names.TryAdd("id", Convert.ToString(id, CultureInfo.InvariantCulture) ?? "");
        var rings = PolygonExtracter
            .GetPolygons(feature.Geometry)
            .OfType<Polygon>()
            .SelectMany(area => area.InteriorRings.Prepend(area.ExteriorRing));
        Location[] Outline(LineString ring) =>
            [.. DouglasPeuckerLineSimplifier.Simplify(ring.Coordinates, tolerance).Select(point => new Location(point.X, point.Y))];
        var centre = feature.Geometry.Centroid;
        return new(
            Invariant($"feature {number}"),
            names,
            new Location(centre.X, centre.Y),
            [.. rings.Select(Outline).Where(ring => ring.Length > 3)]
        );
    }
}
