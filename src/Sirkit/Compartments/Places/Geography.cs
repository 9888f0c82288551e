using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Places;

/// <summary>Where the labels of one index lie.</summary>
/// <param name="Locations">Of each label; NaN where it is unknown.</param>
/// <param name="IsInDegrees">Whether they are longitudes and latitudes.</param>
internal sealed record PlaceMap(Location[] Locations, bool IsInDegrees)
{
    /// <summary>The rings that bound each place, holes included; none for a place that is only a point.</summary>
    public Location[][][]? Outlines { get; init; }
}

/// <summary>A model's places: which of its indexes they are, what is counted in each, and how to draw them.</summary>
internal sealed class Geography
{
    private static readonly string[] NamesOfPlaces =
    [
        "place",
        "region",
        "patch",
        "town",
        "city",
        "county",
        "district",
        "location",
        "country",
        "municipality",
    ];

    /// <param name="model">The model.</param>
    /// <param name="axes">One index of places, or the one or two of a grid.</param>
    /// <param name="map">Null for a grid, or for places that cannot be drawn.</param>
    /// <exception cref="InputException">No compartment has those indexes.</exception>
    public Geography(CheckedModel model, IReadOnlyList<GroupIndex> axes, PlaceMap? map)
    {
        Shape = new Shape(axes, default);
        Map = map;
        var families = FamiliesOver(model, axes);
        if (families.Count == 0)
            throw new InputException($"No compartment has the index {axes[0].Name}, so there is nothing to show on a map.");
        int[] placeOf = [.. model.Compartments.Select(_ => Flow.Outside)];
        families.ForEach(family => Locate(family, placeOf));

        StandIn = model.HasInfected ? null : StandInFor(model, families);
        bool IsInfected(int slot) =>
            StandIn is null
                ? model.Compartments[slot] is { IsInfected: true, IsReservoir: false }
                : model.Compartments[slot].Family == StandIn;
        People = [.. placeOf.Index().Where(each => each.Item != Flow.Outside).Select(each => (each.Index, each.Item))];
        Infected = Array.FindAll(People, each => IsInfected(each.Slot));
        Cases = [.. CasesOf(model, placeOf, IsInfected)];
    }

    public Shape Shape { get; }

    public int Count => Shape.Size;

    public PlaceMap? Map { get; }

    public bool IsGrid => Map is null && (Shape.Indexes.Count == 2 || Shape.Indexes[0].First is not null);

    /// <summary>In a model that does not say who is infected, the compartment that is followed instead.</summary>
    public string? StandIn { get; }

    public (int Slot, int Place)[] People { get; }

    public (int Slot, int Place)[] Infected { get; }

    /// <summary>The totals of the flows that add to the infected, each as often as one move adds a case, with where it does.</summary>
    public (int Slot, int Place)[] Cases { get; }

    /// <summary>From the model alone: what people diffuse over, labels with coordinates, two ranges, or an index named for places. Null if none.</summary>
    public static Geography? Of(CheckedModel model)
    {
        var indexes = model.Indexes.Values.Where(index => index.Labels.Count > 1 && FamiliesOver(model, [index]).Count > 0).ToList();
        if (indexes.Find(index => index.File?.Locations is not null) is { File: { } file } located)
            return new(model, [located], new PlaceMap(file.Locations!, file.IsInDegrees));
        var ranges = indexes.FindAll(index => index.First is not null);
        var grid =
            ranges.Count == 2 && model.DiffusionAxes.TrueForAll(ranges.Contains) && AreAxes(ranges, model) ? ranges : model.DiffusionAxes;
        if (grid.Count is 1 or 2 && FamiliesOver(model, grid) is [var first, ..])
            return new(model, [.. first.Shape.Indexes.Intersect(grid)], map: null);
        var named = indexes.Find(index => NamesOfPlaces.Contains(index.Name, StringComparer.OrdinalIgnoreCase));
        return named is null ? null : new(model, [named], map: null);
    }

    public string NameOf(int place) => string.Join(',', Shape.Labels(place));

    // Ages by doses are two ranges too.
    private static bool AreAxes(List<GroupIndex> ranges, CheckedModel model) =>
        ranges.TrueForAll(index =>
            model.DiffusionAxes.Contains(index) || index.Name.ToUpperInvariant() is "X" or "Y" or "I" or "J" or "ROW" or "COL" or "COLUMN"
        );

    private static List<Family> FamiliesOver(CheckedModel model, IReadOnlyList<GroupIndex> axes) =>
        model.Families.FindAll(family => family.Kind == DefinitionKind.Compartment && axes.All(family.Shape.Indexes.Contains));

    private static string StandInFor(CheckedModel model, List<Family> families)
    {
        bool Diffuses(Family family) => model.Flows.Exists(flow => flow.Family == Diffusion.FamilyOf(family.Name));
        return (families.Find(family => family.Name == "I") ?? families.Find(Diffuses) ?? families[0]).Name;
    }

    private static IEnumerable<(int Slot, int Place)> CasesOf(CheckedModel model, int[] placeOf, Func<int, bool> isInfected)
    {
        foreach (var (index, flow) in model.Flows.Index())
        {
            int target = Array.FindIndex(flow.Targets, end => isInfected(end.Compartment) && placeOf[end.Compartment] != Flow.Outside);
            if (target < 0)
                continue;
            double Infected(FlowEnd[] ends) => ends.Where(end => isInfected(end.Compartment)).Sum(end => end.Count);
            for (int each = 0; each < Math.Round(Infected(flow.Targets) - Infected(flow.Sources)); each++)
                yield return (model.Compartments.Count + index, placeOf[flow.Targets[target].Compartment]);
        }
    }

    // A compartment with an index twice, such as home and work, is placed by the first.
    private void Locate(Family family, int[] placeOf)
    {
        var indexes = family.Shape.Indexes.ToList();
        int[] axes = [.. Shape.Indexes.Select(axis => indexes.IndexOf(axis))];
        for (int member = 0; member < family.Shape.Size; member++)
        {
            int[] places = family.Shape.Places(member);
            placeOf[family.FirstSlot + member] = (int)Shape.MemberAt(Array.ConvertAll(axes, axis => places[axis]));
        }
    }
}
