using System.Text;
using Sirkit.Compartments.Language;
using Sirkit.Compartments.Places;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Maps;

/// <summary>Something that a map's file has drawn.</summary>
/// <param name="Where">For messages, as in "line 7".</param>
/// <param name="Names">Its cells or its properties, any of which may be its label.</param>
/// <param name="Location">A point in it.</param>
/// <param name="Outlines">Its rings, if it is an area.</param>
internal sealed record MapItem(string Where, Dictionary<string, string> Names, Location Location, Location[][] Outlines);

/// <summary>Joins a model's places to a GeoJSON file or a table of coordinates, by whichever property or column holds most labels of an index.</summary>
internal static class MapReader
{
    public static Geography Read(InputFile packed, CheckedModel model, List<string> warnings, CancellationToken cancellationToken)
    {
        var (file, _) = PackedFile.Unpack(packed, sheet: null, cancellationToken);
        bool isJson =
            Encoding.Latin1.GetString(file.Bytes[..Math.Min(1000, file.Bytes.Length)]).TrimStart("ï»¿ÿþ\0 \t\r\n".ToCharArray())
            is ['{', ..];
        var (items, isInDegrees) = isJson ? GeoJsonReader.Read(file, warnings) : ReadTable(file, warnings, cancellationToken);
        var (index, key) = BestMatch(file, items, model, warnings);
        var placeOf = Matcher(index);
        var byPlace = items.ToLookup(item => placeOf(item.Names.GetValueOrDefault(key)));
        warnings.AddRange(Unmatched(index, key, byPlace).Select(warning => $"{file.Name}: {warning}"));

        var nowhere = new Location(double.NaN, double.NaN);
        var places = Enumerable.Range(0, index.Labels.Count);
        var map = new PlaceMap([.. places.Select(place => byPlace[place].FirstOrDefault()?.Location ?? nowhere)], isInDegrees)
        {
            Outlines = [.. places.Select(place => byPlace[place].SelectMany(item => item.Outlines).ToArray())],
        };
        return new Geography(model, [index], map);
    }

    private static (List<MapItem> Items, bool IsInDegrees) ReadTable(
        InputFile file,
        List<string> warnings,
        CancellationToken cancellationToken
    )
    {
        var table = TableReader.Read(file, new TableLayout([], [], []) { KeepsAll = true }, new TableOptions(), cancellationToken);
        var columns = CoordinateColumns.In(table)
            ?? throw file.Error("A map is a GeoJSON file, or a table with the columns longitude and latitude, or x and y.");
        var names = table.Columns.Except([columns.X, columns.Y]).DistinctBy(column => column.Name).ToList();
        var rows = Enumerable.Range(0, table.RowCount).ToArray();
        MapItem ItemAt(int row, Location location) =>
            new(Invariant($"line {table.Line(row)}"), names.ToDictionary(column => column.Name, column => column[row]), location, []);
        List<MapItem> items = [.. rows.Zip(columns.Locations(rows), ItemAt)];
        warnings.AddRange(table.Warnings.Select(warning => $"{file.Name}: {warning}"));
        return (items, columns.IsInDegrees);
    }

    // A code such as 06001 often loses its zeros on the way through a spreadsheet.
    private static Func<string?, int?> Matcher(GroupIndex index)
    {
        var codes = index
            .Labels.Index()
            .Where(label => label.Item.All(char.IsAsciiDigit))
            .ToLookup(label => label.Item.TrimStart('0'), label => label.Index);
        int? ByCode(string name) => codes[name.TrimStart('0')].ToList() is [var only] ? only : null;
        return name => name is [_, ..] ? index.FindLoosely(name) ?? ByCode(name) : null;
    }

    private static (GroupIndex Index, string Key) BestMatch(InputFile file, List<MapItem> items, CheckedModel model, List<string> warnings)
    {
        string[] keys = [.. items.SelectMany(item => item.Names.Keys).Distinct()];
        var indexes = model.Families.SelectMany(family => family.Shape.Indexes).Distinct().ToList();
        if (indexes.Count == 0)
            throw new InputException("`map` is for a model with an index of places.");
        IEnumerable<(GroupIndex Index, string Key, int Count)> Matches(GroupIndex index)
        {
            var placeOf = Matcher(index);
            return keys.Select(key =>
                (index, key, items.Select(item => placeOf(item.Names.GetValueOrDefault(key))).OfType<int>().Distinct().Count())
            );
        }

        if (indexes.SelectMany(Matches).Where(match => match.Count > 0).GroupBy(match => match.Count).MaxBy(alike => alike.Key) is { } best)
        {
            var (found, key, _) = best.MaxBy(match => Likeliness(match.Key, match.Index));
            var placeOf = Matcher(found);
            bool Differs(string other) =>
                items.Exists(item => placeOf(item.Names.GetValueOrDefault(other)) != placeOf(item.Names.GetValueOrDefault(key)));
            var rivals = best.Where(match => !ReferenceEquals(match.Index, found) || Differs(match.Key)).ToList();
            if (rivals.Count > 0 && Header.Key(key) != Header.Key(found.Name))
            {
                warnings.Add(
                    $"{file.Name}: The map is joined to {found.Name} by {Prose.Quote(key)}, but {Prose.Quote(rivals[0].Key)} holds as many labels of {rivals[0].Index.Name}. To settle that, give the index the name of the right one."
                );
            }

            return (found, key);
        }

        string labels = Prose.List(indexes.Select(index => $"{Prose.Quote(index.Labels[0])} of {index.Name}"), "or");
        throw file.Error(
            $"Nothing in the map has a label of the model's, such as {labels}. It has {Prose.List(keys.Select(Prose.Quote).DefaultIfEmpty("no names"))}."
        );
    }

    // Among those that hold as many labels. A GIS numbers its features from 1, as a range may be.
    private static int Likeliness(string key, GroupIndex index) =>
        Header.Key(key) switch
        {
            var name when name == Header.Key(index.Name) => 3,
            var name when name.Contains(Header.Key(index.Name), StringComparison.Ordinal) => 2,
            "objectid" or "fid" or "ogcfid" or "gid" => 0,
            _ => 1,
        };

    private static IEnumerable<string> Unmatched(GroupIndex index, string key, ILookup<int?, MapItem> byPlace)
    {
        string Origin(int place) => index.File is { } labels ? Invariant($" ({labels.File}, line {labels.Lines[place]})") : "";
        string[] missing =
        [
            .. index
                .Labels.Index()
                .Where(label => !byPlace.Contains(label.Index))
                .Select(label => Prose.Quote(label.Item) + Origin(label.Index)),
        ];
        if (missing.Length > 0)
            yield return $"By {Prose.Quote(key)}, the map lacks {Prose.Count(missing.Length)} of the {Prose.Count(index.Labels.Count)} labels of {index.Name}, which are not drawn: {Prose.List(missing, most: 5)}.";
        string[] strangers = [.. byPlace[null].Select(item => $"{Prose.Quote(item.Names.GetValueOrDefault(key, ""))} ({item.Where})")];
        if (strangers.Length > 0)
            yield return $"Left out, since {index.Name} has no such label: {Prose.List(strangers, most: 5)}.";
    }
}
