using System.Text.Json.Nodes;
using Sirkit.Numerics;

namespace Sirkit.Reports.Description;

/// <summary>A distribution at each time, reduced to what is shown of it. What is not known is NaN.</summary>
internal sealed class Bands
{
    public static readonly string[] Names = ["mean", "sd", "median", "lower", "upper"];

    public Bands(IReadOnlyList<CountDistribution> course, double level)
    {
        double[]? unknown = course.All(counts => counts.Shares.IsEmpty) ? [.. course.Select(_ => double.NaN)] : null;
        double[] At(double probability) => unknown ?? [.. course.Select(counts => counts.Quantile(probability) ?? double.NaN)];
        (Mean, Sd) = ([.. course.Select(counts => counts.Mean)], [.. course.Select(counts => counts.StandardDeviation)]);
        (Median, Range, Half) = (At(0.5), (At((1 - level) / 2), At((1 + level) / 2)), (At(0.25), At(0.75)));
    }

    public double[] Mean { get; }

    public double[] Sd { get; }

    public double[] Median { get; }

    public (double[] Lower, double[] Upper) Range { get; }

    /// <summary>The quartiles.</summary>
    public (double[] Lower, double[] Upper) Half { get; }

    /// <summary>In the order of <see cref="Names"/>.</summary>
    public double[][] Columns => [Mean, Sd, Median, Range.Lower, Range.Upper];

    public JsonObject Json() => JsonShapes.Named(Names.Zip(Columns), column => column.First, column => JsonShapes.Numbers(column.Second));
}
