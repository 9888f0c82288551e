using Sirkit.Compartments.Language;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Compartments;

/// <summary>The compartments as boxes in rows, with the flows running down the page. Groups are drawn as one.</summary>
internal static class FlowDiagram
{
    private const int MostBoxes = 30;
    private const int MostRows = 100;
    private const double BoxHeight = 34;
    private const double RowHeight = 78;
    private const double Margin = 52;

    public static IEnumerable<Block> Of(CheckedModel model)
    {
        if (model.Compartments.DistinctBy(compartment => compartment.Family).Count() <= MostBoxes)
        {
            yield return new ChartBlock(
                "diagram",
                "The flows. Orange marks the infected compartments and the flows that add to them.",
                () => Draw(model)
            )
            {
                IsMain = true,
            };
        }

        yield return new TableBlock(
            ["Flow", "From", "To", "Rule"],
            [
                .. model
                    .Flows.DistinctBy(flow => flow.Family)
                    .Take(MostRows)
                    .Select(flow =>
                        new[]
                        {
                            flow.Syntax.Name?.Text ?? "",
                            Written(flow.Syntax.Sources),
                            Written(flow.Syntax.Targets),
                            (flow.Syntax.Moment is { } moment ? $"{moment.Text}: " : "") + flow.Syntax.Text,
                        }
                    ),
            ],
            TextColumns: 4
        );

        static string Written(IReadOnlyList<EndSyntax> ends) =>
            ends.Count == 0
                ? "outside"
                : string.Join(
                    " + ",
                    ends.Select(end => end.Written(string.Join(", ", end.Compartment.Subscripts.Select(label => label.Text))))
                );
    }

    private static Chart Draw(CheckedModel model)
    {
        string? Family(int compartment) => compartment == Flow.Outside ? null : model.Compartments[compartment].Family;
        var links = model
            .Flows.GroupBy(flow => (From: Family(flow.From), To: Family(flow.To)))
            .Select(same => (same.Key.From, same.Key.To, Colour: same.Any(model.AddsCases) ? 1 : Layer.Black))
            .ToList();

        // A box lies below everything declared before it that flows into it.
        Dictionary<string, int> rows = [];
        foreach (string family in model.Compartments.Select(compartment => compartment.Family).Distinct())
        {
            rows[family] = links
                .Where(link => link.To == family && link.From is not null && rows.ContainsKey(link.From))
                .Max(link => (int?)rows[link.From!] + 1)
                ?? 0;
        }

        int height = (int)(2 * Margin + RowHeight * rows.Values.Max());
        var boxes = rows.GroupBy(box => box.Value, box => box.Key)
            .SelectMany(row =>
                row.Select(
                    (family, place) =>
                    {
                        double room = Math.Min(170, 540.0 / row.Count());
                        string name =
                            family.Length * 10 > room - 30 ? family[..Math.Clamp((int)(room - 40) / 10, 1, family.Length)] + "…" : family;
                        bool infected = model.Compartments.Exists(compartment => compartment.Family == family && compartment.IsInfected);
                        return (
                            family,
                            new Box(
                                name,
                                ChartPainter.Width / 2.0 + room * (place - (row.Count() - 1) / 2.0),
                                height - Margin - RowHeight * row.Key,
                                Math.Max(52, 10 * name.Length + 18),
                                BoxHeight,
                                infected ? 1 : 0
                            )
                        );
                    }
                )
            )
            .ToDictionary();

        return new Chart(
            new Axis("") { Least = 0, Most = ChartPainter.Width },
            new Axis("") { Least = 0, Most = height },
            [
                .. links.Select(link =>
                    Route(link.From is null ? null : boxes[link.From], link.To is null ? null : boxes[link.To], boxes.Values, link.Colour)
                ),
                .. boxes.Values,
            ]
        )
        {
            DiagramHeight = height,
        };
    }

    private static Arrow Route(Box? from, Box? to, IEnumerable<Box> boxes, int colour)
    {
        if (from is null || to is null)
        {
            var box = from ?? to!;
            return from is null
                ? new Arrow([box.X - box.Width / 2 - 36, box.X - box.Width / 2], [box.Y + 26, box.Y + 8], colour)
                : new Arrow([box.X + box.Width / 2, box.X + box.Width / 2 + 36], [box.Y - 8, box.Y - 26], colour);
        }
        if (from == to)
        {
            // Between groups: a loop at the corner.
            double[] angles = [.. Enumerable.Range(0, 25).Select(step => Math.PI * (1 - 1.5 * step / 24))];
            return new Arrow(
                [.. angles.Select(angle => from.X + from.Width / 2 + 13 * Math.Cos(angle))],
                [.. angles.Select(angle => from.Y + BoxHeight / 2 + 13 * Math.Sin(angle))],
                colour
            );
        }

        // The least bowed curve that misses every other box. A flow back up always bows, to keep clear of the one coming down.
        static bool IsIn(Box box, (double X, double Y) point, double margin) =>
            Math.Abs(point.X - box.X) < box.Width / 2 + margin && Math.Abs(point.Y - box.Y) < box.Height / 2 + margin;
        double dx = to.X - from.X;
        double dy = to.Y - from.Y;
        double length = Math.Sqrt(dx * dx + dy * dy);
        List<(double X, double Y)> Curve(double bow) =>
            [
                .. Enumerable
                    .Range(0, 201)
                    .Select(step => step / 200.0)
                    .Select(share =>
                        (
                            X: from.X + share * dx - 4 * share * (1 - share) * bow * dy / length,
                            Y: from.Y + share * dy + 4 * share * (1 - share) * bow * dx / length
                        )
                    )
                    .Where(point => !IsIn(from, point, 0) && !IsIn(to, point, 1)),
            ];
        double outward = from.X + to.X < ChartPainter.Width ? -1 : 1;
        var curves = Enumerable
            .Range(dy >= 0 ? 1 : 0, 9)
            .SelectMany(step => new[] { Curve(24 * step * outward), Curve(-24 * step * outward) })
            .Where(curve => curve.Count > 1)
            .ToList();
        var best = curves.MinBy(curve =>
            curve.Count(point =>
                point.X is < 4 or > ChartPainter.Width - 4 || boxes.Any(box => box != from && box != to && IsIn(box, point, 9))
            )
        ) ?? [(from.X, from.Y), (to.X, to.Y)];
        return new Arrow([.. best.Select(point => point.X)], [.. best.Select(point => point.Y)], colour);
    }
}
