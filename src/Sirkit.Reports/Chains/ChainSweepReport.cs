using System.Text.Json.Nodes;
using Sirkit.Ensembles;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Chains;

/// <summary>Gathers a sweep point by point, keeping only each one's summaries.</summary>
internal sealed class ChainSweepReport(Sweep sweep)
{
    private readonly List<JsonObject> _json = [];
    private readonly List<string[]> _cells = [];
    private readonly List<object?[]> _tidy = [];
    private readonly List<(double Mean, double Share, double Major, bool Supercritical)> _measures = [];
    private readonly List<string> _warnings = [];
    private ChainView? _last;

    public void Add(double[] point, ChainView view)
    {
        var sizes = view.FinalSize;
        var epidemic = view.Epidemic;
        var interval = DistributionShapes.MeanInterval(view.FinalSize, view.Level);
        var json = ChainData.Summary(_last = view, withProbabilities: false);
        json.Insert(0, "values", SweepShapes.Values(sweep, point));
        _json.Add(json);
        _cells.Add([
            .. sweep.Cells(point),
            Prose.Number(epidemic.Lambda),
            DistributionShapes.MeanText(sizes, view.Level),
            DistributionShapes.MeanIntervalText(sizes, view.Level),
            DistributionShapes.RangeText(sizes, view.Level),
            view.Split is { } split ? Prose.Percent(split.MajorChance) : EstimateBlocks.None,
        ]);
        _tidy.Add([
            epidemic.Lambda,
            sizes.Mean,
            interval?.Lower,
            interval?.Upper,
            sizes.StandardDeviation,
            sizes.Quantile(0.5),
            sizes.Range(view.Level).Lower,
            sizes.Range(view.Level).Upper,
            view.Split?.MajorChance,
            view.Split?.MajorMean,
            view.Result?.Duration.Mean,
        ]);
        _measures.Add(
            (
                sizes.Mean,
                100 * (sizes.Mean - epidemic.Infectious) / epidemic.Susceptible,
                100 * view.Split?.MajorChance ?? double.NaN,
                view.Regime == "supercritical"
            )
        );
        _warnings.AddRange(ChainReport.Warnings(view).Select(warning => $"At {sweep.Describe(point)}: {warning}"));
    }

    public Report Describe()
    {
        var view = _last!;
        string level = Prose.Level(view.Level);
        var table = new TableBlock(
            [.. sweep.Names, "Lambda", "Mean size", $"{level} CI of the mean", $"{level} of outbreaks", "Major"],
            _cells,
            TextColumns: 0
        );
        table = (view.Seed is null ? table.Without(sweep.Axes.Count + 2) : table) with
        {
            Note =
                "Lambda is the number that one case infects at the start. Major is the chance of a major outbreak, where sizes fall into two groups.",
        };
        return new Report(ChainReport.Title(view), $"{view.Epidemic.Law.Name}, over {Prose.List(sweep.Names)}")
        {
            Findings = [.. Findings(view)],
            Brief = [table],
            Body = () => [.. Charts(view), table],
            Warnings = _warnings,
            Seed = view.Seed,
            Json = () => new JsonObject { ["sweep"] = JsonShapes.List(_json, point => point.DeepClone()) },
            Tidy = SweepShapes.Tidy(
                sweep,
                [
                    "lambda",
                    "mean",
                    "mean_lower",
                    "mean_upper",
                    "sd",
                    "median",
                    "lower",
                    "upper",
                    "major_probability",
                    "major_mean",
                    "duration_mean",
                ],
                index => [_tidy[index]]
            ),
        };
    }

    private IEnumerable<string> Findings(ChainView view)
    {
        var least = _measures.Index().MinBy(point => point.Item.Mean);
        var most = _measures.Index().MaxBy(point => point.Item.Mean);
        yield return $"The mean final size runs from {Prose.Number(least.Item.Mean)} ({sweep.Describe(sweep.Points[least.Index])}) to {Prose.Number(most.Item.Mean)} ({sweep.Describe(sweep.Points[most.Index])}).";

        // For each setting of the others, the least immunity swept that brings lambda down to 1.
        int immune = sweep.Axes.ToList().FindIndex(axis => axis.Name == "immune");
        var lines = immune < 0 ? [] : sweep.Points.Zip(_measures).GroupBy(point => sweep.Describe(point.First, except: immune)).ToList();
        foreach (var line in lines.Count <= SweepChart.MostLines ? lines : [])
        {
            var safe = line.Where(point => !point.Second.Supercritical).Select(point => point.First[immune]).ToList();
            yield return (line.Key.Length > 0 ? $"With {line.Key}, lambda" : "Lambda")
                + (
                    safe.Count == 0 ? " stays above 1: there is no herd immunity in this range."
                    : safe.Count == line.Count() ? " is never above 1."
                    : $" is 1 or less from immune = {sweep.Axes[immune].Format(safe.Min())} on: herd immunity."
                );
        }
        if (view.Seed is not null)
            yield return "Every point uses the same random numbers, so differences between points are sharper than the intervals suggest.";
    }

    private IEnumerable<Block> Charts(ChainView view)
    {
        yield return new ChartBlock("mean", "The mean final size.", () =>
            SweepChart.Of(sweep, "Mean final size", [.. _measures.Select(point => point.Mean)])
        )
        {
            IsMain = true,
        };
        if (!view.Epidemic.IsSis)
        {
            yield return new ChartBlock("risk", "The chance that someone susceptible is infected in the end.", () =>
                SweepChart.Of(sweep, "Susceptibles infected (%)", [.. _measures.Select(point => point.Share)])
            );
        }

        if (_measures.Exists(point => !double.IsNaN(point.Major)))
        {
            yield return new ChartBlock("major", "The chance of a major outbreak, where sizes fall into two groups.", () =>
                SweepChart.Of(sweep, "Major outbreaks (%)", [.. _measures.Select(point => point.Major)])
            );
        }
    }
}
