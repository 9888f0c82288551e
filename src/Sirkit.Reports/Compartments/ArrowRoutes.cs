using Sirkit.Reports.Charts;

namespace Sirkit.Reports.Compartments;

/// <summary>The paths of a diagram's arrows.</summary>
internal static class ArrowRoutes
{
    /// <summary>A point, as a box of no size, between the ends of a flow and off every box.</summary>
    public static Box Junction(Box[] sources, Box[] targets, IEnumerable<Box> boxes)
    {
        Box[][] sides = [.. new[] { sources, targets }.Where(side => side.Length > 0)];
        double x = sides.Average(side => side.Average(box => box.X));
        double y = sides.Average(side => side.Average(box => box.Y));
        if (boxes.FirstOrDefault(box => Math.Abs(box.Y - y) < box.Height) is { } level)
            y = level.Y + (sources.Length == 0 ? level.Height : -level.Height);
        return new Box("", x, y, Width: 0, Height: 0, Layer.Black);
    }

    /// <summary>From one box to another, clear of the rest. Null is outside the model.</summary>
    public static Arrow Between(Box? from, Box? to, IEnumerable<Box> boxes, int colour)
    {
        if (from is null)
            return FromOutside(to!, colour);
        if (to is null)
            return ToOutside(from, colour);
        if (from == to)
        {
            // Between groups: a loop at the corner.
            double[] angles = [.. Enumerable.Range(0, 25).Select(step => Math.PI * (1 - 1.5 * step / 24))];
            return new Arrow(
                [.. angles.Select(angle => from.X + from.Width / 2 + 13 * Math.Cos(angle))],
                [.. angles.Select(angle => from.Y + from.Height / 2 + 13 * Math.Sin(angle))],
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

    private static Arrow FromOutside(Box box, int colour)
    {
        double edge = box.X - box.Width / 2;
        return box.Height == 0
            ? new([edge - 40, edge], [box.Y + 10, box.Y], colour)
            : new([edge - 36, edge], [box.Y + 26, box.Y + 8], colour);
    }

    private static Arrow ToOutside(Box box, int colour)
    {
        double edge = box.X + box.Width / 2;
        return box.Height == 0
            ? new([edge, edge + 40], [box.Y, box.Y - 10], colour)
            : new([edge, edge + 36], [box.Y - 8, box.Y - 26], colour);
    }
}
