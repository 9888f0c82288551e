using Sirkit.Numerics;
using Sirkit.Reports.Charts;

namespace Sirkit.Reports.Description;

/// <summary>A distribution at each time, reduced to what is shown of it. What is not known is NaN.</summary>
internal sealed class Bands
{
    public static readonly string[] Names = ["mean", "sd", "median", "lower", "upper"];

    private readonly double _level;

    public Bands(IReadOnlyList<CountDistribution> course, double level)
    {
        _level = level;
        double[]? unknown = course.All(counts => counts.Shares.IsEmpty) ? [.. course.Select(_ => double.NaN)] : null;
        double[] At(double probability) => unknown ?? [.. course.Select(counts => counts.Quantile(probability) ?? double.NaN)];
        Mean = [.. course.Select(counts => counts.Mean)];
        Sd = [.. course.Select(counts => counts.StandardDeviation)];
        Median = At(0.5);
        Range = (At((1 - level) / 2), At((1 + level) / 2));
        Half = (At(0.25), At(0.75));
    }

    public Bands(IReadOnlyList<RealDistribution> course, double level)
    {
        _level = level;
        double[] At(double probability) => [.. course.Select(values => values.Quantile(probability))];
        Mean = [.. course.Select(values => values.Mean)];
        Sd = [.. course.Select(values => values.StandardDeviation)];
        Median = At(0.5);
        Range = (At((1 - level) / 2), At((1 + level) / 2));
        Half = (At(0.25), At(0.75));
    }

    public double[] Mean { get; }

    public double[] Sd { get; }

    public double[] Median { get; }

    public (double[] Lower, double[] Upper) Range { get; }

    /// <summary>The quartiles.</summary>
    public (double[] Lower, double[] Upper) Half { get; }

    /// <summary>In the order of <see cref="Names"/>.</summary>
    public double[][] Columns => [Mean, Sd, Median, Range.Lower, Range.Upper];

    /// <summary>The bands, where they are known, under some single runs and the mean.</summary>
    /// <param name="times">Of the outputs.</param>
    /// <param name="paths">The single runs.</param>
    /// <param name="shown">Leaves out what should not be drawn of each curve.</param>
    public List<Layer> Layers(IReadOnlyList<double> times, IEnumerable<double[]> paths, Func<double[], double[]> shown) =>
        [
            .. Median.All(double.IsNaN)
                ? Array.Empty<Layer>()
                :
                [
                    CourseShapes.Band($"{Prose.Level(_level)} of outbreaks", times, shown(Range.Lower), shown(Range.Upper), 5),
                    CourseShapes.Band("Half of them", times, shown(Half.Lower), shown(Half.Upper), 0),
                ],
            .. paths.Select(
                (path, index) =>
                    CourseShapes.Line(index == 0 ? "Single runs" : null, times, shown(path), Layer.Black) with
                    {
                        IsFaint = true,
                    }
            ),
            CourseShapes.Line("Mean", times, shown(Mean), 1),
        ];
}
