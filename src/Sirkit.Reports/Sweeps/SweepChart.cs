using Sirkit.Ensembles;
using Sirkit.Reports.Charts;

namespace Sirkit.Reports.Sweeps;

internal static class SweepChart
{
    public const int MostLines = 8;

    private const int MostMarkers = 30;

    /// <summary>A measure against the setting with the most values, with a line for each combination of the others, or for a spread of them.</summary>
    public static Chart Of(Sweep sweep, string measure, IReadOnlyList<double> values, Scale scale = Scale.Linear)
    {
        int along = sweep.Axes.Index().Reverse().MaxBy(axis => axis.Item.Values.Count).Index;
        var lines = sweep
            .Points.Zip(values)
            .GroupBy(point => sweep.Describe(point.First, except: along))
            .Select(line => (Label: line.Key, Points: line.OrderBy(point => point.First[along]).ToList()))
            .ToList();
        if (lines.Count > MostLines)
            lines = [.. Enumerable.Range(0, MostLines).Select(index => lines[index * (lines.Count - 1) / (MostLines - 1)])];
        List<Layer> layers = [];
        foreach (var (colour, line) in lines.Index())
        {
            var known = line.Points.FindAll(point => double.IsFinite(point.Second));
            double[] x = [.. known.Select(point => point.First[along])];
            double[] y = [.. known.Select(point => point.Second)];
            if (known.Count > 0)
                layers.Add(new Line(line.Label.Length > 0 ? line.Label : null, x, y, colour));
            if (known.Count is > 0 and <= MostMarkers)
                layers.Add(new Points(null, x, y, colour));
        }
        var across = new Axis(sweep.Axes[along].Name + (sweep.Axes[along].IsPercent ? " (%)" : ""));
        return new Chart(across, new Axis(measure) { Scale = scale, Least = scale == Scale.Linear ? 0 : null }, layers);
    }
}
