using Sirkit.Compartments;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Language;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;
using Sirkit.Reports.Json;
using Sirkit.Reports.Places;
using static Sirkit.Reports.Json.JsonTree;

namespace Sirkit.Reports.Compartments;

/// <summary>One result for one model, in the terms in which <see cref="RunReport"/> shows it or sets it beside others.</summary>
internal abstract class RunView(ModelValues values, Timeline timeline, IReadOnlyList<double> times, string engine, double? step)
{
    public ModelValues Values => values;

    public CheckedModel Model => values.Model;

    public Timeline Timeline => timeline;

    /// <summary>Empty for an exact solution of the long run alone.</summary>
    public IReadOnlyList<double> Times => times;

    public List<Output> Wholes => field ??= Outputs.WholeCompartments(Model);

    /// <summary>What stands for the model in short: its compartments, or if it has none, its variables, switches and outputs.</summary>
    public List<(string Name, Measure Measure)> Leading =>
        field ??=
            Wholes.Count > 0
                ? [.. Wholes.Select(whole => (whole.Name, new Measure(whole.Slots, IsFlow: false)))]
                : [.. Model.Quantities.Select((quantity, place) => (quantity.Name, Measure.OfQuantity(place)))];

    public abstract string Subject { get; }

    public abstract IReadOnlyList<string> Warnings { get; }

    /// <summary>Those infected after the start, on average.</summary>
    public abstract double? Cases { get; }

    /// <summary>Null unless the model has places, and this result is shown in full.</summary>
    public PlacesView? Places { get; set; }

    public long? Seed { get; protected init; }

    /// <summary>The one number by which the points of a sweep are compared.</summary>
    public virtual (string Name, double Value, Scale Scale) Headline =>
        Cases is { } cases
            ? ("New cases", cases, Scale.Linear)
            : ($"{Leading[^1].Name} at the end", AtEnd(Leading[^1].Measure), Scale.Linear);

    /// <summary>Its main numbers, for those who read a sweep in code.</summary>
    public virtual (string Key, double Value)[] Measures => [("cases", Cases ?? double.NaN)];

    /// <summary>Its cells in a table of several.</summary>
    public abstract IEnumerable<(string Header, string Cell)> Columns { get; }

    /// <summary>The time for which each of its first switches is on, for the same table.</summary>
    public IEnumerable<(string Header, string Cell)> SwitchColumns =>
        SwitchesJson.Take(2).Select(each => ($"Time with {each.Key} on", Prose.Number(each.Value.TimeOn, 4)));

    public TidyTable Tidy => CourseShapes.WithUnit(Table, Model.Unit);

    protected abstract TidyTable Table { get; }

    protected string Engine => engine;

    protected double? Step => step;

    protected string StepText => step is { } length ? Invariant($", dt = {length:g6}") : "";

    protected IEnumerable<(string, string)> EndColumns =>
        Leading.Take(6).Select(each => ($"{each.Name} at the end", TextOf(each.Measure, AtEnd(each.Measure))));

    /// <summary>When the switches were on, or how often.</summary>
    protected abstract Dictionary<string, SwitchJson> SwitchesJson { get; }

    public string When(double time) => CourseShapes.When(Model.Calendar, time);

    public abstract double[] Mean(Measure measure);

    public abstract IEnumerable<string> Findings();

    public abstract IEnumerable<Block> Brief();

    /// <summary>Its part of the page: all of that if it is the main thing, or else what follows a comparison with it as the baseline.</summary>
    public abstract IEnumerable<Block> Body(bool isMain);

    /// <summary>What does not differ between the results of one command.</summary>
    public virtual RunSettingsJson Settings()
    {
        bool hasCourse = times.Count > 0;
        string?[]? dates = hasCourse ? CourseShapes.Dates(Model.Calendar, times) : null;
        return new(Model.Title, engine, step, hasCourse ? [.. times] : null, dates, Unit: CourseShapes.NameOf(Model.Unit));
    }

    public abstract CourseJson Json();

    /// <summary>What follows its <see cref="Body"/>.</summary>
    public virtual IEnumerable<Block> Sections() => Places?.Body() ?? [];

    protected static string TextOf(Measure measure, double value) =>
        measure.Quantity is null ? ModelShapes.People(value) : ModelShapes.Amount(value);

    protected virtual double AtEnd(Measure measure) => Mean(measure)[^1];

    /// <summary>For a model without people.</summary>
    protected string EndFinding(string how = "")
    {
        var ends = Leading.Select(each => $"{each.Name} is {TextOf(each.Measure, AtEnd(each.Measure))}");
        return $"At {When(Times[^1])}{how}, {Prose.List(ends, most: 4)}.";
    }

    /// <summary>The keys that every result has.</summary>
    protected CourseJson CourseJson(Func<Measure, SeriesJson> series)
    {
        Dictionary<string, SeriesJson>? Of(List<Output> outputs, bool isFlow) =>
            times.Count == 0 ? null : Named(outputs, output => output.Name, output => series(new(output.Slots, isFlow)));
        var levels = Of(Outputs.OfCompartments(Model), isFlow: false);
        foreach (var (place, quantity) in Model.Quantities.Index())
            levels?.Add(quantity.Name, series(Measure.OfQuantity(place)));
        var ungrouped = Model.Parameters.Where(parameter => parameter.Name == parameter.Family);
        return new(
            Named(ungrouped, parameter => parameter.Name, parameter => values.Nodes[parameter.Node]),
            Cases,
            levels,
            Of(Outputs.OfFlows(Model), isFlow: true)
        )
        {
            Switches = SwitchesJson is { Count: > 0 } switches ? switches : null,
            Places = Places?.Json(),
        };
    }

    /// <summary>A row for each output and time, with its value and any further columns.</summary>
    protected TidyTable Rows(string[] further, Func<Measure, double[][]> columns) =>
        new(
            [.. CourseShapes.Headers, .. further],
            Outputs
                .WithKinds(Model)
                .SelectMany(output =>
                {
                    double[][] numbers = columns(output.Measure);
                    return times.Select(
                        (time, k) =>
                            (object?[])
                                [
                                    time,
                                    CourseShapes.DateAt(Model.Calendar, time),
                                    output.Kind,
                                    output.Name,
                                    .. numbers.Select(column => (object)column[k]),
                                ]
                    );
                })
        );
}
