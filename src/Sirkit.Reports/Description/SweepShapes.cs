using System.Text.Json.Nodes;
using Sirkit.Ensembles;

namespace Sirkit.Reports.Description;

/// <summary>What every sweep shows alike.</summary>
internal static class SweepShapes
{
    public static JsonObject Values(Sweep sweep, double[] point) =>
        JsonShapes.Named(sweep.Settings(point), each => each.Name, each => each.Value);

    /// <summary>Each point's rows, after a column for each setting.</summary>
    public static TidyTable Tidy(Sweep sweep, IReadOnlyList<string> headers, Func<int, IEnumerable<object?[]>> rowsAt) =>
        new(
            [
                .. sweep.Axes.Select(axis =>
                    axis.IsPercent ? $"{axis.Name}_percent"
                    : headers.Contains(axis.Name) ? $"{axis.Name}_swept"
                    : axis.Name
                ),
                .. headers,
            ],
            sweep.Points.SelectMany((point, index) => rowsAt(index).Select(row => (object?[])[.. point.Cast<object>(), .. row]))
        );

    /// <summary>"from 1 (p = 0.1) to 9 (p = 0.5)", of the values that are finite; one at least must be.</summary>
    public static string Range(Sweep sweep, double[] values, Func<double, string> text)
    {
        string At(double value) => $"{text(value)} ({sweep.Describe(sweep.Points[Array.IndexOf(values, value)])})";
        return $"from {At(values.Where(double.IsFinite).Min())} to {At(values.Where(double.IsFinite).Max())}";
    }
}
