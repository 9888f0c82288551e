using System.Text.Json.Nodes;
using Sirkit.Networks;
using Sirkit.Networks.Simulation;
using Sirkit.Numerics;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;
using static Sirkit.Reports.Description.JsonShapes;

namespace Sirkit.Reports.Networks;

/// <summary>Simulated outbreaks on a network.</summary>
internal sealed class OutbreakReport(NetworkSimulation result, double level, CancellationToken cancellationToken)
{
    private const int PathsDrawn = 8;
    private const int RunsSearched = 20;

    private readonly NetworkSimulator _simulator = result.Simulator;
    private readonly OutbreakSplit? _split = OutbreakSplit.Of(result.FinalSize);
    private readonly TimeDistribution _peakTime = new(result.PeakTicks, result.Simulator.Tick, level);

    public NetworkPoint Point =>
        new(
            [
                ("mean", _simulator.Outputs is null ? "Mean size" : "Mean size so far", result.FinalSize.Mean),
                (
                    "major_probability",
                    _simulator.Outputs is null ? "Chance of a major outbreak" : "Taken off so far",
                    _split?.MajorChance ?? double.NaN
                ),
                ("peak_mean", "Mean peak", result.Peak.Mean),
            ],
            Summary([]),
            []
        );

    private long Runs => result.FinalSize.Runs!.Value;

    private bool IsOver => result.Course[^1].Ended == 1;

    private string SizeName => IsOver ? "Final size" : "Size so far";

    private (string Kind, string Name, Bands Bands)[] Series =>
        field ??= [
            ("compartment", "S", new([.. result.Course.Select(output => output.Susceptible)], level)),
            ("compartment", "I", new(result.Infected, level)),
            ("compartment", "R", new([.. result.Course.Select(output => output.Recovered)], level)),
            ("flow", "infection", new([.. result.Course.Select(output => output.NewCases)], level)),
        ];

    public Report Describe(IReadOnlyList<string> warnings)
    {
        var table = _peakTime.AddedTo(DistributionShapes.Table(level, (SizeName, result.FinalSize), ("Peak", result.Peak)), "Peak time");
        string where = _simulator.Regenerate is null
            ? NetworkShapes.Size(_simulator.Network)
            : $"a new network of {Prose.Count(_simulator.Network.NodeCount, "node")} each";
        return new Report(
            _simulator.Network.Name,
            $"{Prose.Count(Runs, "run")} on {where}, {NetworkShapes.Spread(_simulator.Transmission, _simulator.Immunization, _simulator.Immune)}, {Prose.Count(_simulator.FirstCount, "first case")}"
        )
        {
            Findings = [.. Findings()],
            Brief = [table],
            Body = () => Body(table),
            Warnings = warnings,
            Seed = _simulator.Seed,
            Json = Json,
            Tidy = new TidyTable(
                [.. CourseShapes.Headers, .. Bands.Names[1..]],
                Series.SelectMany(series =>
                    result.Times.Select(
                        (time, k) =>
                            (object?[])[time, null, series.Kind, series.Name, .. series.Bands.Columns.Select(column => (object)column[k])]
                    )
                )
            ),
        };
    }

    /// <summary>The numbers without the course, and without the lists unless they are asked for.</summary>
    private JsonObject Summary(JsonObject json, bool withProbabilities = false)
    {
        json.With(_simulator.Transmission, _simulator.Immunization);
        (json["immune"], json["infectious"], json["runs"], json["level"]) = (_simulator.Immune, _simulator.FirstCount, Runs, level);
        json["final_size"] = DistributionShapes.Json(result.FinalSize, level, withProbabilities);
        json["outbreaks"] = DistributionShapes.Json(_split);
        json["peak"] = DistributionShapes.Json(result.Peak, level, withProbabilities);
        json["peak_time"] = _peakTime.Json();
        return json;
    }

    private JsonObject Json()
    {
        var json = Summary(NetworkShapes.Json(_simulator.Network, _simulator.Network.Degrees), withProbabilities: true);
        JsonObject Of(string kind) =>
            Named(Series.Where(series => series.Kind == kind), series => series.Name, series => series.Bands.Json());
        (json["time"], json["series"], json["flows"]) = (Numbers([.. result.Times]), Of("compartment"), Of("flow"));
        json["extinction"] = new JsonObject { ["probabilities"] = Numbers([.. result.Course.Select(output => output.Ended)]) };
        return json;
    }

    private IEnumerable<string> Findings()
    {
        if (_split is not null)
            yield return DistributionShapes.Finding(_split, IsOver ? null : CourseShapes.When(null, result.Times[^1]));
        string size =
            $"{SizeName.ToLowerInvariant()} is {DistributionShapes.MeanText(result.FinalSize, level)}, {Prose.Percent(result.FinalSize.Mean / _simulator.Network.NodeCount)} of the people";
        yield return Runs == 1
            ? $"In this one run the {size}."
            : $"The mean {size}, and at least {Prose.Level(level)} of the runs have {DistributionShapes.RangeText(result.FinalSize, level)} cases.";
        if (!IsOver)
            yield return $"At {CourseShapes.When(null, result.Times[^1])}, {Prose.Percent(1 - result.Course[^1].Ended)} of the runs are still going.";
    }

    private IEnumerable<Block> Body(TableBlock table)
    {
        yield return table;
        yield return new ChartBlock(
            "infected",
            "The number ill. The bands hold at each time by itself; no one outbreak follows their edges, or the mean.",
            () => Course("Ill", Series[1].Bands, Paths())
        )
        {
            IsMain = true,
        };
        yield return new ChartBlock("course-S", "The susceptible.", () => Course("Susceptible", Series[0].Bands, []));
        yield return new ChartBlock("final-size", "All the cases, the first included.", () =>
            DistributionShapes.Chart(SizeName, result.FinalSize, split: _split)
        );
        yield return new ChartBlock("peak", "The most people ill at once.", () => DistributionShapes.Chart("Peak", result.Peak));
        yield return new Heading("The network");
        if (NetworkDrawing.Fits(_simulator.Network))
        {
            int searched = (int)Math.Min(Runs, RunsSearched);
            yield return new ChartBlock(
                "network",
                $"{(searched == 1 ? "The outbreak" : $"The largest of the first {searched} outbreaks")}, by generation of infection. Any who have no contacts are along the bottom.",
                () =>
                {
                    var largest = Enumerable
                        .Range(0, searched)
                        .Select(run => _simulator.Trace(run, withGenerations: true, cancellationToken))
                        .MaxBy(trace => trace.Generations.Count)!;
                    return NetworkDrawing.Of(largest.Network, largest.Generations);
                }
            );
        }
        yield return NetworkShapes.Degrees(_simulator.Network.Degrees);
    }

    // On a vast network all major outbreaks look alike, and each takes seconds.
    private IEnumerable<double[]> Paths() =>
        Enumerable
            .Range(0, (int)Math.Min(Runs, _simulator.Network.NodeCount > 1_000_000 ? 0 : PathsDrawn))
            .Select(run => _simulator.Trace(run, withGenerations: false, cancellationToken).Infected)
            .Select(path => (double[])[.. path, .. new double[result.Times.Count - path.Count]]);

    private Chart Course(string axis, Bands bands, IEnumerable<double[]> paths) =>
        new(
            new Axis("Time") { Least = 0, Most = result.Times[^1] },
            new Axis(axis) { Least = 0 },
            bands.Layers(result.Times, paths, values => values)
        );
}
