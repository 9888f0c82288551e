using Sirkit.Ensembles;
using Sirkit.Reports.Sweeps;

namespace Sirkit.Reports.Chains;

/// <summary>A chain-binomial outbreak at each point of a sweep.</summary>
internal static class ChainSweep
{
    public static Report Describe(Sweep sweep, IReadOnlyList<ChainPoint> points)
    {
        IEnumerable<string> Warnings(double[] at, int index) =>
            points[index].Warnings.Select(warning => $"At {sweep.Describe(at)}: {warning}");
        return new SweepReport(sweep, points)
        {
            Title = points[0].Title,
            Subject = $"{points[0].Epidemic.Law.Name}, ",
            Findings = [.. Findings(sweep, points)],
            Curves = [.. Curves(points)],
            TableNote =
                "Lambda is the number that one case infects at the start. Major is the chance of a major outbreak, where sizes fall into two groups.",
            Warnings = [.. sweep.Points.SelectMany(Warnings)],
            Seed = points[0].Seed,
            TidyHeaders = ChainPoint.TidyHeaders,
            Json = () => new ChainJson { Sweep = SweepReport.PointsJson(sweep, points.Select(point => point.Json)) },
        }.Describe();
    }

    private static IEnumerable<string> Findings(Sweep sweep, IReadOnlyList<ChainPoint> points)
    {
        string At((int Index, ChainPoint Item) point) =>
            $"{Prose.Number(point.Item.MeanSize)} ({sweep.Describe(sweep.Points[point.Index])})";
        var least = points.Index().MinBy(point => point.Item.MeanSize);
        var most = points.Index().MaxBy(point => point.Item.MeanSize);
        yield return $"The mean final size runs from {At(least)} to {At(most)}.";
        foreach (string finding in HerdImmunity(sweep, points))
            yield return finding;
        if (points[0].Seed is not null)
            yield return "Every point uses the same random numbers, so differences between points are sharper than the intervals suggest.";
    }

    // For each setting of the others, the least immunity swept that brings lambda down to 1.
    private static IEnumerable<string> HerdImmunity(Sweep sweep, IReadOnlyList<ChainPoint> points)
    {
        int immune = sweep.Axes.ToList().FindIndex(axis => axis.Name == "immune");
        if (immune < 0)
            yield break;
        var lines = sweep.Points.Zip(points).GroupBy(point => sweep.Describe(point.First, except: immune)).ToList();
        if (lines.Count > SweepChart.MostLines)
            yield break;
        foreach (var line in lines)
        {
            string lambda = line.Key.Length > 0 ? $"With {line.Key}, lambda" : "Lambda";
            var safe = line.Where(point => !point.Second.IsSupercritical).Select(point => point.First[immune]).ToList();
            if (safe.Count == 0)
                yield return $"{lambda} stays above 1: there is no herd immunity in this range.";
            else if (safe.Count == line.Count())
                yield return $"{lambda} is never above 1.";
            else
                yield return $"{lambda} is 1 or less from immune = {sweep.Axes[immune].Format(safe.Min())} on: herd immunity.";
        }
    }

    private static IEnumerable<SweepCurve> Curves(IReadOnlyList<ChainPoint> points)
    {
        static double AttackRate(ChainPoint point) => 100 * (point.MeanSize - point.Epidemic.Infectious) / point.Epidemic.Susceptible;
        yield return new("mean", "The mean final size.", "Mean final size", [.. points.Select(point => point.MeanSize)]);
        if (!points[0].Epidemic.IsSis)
        {
            yield return new(
                "risk",
                "The chance that someone susceptible is infected in the end.",
                "Susceptibles infected (%)",
                [.. points.Select(AttackRate)]
            );
        }
        yield return new(
            "major",
            "The chance of a major outbreak, where sizes fall into two groups.",
            "Major outbreaks (%)",
            [.. points.Select(point => 100 * point.MajorChance)]
        );
    }
}
