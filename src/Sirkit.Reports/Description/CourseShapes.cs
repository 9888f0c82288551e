using System.Globalization;
using Sirkit.Reports.Charts;

namespace Sirkit.Reports.Description;

/// <summary>Times, lines and bands as every course over time shows them.</summary>
internal static class CourseShapes
{
    public const int MostLines = 8;

    private const int MostPoints = 1500;

    /// <summary>The columns that the tidy table of every course has, and that 'compare' reads.</summary>
    public static string[] Headers => ["time", "date", "kind", "name", "value"];

    public static string? DateAt(Calendar? calendar, double time) =>
        calendar?.DateAt(time)?.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

    /// <summary>Null without a date for t = 0.</summary>
    public static string?[]? Dates(Calendar? calendar, IEnumerable<double> times) =>
        calendar is null ? null : [.. times.Select(time => DateAt(calendar, time))];

    /// <summary>"t = 45", or its date. On a clock of hours, the time of day follows that.</summary>
    public static string When(Calendar? calendar, double time)
    {
        if (DateAt(calendar, time) is not { } date)
            return time >= 1000 ? $"t = {Prose.Fixed(time, 0)}" : Invariant($"t = {time:g4}");
        return calendar!.Unit.IsWithinDay ? Invariant($"{date} {calendar.ClockAt(time):HH:mm}") : date;
    }

    /// <summary>A name for times or their lengths, with the unit unless that is the usual one.</summary>
    public static string InUnit(string name, TimeUnit unit) => unit == TimeUnit.Day ? name : $"{name} ({unit.Name})";

    /// <summary>The unit as JSON names it, where it is not the usual one.</summary>
    public static string? NameOf(TimeUnit unit) => unit == TimeUnit.Day ? null : unit.Name;

    /// <summary>A table of times, with a last column that tells 'compare' their unit unless that is the usual one.</summary>
    public static TidyTable WithUnit(TidyTable table, TimeUnit unit) =>
        unit == TimeUnit.Day ? table : new([.. table.Headers, "unit"], table.Rows.Select(row => (object?[])[.. row, unit.Name]));

    /// <summary>Numbers between outputs, without the start or a last interval that is shorter than the rest, which would look like dips.</summary>
    public static double[] WholeIntervals(IReadOnlyList<double> times, double[] moved) =>
        [double.NaN, .. moved[1..^1], times.Count > 2 && times[^1] - times[^2] < 0.999 * times[1] ? double.NaN : moved[^1]];

    public static Line Line(string? name, IReadOnlyList<double> times, double[] values, int colour)
    {
        int[] kept = Thinned(values);
        return new Line(name, [.. kept.Select(k => times[k])], [.. kept.Select(k => values[k])], colour);
    }

    /// <summary>A line that breaks off wherever a value is no number. Only its first piece is named.</summary>
    public static IEnumerable<Line> Pieces(string? name, IReadOnlyList<double> times, double[] values, int colour)
    {
        bool Starts(int place) => double.IsFinite(values[place]) && (place == 0 || !double.IsFinite(values[place - 1]));
        int[] starts = [.. Enumerable.Range(0, values.Length).Where(Starts).Take(MostPoints)];
        foreach (int start in starts)
        {
            double[] piece = [.. values.Skip(start).TakeWhile(double.IsFinite)];
            yield return Line(start == starts[0] ? name : null, [.. times.Skip(start).Take(piece.Length)], piece, colour);
        }
    }

    /// <summary>An axis that starts at 0, unless some line or band goes below that.</summary>
    public static Axis ValueAxis(string label, IEnumerable<Layer> layers)
    {
        static bool IsNegative(Layer layer) =>
            layer switch
            {
                Line line => line.Y.Any(value => value < 0),
                Band band => band.Lower.Any(value => value < 0),
                _ => false,
            };
        return new(label) { Least = layers.Any(IsNegative) ? null : 0 };
    }

    public static Band Band(string? name, IReadOnlyList<double> times, double[] lower, double[] upper, int colour)
    {
        int[] kept = [.. Thinned(upper).Where(k => double.IsFinite(lower[k]))];
        return new Band(name, [.. kept.Select(k => times[k])], [.. kept.Select(k => lower[k])], [.. kept.Select(k => upper[k])], colour);
    }

    public static Axis TimeAxis(Calendar? calendar, TimeUnit? unit = null) =>
        calendar is null ? new(InUnit("Time", unit ?? TimeUnit.Day)) : new("Date") { Calendar = calendar };

    /// <summary>The places of the lowest and highest point of each stretch, so that no peak is lost.</summary>
    public static int[] Thinned(double[] values) =>
        [
            .. Enumerable
                .Range(0, values.Length)
                .Where(k => double.IsFinite(values[k]))
                .Chunk(2 * values.Length / MostPoints + 1)
                .SelectMany(stretch => new[] { stretch.MinBy(k => values[k]), stretch.MaxBy(k => values[k]) }.Distinct().Order()),
        ];
}
