using Sirkit.Compartments.Language;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Maps;

/// <summary>The columns that say where a table's places are: longitude and latitude, or x and y.</summary>
internal sealed record CoordinateColumns(Column X, Column Y, bool IsInDegrees)
{
    private static readonly string[] Longitudes = ["longitude", "lon", "long", "lng"];
    private static readonly string[] Latitudes = ["latitude", "lat"];
    private static readonly string[] Eastings = ["x", "easting"];
    private static readonly string[] Northings = ["y", "northing"];

    /// <summary>Null if the table has none.</summary>
    public static CoordinateColumns? In(Table table)
    {
        Column? Find(string[] names) =>
            names.SelectMany(name => table.Columns.Where(column => Header.Key(column.Name) == name)).LastOrDefault();
        if (Find(Longitudes) is { } longitude && Find(Latitudes) is { } latitude)
            return new(longitude, latitude, IsInDegrees: true);
        return Find(Eastings) is { } x && Find(Northings) is { } y ? new(x, y, IsInDegrees: false) : null;
    }

    /// <summary>Of some rows. One that is missing is NaN, with a warning.</summary>
    public Location[] Locations(int[] rows)
    {
        var x = Numbers(X, mostDegrees: 360);
        var y = Numbers(Y, mostDegrees: 90);
        int[] unknown = [.. rows.Where(row => x(row) is null || y(row) is null).Select(X.Table.Line)];
        if (unknown.Length > 0)
            X.Table.Warnings.Add($"A coordinate is missing on {Table.Lines(unknown)}, so maps leave that place out.");
        return [.. rows.Select(row => new Location(x(row) ?? double.NaN, y(row) ?? double.NaN))];
    }

    private Func<int, double?> Numbers(Column column, double mostDegrees)
    {
        var numbers = column.Numbers();
        return row =>
            IsInDegrees && Math.Abs(numbers(row) ?? 0) > mostDegrees
                ? throw column.Error(
                    row,
                    Invariant($"{Prose.Quote(column[row])} is not within {mostDegrees} degrees. Head other coordinates x and y.")
                )
                : numbers(row);
    }
}
