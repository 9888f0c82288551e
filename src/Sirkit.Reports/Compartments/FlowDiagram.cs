using Sirkit.Compartments.Language;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Compartments;

/// <summary>The compartments and variables as boxes in rows, with the flows running down the page. Groups are drawn as one.</summary>
internal static class FlowDiagram
{
    private const int MostBoxes = 30;
    private const int MostRows = 100;
    private const double BoxHeight = 34;
    private const double RowHeight = 78;
    private const double Margin = 52;

    public static IEnumerable<Block> Of(CheckedModel model)
    {
        if (Families(model).Count is > 0 and <= MostBoxes)
            yield return new ChartBlock("diagram", Caption(model), () => Draw(model)) { IsMain = true };
        yield return new TableBlock(["Flow", "From", "To", "Rule"], [.. Rules(model).Take(MostRows)], TextColumns: 4);
    }

    // Those that get a box.
    private static List<IGrouping<string, Compartment>> Families(CheckedModel model) =>
        [.. model.Compartments.Where(each => each.Role is Role.People or Role.Variable).GroupBy(each => each.Family)];

    private static string Caption(CheckedModel model)
    {
        List<string> sentences = ["The flows. Orange marks the infected compartments and the flows that add to them."];
        if (model.Flows.Exists(flow => flow.Syntax.Moment is { IsCondition: true }))
            sentences.Add("A dashed flow moves people when its condition turns true.");
        if (model.Compartments.Exists(compartment => compartment.Role == Role.Variable))
            sentences.Add("Round boxes are variables. Dotted arrows move nobody, and show what changes a variable and what it drives.");
        return string.Join(' ', sentences);
    }

    private static IEnumerable<string[]> Rules(CheckedModel model)
    {
        var flows = model
            .Flows.DistinctBy(flow => flow.Family)
            .Select(flow => flow.Kind == FlowKind.Change ? ChangeRule(flow) : FlowRule(flow.Syntax));
        var settings = model.Assignments.Where(each => each.Flows.Length == 0).Select(each => each.Syntax).Distinct();
        return flows.Concat(settings.Select(each => new[] { "", "", each.Target.Name.Text, $"{each.Moment.Text}: {each.Text}" }));
    }

    private static string[] ChangeRule(Flow change) => ["", "", change.Family, change.Syntax.Text];

    private static string[] FlowRule(FlowSyntax flow) =>
        [
            flow.Name?.Text ?? "",
            Written(flow.Sources),
            Written(flow.Targets),
            flow.Moment is { } moment ? $"{moment.Text}: {flow.Text}" : flow.Text,
        ];

    private static string Written(IReadOnlyList<EndSyntax> ends)
    {
        static string Subscripts(EndSyntax end) => string.Join(", ", end.Compartment.Subscripts.Select(label => label.Text));
        return ends.Count == 0 ? "outside" : string.Join(" + ", ends.Select(end => end.Written(Subscripts(end))));
    }

    private static Chart Draw(CheckedModel model)
    {
        var families = Families(model);
        var links = DiagramLinks.Of(model);
        var rows = RowsOf(families, links);
        int height = (int)(2 * Margin + RowHeight * rows.Values.Max());
        Dictionary<string, Box> boxes = [];
        foreach (var row in families.GroupBy(family => rows[family.Key]))
        {
            foreach (var (place, family) in row.Index())
                boxes[family.Key] = BoxOf(family, place, row.Count(), height - Margin - RowHeight * row.Key);
        }
        Layer[] layers = [.. links.SelectMany(link => Arrows(link, boxes)), .. boxes.Values];
        return new Chart(new Axis("") { Least = 0, Most = ChartPainter.Width }, new Axis("") { Least = 0, Most = height }, layers)
        {
            DiagramHeight = height,
        };
    }

    // A box lies below everything declared before it that flows into it. A variable stands beside the last thing that changes it.
    private static Dictionary<string, int> RowsOf(List<IGrouping<string, Compartment>> families, List<DiagramLink> links)
    {
        Dictionary<string, int> rows = [];
        int? LowestSource(string family, bool isInfluence) =>
            links
                .Where(link => link.To.Contains(family) && (link.Stroke == Stroke.Dotted) == isInfluence)
                .SelectMany(link => link.From)
                .Where(rows.ContainsKey)
                .Max(source => (int?)rows[source]);
        var byRole = families.ToLookup(family => family.First().HoldsPeople, family => family.Key);
        foreach (string family in byRole[true])
            rows[family] = LowestSource(family, isInfluence: false) + 1 ?? 0;
        int drop = byRole[true].Any() ? 0 : 1;
        foreach (string family in byRole[false])
            rows[family] = LowestSource(family, isInfluence: true) + drop ?? 0;
        return rows;
    }

    private static Box BoxOf(IGrouping<string, Compartment> family, int place, int inRow, double y)
    {
        double room = Math.Min(170, 540.0 / inRow);
        string name = family.Key;
        if (name.Length * 10 > room - 30)
            name = name[..Math.Clamp((int)(room - 40) / 10, 1, name.Length)] + "…";
        double x = ChartPainter.Width / 2.0 + room * (place - (inRow - 1) / 2.0);
        bool isVariable = !family.First().HoldsPeople;
        int usual = isVariable ? 2 : 0;
        int colour = family.Any(compartment => compartment.IsInfected) ? 1 : usual;
        return new Box(name, x, y, Math.Max(52, 10 * name.Length + 18), BoxHeight, colour) { IsRound = isVariable };
    }

    private static IEnumerable<Layer> Arrows(DiagramLink link, Dictionary<string, Box> boxes)
    {
        Arrow Between(Box? from, Box? to) => ArrowRoutes.Between(from, to, boxes.Values, link.Colour) with { Stroke = link.Stroke };
        Box[] sources = [.. link.From.Select(family => boxes[family])];
        Box[] targets = [.. link.To.Select(family => boxes[family])];
        if (!link.Branches)
            return [Between(sources.FirstOrDefault(), targets.FirstOrDefault())];

        // The ends of one flow meet at a dot.
        var junction = ArrowRoutes.Junction(sources, targets, boxes.Values);
        return
        [
            .. sources.Length == 0 ? [Between(null, junction) with { HasHead = false }] : Array.Empty<Arrow>(),
            .. sources.Select(source => Between(source, junction) with { HasHead = false }),
            .. targets.Select(target => Between(junction, target)),
            .. targets.Length == 0 ? [Between(junction, null)] : Array.Empty<Arrow>(),
            new Points(null, [junction.X], [junction.Y], link.Colour) { Size = 7 },
        ];
    }
}
