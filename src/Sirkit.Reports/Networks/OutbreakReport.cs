using Sirkit.Networks;
using Sirkit.Networks.Simulation;
using Sirkit.Numerics;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;
using Sirkit.Reports.Json;
using Sirkit.Results;
using static Sirkit.Reports.Json.JsonTree;

namespace Sirkit.Reports.Networks;

/// <summary>Simulated outbreaks on a network.</summary>
internal sealed class OutbreakReport(NetworkOutbreaks outbreaks, double level)
{
    private readonly NetworkSimulation _result = outbreaks.Simulation;
    private readonly NetworkSimulator _simulator = outbreaks.Simulation.Simulator;
    private readonly OutbreakSplit? _split = OutbreakSplit.Of(outbreaks.Simulation.FinalSize);
    private readonly TimeDistribution _peakTime = new(outbreaks.Simulation.PeakTicks, outbreaks.Simulation.Simulator.Tick, level);

    public NetworkPoint<OutbreaksJson> Point =>
        new(
            [
                ("mean", _simulator.Outputs is null ? "Mean size" : "Mean size so far", _result.FinalSize.Mean),
                (
                    "major_probability",
                    _simulator.Outputs is null ? "Chance of a major outbreak" : "Taken off so far",
                    _split?.MajorChance ?? double.NaN
                ),
                ("peak_mean", "Mean peak", _result.Peak.Mean),
            ],
            new StoredJson<OutbreaksJson>(Json(withLists: false)).Detached(),
            []
        );

    public PeopleView People => field ??= new(outbreaks.People, level, IsOver);

    private string TimeName => _simulator.Network.Clock?.Unit is null ? "" : " (days)";

    private long Runs => outbreaks.Runs;

    private bool IsOver => _result.Course[^1].Ended == 1;

    private string SizeName => IsOver ? "Final size" : "Size so far";

    private (string Kind, string Name, Bands Bands)[] Series =>
        field ??= [
            ("compartment", "S", new([.. _result.Course.Select(output => output.Susceptible)], level)),
            ("compartment", "I", new(_result.Infected, level)),
            ("compartment", "R", new([.. _result.Course.Select(output => output.Recovered)], level)),
            ("flow", "infection", new([.. _result.Course.Select(output => output.NewCases)], level)),
        ];

    public Report Describe(IReadOnlyList<string> warnings)
    {
        var table = _peakTime.AddedTo(DistributionShapes.Table(level, (SizeName, _result.FinalSize), ("Peak", _result.Peak)), "Peak time");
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
            Json = () => new NetworkResultJson<OutbreaksJson>(new(_simulator.Network, _simulator.Network.Degrees), Json(withLists: true)),
            Table = new TidyTable(
                [.. CourseShapes.Headers, .. Bands.Names[1..]],
                Series.SelectMany(series =>
                    _result.Times.Select(
                        (time, k) =>
                            (object?[])[time, null, series.Kind, series.Name, .. series.Bands.Columns.Select(column => (object)column[k])]
                    )
                )
            ),
        };
    }

    private OutbreaksJson Json(bool withLists) =>
        new(
            new(_simulator.Transmission, _simulator.Immunization),
            _simulator.Immune,
            _simulator.FirstCount,
            Runs,
            level,
            new(_result.FinalSize, level, withLists),
            OutbreakSplitJson.Of(_split),
            new(_result.Peak, level, withLists),
            new(_peakTime),
            withLists ? CourseJson() : null,
            withLists ? People.Json() : null
        );

    private OutbreakCourseJson CourseJson()
    {
        Dictionary<string, SeriesJson> Of(string kind) =>
            Named(Series.Where(series => series.Kind == kind), series => series.Name, series => SeriesJson.Of(series.Bands));
        return new([.. _result.Times], Of("compartment"), Of("flow"), new([.. _result.Course.Select(output => output.Ended)]));
    }

    private IEnumerable<string> Findings()
    {
        if (_split is not null)
            yield return DistributionShapes.Finding(_split, IsOver ? null : CourseShapes.When(null, _result.Times[^1]));
        string size =
            $"{SizeName.ToLowerInvariant()} is {DistributionShapes.MeanText(_result.FinalSize, level)}, {Prose.Percent(_result.FinalSize.Mean / _simulator.Network.NodeCount)} of the people";
        yield return Runs == 1
            ? $"In this one run the {size}."
            : $"The mean {size}, and at least {Prose.Level(level)} of the runs have {DistributionShapes.RangeText(_result.FinalSize, level)} cases.";
        if (_simulator.Contacts is { } contacts)
            yield return TimesFinding(contacts);
        if (!IsOver)
            yield return $"At {CourseShapes.When(null, _result.Times[^1])}, {Prose.Percent(1 - _result.Course[^1].Ended)} of the runs are still going.";
    }

    private string TimesFinding(Sirkit.Networks.Contacts.ContactTimes contacts)
    {
        string unit = _simulator.Network.Clock!.Unit is null ? "in the list's own unit" : "in days";
        string span = double.IsFinite(contacts.End)
            ? Invariant($"the contacts end at t = {contacts.End:g6}")
            : Invariant($"the contacts repeat every {contacts.Span:g6}");
        return $"Time is {unit} from the first contact, and {span}.{(_simulator.NeverRecover ? " Nobody recovers, since there is no `illness`." : "")}";
    }

    private IEnumerable<Block> Body(TableBlock table)
    {
        yield return table;
        yield return new ChartBlock(
            "infected",
            "The number ill. The bands hold at each time by itself; no one outbreak follows their edges, or the mean.",
            () => Course("Ill", Series[1].Bands, outbreaks.SamplePaths())
        )
        {
            IsMain = true,
        };
        yield return new ChartBlock("course-S", "The susceptible.", () => Course("Susceptible", Series[0].Bands, []));
        yield return new ChartBlock("final-size", "All the cases, the first included.", () =>
            DistributionShapes.Chart(SizeName, _result.FinalSize, split: _split)
        );
        yield return new ChartBlock("peak", "The most people ill at once.", () => DistributionShapes.Chart("Peak", _result.Peak));
        foreach (var block in People.Body("Generation time" + TimeName))
            yield return block;
        yield return new Heading("The network");
        if (NetworkDrawing.Fits(_simulator.Network))
        {
            int searched = outbreaks.RunsSearched;
            yield return new ChartBlock(
                "network",
                $"{(searched == 1 ? "The outbreak" : $"The largest of the first {searched} outbreaks")}, by generation of infection. Any who have no contacts are along the bottom.",
                () =>
                {
                    var largest = outbreaks.Largest();
                    return NetworkDrawing.Of(largest.Network, largest.Generations);
                }
            );
        }
        yield return NetworkShapes.Degrees(_simulator.Network.Degrees);
    }

    private Chart Course(string axis, Bands bands, IEnumerable<double[]> paths) =>
        new(
            new Axis("Time" + TimeName) { Least = 0, Most = _result.Times[^1] },
            new Axis(axis) { Least = 0 },
            bands.Layers(_result.Times, paths, values => values)
        );
}
