using Sirkit.Reports.Description;

namespace Sirkit.Reports.Rendering;

/// <summary>Draws a small chart by itself, since the chart library would take minutes over thousands. It holds numbers only.</summary>
internal static class SparklineSvg
{
    private const int Width = 120;
    private const int Height = 30;

    public static string Of(Sparkline line)
    {
        int places = line.Past.Length + line.Median.Length;
        static double Highest(IEnumerable<double> values) => values.Where(double.IsFinite).Append(double.Epsilon).Max();

        // A wide band runs off the top, or it would flatten the course.
        double course = Highest([.. line.Past, .. line.Median]);
        double highest = Math.Clamp(Highest(line.Upper), course, 1.3 * course);
        string Point(int place, double value) =>
            Invariant($"{1 + (Width - 2.0) * place / (places - 1):0.#},{Height - 1 - (Height - 2) * Math.Min(1, value / highest):0.#}");
        IEnumerable<string> Points(double[] values, int first) =>
            values.Index().Where(each => double.IsFinite(each.Item)).Select(each => Point(first + each.Index, each.Item));
        string Path(IEnumerable<string> points) => string.Join(' ', points);

        // The forecast sets out from the last value.
        var start = Points(line.Past, 0).TakeLast(1).ToList();
        IEnumerable<string> Ahead(double[] values) => Points(values, line.Past.Length);
        string band = Path([.. start, .. Ahead(line.Upper), .. Ahead(line.Lower).Reverse()]);
        return $"""<svg class="spark" viewBox="0 0 {Width} {Height}" aria-hidden="true"><polygon points="{band}"/>"""
            + $"""<polyline points="{Path(Points(line.Past, 0))}"/><polyline class="ahead" points="{Path([.. start, .. Ahead(line.Median)])}"/></svg>""";
    }
}
