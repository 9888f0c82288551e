using Sirkit.Compartments.Language;
using Sirkit.Compartments.Places;
using Sirkit.Reports.Charts;

namespace Sirkit.Reports.Places;

/// <summary>One map: its title, if it needs one, and a number for each place. A place whose number is NaN is grey.</summary>
internal sealed record MapPanel(string? Title, double[] Values);

/// <summary>Draws places as the cells of a grid, as areas or as dots, shaded on one scale.</summary>
internal sealed class MapDrawing
{
    private const int Shades = 32;

    // As a share of the highest value. A scale any narrower would make much of nothing.
    private const double NarrowestScale = 0.05;
    private const double Width = ChartPainter.Width;
    private const double Margin = 12;
    private const double TitleHeight = 24;
    private const double ScaleHeight = 72;
    private const double TallestMap = 460;

    private readonly Geography _geography;
    private readonly double _squeeze = 1;
    private readonly double? _seam;
    private readonly Location _corner;
    private readonly Location _extent;

    public MapDrawing(Geography geography)
    {
        _geography = geography;
        if (geography.Map is not { } map)
        {
            _extent = new(Columns, Rows > 1 ? Rows : Math.Max(1, Columns / 12.0));
            return;
        }
        Location[] points =
        [
            .. map
                .Locations.SelectMany((point, place) => map.Outlines?[place] is [_, ..] rings ? rings.SelectMany(ring => ring) : [point])
                .Where(IsKnown),
        ];
        if (map.IsInDegrees)
        {
            _squeeze = Math.Max(0.1, double.CosPi((points.Min(point => point.Y) + points.Max(point => point.Y)) / 360));
            _seam = SeamOf(points);
        }
        points = Array.ConvertAll(points, Projected);
        _corner = new(points.Min(point => point.X), points.Min(point => point.Y));
        double across = points.Max(point => point.X) - _corner.X;
        double up = points.Max(point => point.Y) - _corner.Y;

        // Dots need room around them, and places on a line some height.
        double room = Math.Max(across, up) is > 0 and var longest ? 0.06 * longest : 1;
        _corner = new(_corner.X - room, _corner.Y - room);
        _extent = new(across + 2 * room, up + 2 * room);
    }

    /// <summary>Which way a grid's indexes run, as a sentence.</summary>
    public string Directions =>
        _geography is { IsGrid: true, Shape.Indexes: [_, _] }
            ? $" {Across.Name} runs across, and {Other.Name} {(RunsDown ? "down" : "up")}."
            : "";

    // A grid's first index runs across, unless its name says otherwise.
    private bool IsTurned => _geography.Shape.Indexes is [{ Name: "y" or "Y" or "row" or "Row" }, _];

    private GroupIndex Across => _geography.Shape.Indexes[IsTurned ? 1 : 0];

    private GroupIndex Other => _geography.Shape.Indexes[IsTurned ? 0 : ^1];

    private bool RunsDown => Other.Name is "row" or "Row";

    private int Columns => Across.Labels.Count;

    private int Rows => _geography.Count / Columns;

    public static bool CanDraw(Geography geography) => geography.Map?.Locations.Any(IsKnown) ?? geography.IsGrid;

    /// <param name="panels">Side by side, in rows.</param>
    /// <param name="legend">What the shades mean.</param>
    /// <param name="text">Writes a number on the scale.</param>
    public Chart Of(IReadOnlyList<MapPanel> panels, string legend, Func<double, string> text)
    {
        int perRow = Math.Min(
            panels.Count,
            (_extent.X / _extent.Y) switch
            {
                > 4 => 1,
                > 1.5 => 2,
                _ => 3,
            }
        );
        int rows = (panels.Count + perRow - 1) / perRow;
        double cellWidth = (Width - Margin) / perRow;
        double scale = Math.Min((cellWidth - Margin) / _extent.X, TallestMap / rows / _extent.Y);
        double cellHeight = scale * _extent.Y + Margin + (panels[0].Title is null ? 0 : TitleHeight);
        double height = Math.Ceiling(rows * cellHeight + ScaleHeight);

        double[] known = [.. panels.SelectMany(panel => panel.Values).Where(double.IsFinite).DefaultIfEmpty(0)];
        double most = known.Max() > 0 ? known.Max() : 1;
        double least = Math.Min(known.Min(), (1 - NarrowestScale) * most);
        least = least < most / 2 ? 0 : least;
        List<Layer> layers = [.. Scale(legend, share => text(double.Lerp(least, most, share)))];
        foreach (var (index, panel) in panels.Index())
        {
            double middle = Margin / 2 + (index % perRow + 0.5) * cellWidth;
            double bottom = height - (index / perRow + 1) * cellHeight;
            (double, double) Place(Location point) => (middle + scale * (point.X - _extent.X / 2), bottom + scale * point.Y);
            double?[] shades =
            [
                .. panel.Values.Select(value => double.IsFinite(value) ? ShadeOf((value - least) / (most - least)) : (double?)null),
            ];
            layers.AddRange(_geography.Map is { } map ? Shapes(map, shades, Place, scale) : Cells(shades, Place));
            if (panel.Title is { } title)
                layers.Add(new Words(title, middle, bottom + scale * _extent.Y + TitleHeight / 2));
        }
        return new(new Axis("") { Least = 0, Most = Width }, new Axis("") { Least = 0, Most = height }, layers)
        {
            DiagramHeight = (int)height,
        };
    }

