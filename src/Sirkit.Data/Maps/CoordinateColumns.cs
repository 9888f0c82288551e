using Sirkit.Compartments.Language;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Maps;

/// <summary>Finds where a table's places are, from columns such as longitude and latitude, or x and y.</summary>
internal static class CoordinateColumns
{
    private static readonly string[] Longitudes = ["longitude", "lon", "long", "lng"];
    private static readonly string[] Latitudes = ["latitude", "lat"];
    private static readonly string[] Eastings = ["x", "easting"];
    private static readonly string[] Northings = ["y", "northing"];

    public static LabelList LabelsIn(Column column) => new(column.Table.Name, column.Distinct, [.. FirstRows(column).Select(column.Table.Line)]);

    /// <summary>Gives each of a column's labels the location in its first row, if the table has coordinates.</summary>
    public static LabelList AddTo(LabelList list, Column labels)
    {
        Column? Find(string[] names) =>
            names.SelectMany(name => labels.Table.Columns.Where(column => column != labels && Header.Key(column.Name) == name)).FirstOrDefault();
        if (Find(Longitudes) is { } longitude && Find(Latitudes) is { } latitude)
            return list with { Locations = Locations(labels, Degrees(longitude, 360), Degrees(latitude, 90)), IsInDegrees = true };
        if (Find(Eastings) is { } x && Find(Northings) is { } y)
            return list with { Locations = Locations(labels, x.Numbers(), y.Numbers()) };
        return list;
    }

    private static int[] FirstRows(Column labels) => [.. Enumerable.Range(0, labels.RowCount).DistinctBy(labels.Code)];

    private static Func<int, double?> Degrees(Column column, double most)
    {
        var numbers = column.Numbers();
        return row =>
            Math.Abs(numbers(row) ?? 0) <= most
                ? numbers(row)
                : throw column.Error(row, Invariant($"{Prose.Quote(column[row])} is not within {most} degrees. Head other coordinates x and y."));
    }

    private static Location[] Locations(Column labels, Func<int, double?> x, Func<int, double?> y)
    {
        int[] firstRows = FirstRows(labels);
        int[] unknown = [.. firstRows.Where(row => x(row) is null || y(row) is null).Select(labels.Table.Line)];
        if (unknown.Length > 0)
            labels.Table.Warnings.Add($"A coordinate is missing on {Table.Lines(unknown)}, so maps leave that place out.");
        return [.. firstRows.Select(row => new Location(x(row) ?? double.NaN, y(row) ?? double.NaN))];
    }
}
