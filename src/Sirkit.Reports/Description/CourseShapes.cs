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

    public static string? DateAt(DateOnly? start, double time) =>
        start is { } first && first.DayNumber + time < DateOnly.MaxValue.DayNumber
            ? first.AddDays((int)time).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)
            : null;

    /// <summary>Null without a date for t = 0.</summary>
    public static string?[]? Dates(DateOnly? start, IEnumerable<double> times) =>
        start is null ? null : [.. times.Select(time => DateAt(start, time))];

    /// <summary>"t = 45", or its date.</summary>
    public static string When(DateOnly? start, double time) =>
        DateAt(start, time) ?? (time >= 1000 ? $"t = {Prose.Fixed(time, 0)}" : Invariant($"t = {time:g4}"));

    /// <summary>Numbers between outputs, without the start or a last interval that is shorter than the rest, which would look like dips.</summary>
    public static double[] WholeIntervals(IReadOnlyList<double> times, double[] moved) =>
        [double.NaN, .. moved[1..^1], times.Count > 2 && times[^1] - times[^2] < 0.999 * times[1] ? double.NaN : moved[^1]];

    public static Line Line(string? name, IReadOnlyList<double> times, double[] values, int colour)
    {
        int[] kept = Thinned(values);
        return new Line(name, [.. kept.Select(k => times[k])], [.. kept.Select(k => values[k])], colour);
    }

    public static Band Band(string? name, IReadOnlyList<double> times, double[] lower, double[] upper, int colour)
    {
        int[] kept = [.. Thinned(upper).Where(k => double.IsFinite(lower[k]))];
        return new Band(name, [.. kept.Select(k => times[k])], [.. kept.Select(k => lower[k])], [.. kept.Select(k => upper[k])], colour);
    }

    public static Axis TimeAxis(DateOnly? start) => new(start is null ? "Time" : "Date") { Start = start };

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