    private static bool IsKnown(Location point) => double.IsFinite(point.X + point.Y);

    private static double ShadeOf(double share) => Math.Clamp(Math.Floor(share * Shades), 0, Shades - 1) / (Shades - 1);

    // The meridian at which to cut a map that would otherwise be split at the date line, as Alaska or Fiji would.
    private static double? SeamOf(Location[] points)
    {
        double[] longitudes = [.. points.Select(point => point.X).Order()];
        var (west, east) = longitudes.Zip(longitudes.Skip(1)).DefaultIfEmpty().MaxBy(gap => gap.Second - gap.First);
        bool isWorthIt = east - west > 90 && east - west > 360 - (longitudes[^1] - longitudes[0]);
        return isWorthIt ? (west + east) / 2 : null;
    }

    private static IEnumerable<Layer> Scale(string legend, Func<double, string> text)
    {
        const double length = 360;
        const double left = (Width - length) / 2;
        for (int shade = 0; shade < Shades; shade++)
        {
            double from = left + length * shade / Shades;
            double to = from + length / Shades;
            yield return new Areas(
                [
                    [(from, 46), (to, 46), (to, 58), (from, 58)],
                ],
                shade / (Shades - 1.0)
            );
        }
        foreach (double share in (double[])[0, 0.5, 1])
            yield return new Words(text(share), left + share * length, 34);
        yield return new Words(legend, Width / 2, 13);
    }

    private Location Projected(Location point) => new(_squeeze * (point.X < _seam ? point.X + 360 : point.X), point.Y);

    // Rows are counted from the bottom.
    private int CellAt(int column, int row)
    {
        int place = RunsDown ? Rows - 1 - row : row;
        return IsTurned ? place * Columns + column : column * Rows + place;
    }

    // Neighbours in a row that have one shade are one rectangle.
    private IEnumerable<Layer> Cells(double?[] shades, Func<Location, (double, double)> place)
    {
        double rowHeight = _extent.Y / Rows;
        List<(double? Shade, (double, double)[] Ring)> stretches = [];
        for (int row = 0; row < Rows; row++)
        {
            int first = 0;
            for (int end = 1; end <= Columns; end++)
            {
                if (end < Columns && shades[CellAt(end, row)] == shades[CellAt(first, row)])
                    continue;
                Location[] corners =
                [
                    new(first, row * rowHeight),
                    new(end, row * rowHeight),
                    new(end, (row + 1) * rowHeight),
                    new(first, (row + 1) * rowHeight),
                ];
                stretches.Add((shades[CellAt(first, row)], [.. corners.Select(place)]));
                first = end;
            }
        }
        return stretches.GroupBy(each => each.Shade, each => each.Ring).Select(alike => new Areas([.. alike], alike.Key));
    }

    private IEnumerable<Layer> Shapes(PlaceMap map, double?[] shades, Func<Location, (double, double)> place, double scale)
    {
        (double, double) Placed(Location point) => place(new(Projected(point).X - _corner.X, Projected(point).Y - _corner.Y));
        var places = Enumerable
            .Range(0, shades.Length)
            .Where(each => IsKnown(map.Locations[each]))
            .ToLookup(each => map.Outlines?[each].Length > 0);
        double spacing = scale * Math.Sqrt(_extent.X * _extent.Y / Math.Max(1, places[false].Count()));
        double radius = Math.Clamp(0.35 * spacing, 0.7, Math.Max(0.7, 0.02 * scale * Math.Max(_extent.X, _extent.Y)));

        // Among areas, a dot is one too small to outline.
        radius = places[true].Count() > places[false].Count() ? Math.Min(radius, 2) : radius;
        foreach (var alike in places[true].GroupBy(each => shades[each]).OrderBy(alike => alike.Key))
        {
            yield return new Areas(
                [.. alike.SelectMany(each => map.Outlines![each]).Select(ring => ring.Select(Placed).ToArray())],
                alike.Key
            );
        }

        foreach (var alike in places[false].GroupBy(each => shades[each]).OrderBy(alike => alike.Key))
            yield return new Dots([.. alike.Select(each => Placed(map.Locations[each]))], radius, alike.Key);
    }
}
