using Sirkit.Ensembles;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;
using Sirkit.Reports.Sweeps;
using static Sirkit.Reports.Compartments.ModelShapes;

namespace Sirkit.Reports.Compartments;

/// <summary>One point of a sweep. Where only the short table is wanted, all but the first can do without their views, and so their courses.</summary>
internal sealed class RunPoint(RunView view, bool keepsView) : ISweptResult
{
    public IReadOnlyList<(string Header, string Cell)> Columns { get; } = [.. view.Columns, .. view.SwitchColumns];

    public IEnumerable<(string Key, double Value)> Measures { get; } = view.Measures;

    public (string Name, double Value, Scale Scale) Headline { get; } = view.Headline;

    public IReadOnlyList<string> Warnings { get; } = view.Warnings;

    public RunView? View { get; } = keepsView ? view : null;

    public IEnumerable<object?[]> TidyRows => View!.Tidy.Rows;
}

/// <summary>What an engine or the exact solver gave for a model at each point of a sweep.</summary>
internal static class RunSweep
{
    private const int MostWarnings = 10;

    public static Report Describe(Sweep sweep, IReadOnlyList<RunPoint> runs, IReadOnlyList<string> warnings)
    {
        var first = runs[0].View!;
        var curve = Headline(runs);
        var labelled = sweep.Points.Zip(runs, (point, run) => ($"At {sweep.Describe(point)}", run.Warnings));
        bool hasHeadline = curve.Values.Any(double.IsFinite);
        return new SweepReport(sweep, runs)
        {
            Title = TitleOf(first.Model),
            Subject = $"{first.Subject}, ",
            Findings = hasHeadline ? [$"{curve.Axis}: {SweepReport.Range(sweep, curve.Values, People)}."] : [.. first.Findings()],
            Curves = [curve],
            FurtherCharts = () => RunReport.SideBySide(Spread(sweep, runs)),
            Warnings = [.. warnings, .. RunReport.Labelled([.. labelled]).Take(MostWarnings)],
            Seed = first.Seed,
            TidyHeaders = first.Tidy.Headers,
            Json = () =>
                new RunJson(first.Settings()) { Sweep = [.. sweep.Points.Zip(runs, (point, run) => PointJson(sweep, point, run))] },
        }.Describe();
    }

    // The measure that most points have.
    private static SweepCurve Headline(IReadOnlyList<RunPoint> runs)
    {
        var headlines = runs.Select(run => run.Headline).ToList();
        var usual = headlines.GroupBy(each => each.Name).MaxBy(same => same.Count(each => double.IsFinite(each.Value)))!.First();
        double[] values = [.. headlines.Select(each => each.Name == usual.Name ? each.Value : double.NaN)];
        return new("sweep", $"{usual.Name}, at each setting.", usual.Name, values, usual.Scale);
    }

    // As many points as a chart can hold, from the first to the last.
    private static List<(string Name, RunView Run)> Spread(Sweep sweep, IReadOnlyList<RunPoint> runs)
    {
        int shown = Math.Min(runs.Count, CourseShapes.MostLines);
        var places = Enumerable.Range(0, shown).Select(line => line * (runs.Count - 1) / Math.Max(1, shown - 1));
        return [.. places.Select(place => (sweep.Describe(sweep.Points[place]), runs[place].View!))];
    }

    private static CourseJson PointJson(Sweep sweep, double[] point, RunPoint run)
    {
        var json = run.View!.Json();
        foreach (var (name, value) in sweep.Settings(point))
            json.Values[name] = value;
        return json;
    }
}
