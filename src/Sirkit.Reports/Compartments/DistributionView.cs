using Sirkit.Compartments;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;
using Sirkit.Reports.Json;
using Sirkit.Results;
using static Sirkit.Reports.Compartments.ModelShapes;

namespace Sirkit.Reports.Compartments;

/// <summary>What simulations and exact solutions show alike. It keeps the bands, and not the many distributions behind them.</summary>
internal abstract class DistributionView : RunView
{
    private const int PathsDrawn = 8;

    private readonly Dictionary<Measure, Bands> _bands;
    private readonly SwitchShares[] _switches;
    private readonly bool _isOnNetwork;

    /// <param name="result">The result.</param>
    /// <param name="engine">What gave it.</param>
    /// <param name="level">Of ranges and intervals.</param>
    /// <param name="further">Null for one of a sweep's many points, which has no charts and leaves the lists of probabilities out.</param>
    protected DistributionView(ModelDistribution result, string engine, double level, FurtherRuns? further)
        : base(result.Values, result.Timeline, result.Times, engine, result.Step)
    {
        Level = level;
        Further = further;
        Extinction = result.Extinction;
        CanReturn = result.CanReturn;
        FinalSize = Kept(result.FinalSize);
        Split = result.FinalSize is null ? null : OutbreakSplit.Of(result.FinalSize);
        var amounts = (result as ModelSimulation)?.Amounts;
        Bands Summarised(Measure measure) => amounts is null ? new(result.Course(measure), level) : new(amounts.Course(measure), level);
        bool hasGroups = (result as ModelSimulation)?.Simulator.FollowsGroups ?? true;
        _bands = Measure.All(Model, wholesOnly: !hasGroups).ToDictionary(measure => measure, Summarised);
        foreach (var (place, course) in result.Quantities.Index())
            _bands[Measure.OfQuantity(place)] = new Bands(course, level);
        _switches = SwitchShares.Of(result);
        _isOnNetwork = result is ModelSimulation { OnNetwork: not null };
    }

    public override double? Cases =>
        Times.Count > 0 && Model.HasInfected
            ? Mean(Measure.NewCases(Model)).Sum()
            : FinalSize?.Mean
                - Outputs.InfectedPeople(Model).Sum(slot => Math.Round(Values.Initial()[slot], MidpointRounding.AwayFromZero));

    public override (string Key, double Value)[] Measures => [.. base.Measures, ("final_size", MeanSize ?? double.NaN)];

    protected override Dictionary<string, SwitchJson> SwitchesJson =>
        _switches.ToDictionary(each => each.Name, each => new SwitchJson(each.TimeOn));

    protected override TidyTable Table
    {
        get
        {
            var course = Rows(Bands.Names[1..], measure => BandsOf(measure).Columns);
            var extinction = Times.Zip(Extinction ?? [], (time, chance) =>
                new object?[]
                {
                    time,
                    CourseShapes.DateAt(Model.Calendar, time),
                    "probability",
                    "extinction",
                    chance,
                    null,
                    null,
                    null,
                    null,
                }
            );
            return new TidyTable(course.Headers, course.Rows.Concat(extinction));
        }
    }

    protected double Level { get; }

    protected bool IsBrief => Further is null;

    protected IReadOnlyList<double>? Extinction { get; }

    protected bool CanReturn { get; }

    /// <summary>Whether the infection can still come back after the last output.</summary>
    protected bool CanStillReturn => CanReturn && Reinfection.CanReturn(Values, Times[^1]);

    protected CountDistribution? FinalSize { get; }

    protected virtual double? MeanSize => FinalSize?.Mean;

    protected OutbreakSplit? Split { get; }

    protected FurtherRuns? Further { get; }

    protected virtual ExtinctionTimeJson? ExtinctionTime => null;

    protected string PeakTimeName => Model.Calendar?.Unit == TimeUnit.Day ? "Peak day" : CourseShapes.InUnit("Peak time", Model.Unit);

    public override double[] Mean(Measure measure) => _bands[measure].Mean;

    public override RunSettingsJson Settings() => base.Settings() with { Level = Level };

    public override CourseJson Json()
    {
        var extinction = Model.HasInfected ? new ExtinctionJson(Extinction?.ToArray(), CanReturn, ExtinctionTime) : null;
        var stochastic = new StochasticJson(extinction, PeopleJson.Of(Json(FinalSize)), OutbreakSplitJson.Of(Split));
        return CourseJson(measure => SeriesJson.Of(BandsOf(measure))) with { Stochastic = stochastic };
    }

    /// <summary>Single runs, output by output.</summary>
    public TidyTable Paths(long count)
    {
        var outputs = Outputs.WithKinds(Model);
        IEnumerable<object?[]> Rows(double[][] path, int run)
        {
            foreach (var (output, values) in outputs.Zip(path))
            {
                foreach (var (time, value) in Times.Zip(values))
                    yield return [run + 1, time, CourseShapes.DateAt(Model.Calendar, time), output.Kind, output.Name, value];
            }
        }
        var paths = Further!.Paths([.. outputs.Select(output => output.Measure)], count);
        return CourseShapes.WithUnit(new TidyTable(["run", .. CourseShapes.Headers], paths.SelectMany(Rows)), Model.Unit);
    }

    protected CountDistribution? Kept(CountDistribution? counts) =>
        IsBrief ? counts?.Abridged([(1 - Level) / 2, 0.5, (1 + Level) / 2]) : counts;

    protected DistributionJson? Json(CountDistribution? counts) => counts is null ? null : new(counts, Level, withProbabilities: !IsBrief);

    /// <summary>A quantile of the people in a compartment.</summary>
    protected virtual string QuantileText(double people) => Prose.Count((long)people);

    protected IEnumerable<string> SizeFindings(string? by = null) =>
        FinalSize is null
            ? []
            :
            [
                .. Split is null ? Array.Empty<string>() : [DistributionShapes.Finding(Split, by)],
                $"The mean {(by is null ? "final size" : $"size by {by}")} is {DistributionShapes.MeanText(FinalSize, Level)}, and at least {Prose.Level(Level)} of outbreaks have {DistributionShapes.RangeText(FinalSize, Level)} cases.",
            ];

    protected string TotalFinding()
    {
        if (Wholes.Count == 0)
            return EndFinding(" and on average");
        double start = Leading.Sum(each => Mean(each.Measure)[0]);
        double end = Leading.Sum(each => AtEnd(each.Measure));
        return $"The compartments hold {People(start)} in all at the start, and {People(end)} at the end on average.";
    }

    /// <summary>The compartments, the variables and outputs, and the switches.</summary>
    protected IEnumerable<Block> CourseTables() =>
        [.. Wholes.Count > 0 ? [Compartments()] : Array.Empty<Block>(), .. Quantities(), .. SwitchShapes.Table(_switches, this)];

    /// <summary>The charts over time. Single runs are asked for only if a chart is drawn.</summary>
    protected IEnumerable<Block> CourseCharts(bool isMain)
    {
        List<(string Name, string Axis, string Caption, Measure Measure)> shown =
        [
            .. Wholes.Select(whole =>
                ($"course-{whole.Name}", whole.Name, $"The compartment {whole.Name}.", new Measure(whole.Slots, IsFlow: false))
            ),
        ];
        if (Model.HasInfected)
        {
            shown.RemoveAll(each => each.Measure == Measure.Infected(Model));
            shown.Insert(0, ("infected", "Infected", "The number infected.", Measure.Infected(Model)));
            if (Times.Count > 2)
                shown.Insert(1, ("cases", "New cases", "The people infected between one output and the next.", Measure.NewCases(Model)));
        }
        shown = [.. shown.Take(CourseShapes.MostLines), .. QuantitiesShown()];
        var paths = new Lazy<List<double[][]>>(() => [.. Further!.Paths([.. shown.Select(each => each.Measure)], PathsDrawn)]);
        var deterministic = new Lazy<TrajectoryView?>(() => Further!.Deterministic() is { } run ? new(run) : null);
        foreach (var (index, (name, axis, caption, measure)) in shown.Index())
        {
            string how = index > 0 ? "" : " The bands hold at each time by itself; no one outbreak follows their edges, or the mean.";
            yield return new ChartBlock(name, caption + how, () =>
                Course(axis, measure, paths.Value.Select(path => path[index]), deterministic.Value)
            )
            {
                IsMain = isMain && index == 0,
            };
            if (index == 0 && Extinction is not null)
            {
                yield return new ChartBlock(
                    "extinction",
                    CanReturn
                        ? "The chance that nobody is infected. The infection can come back."
                        : "The chance that the infection has died out.",
                    () => Chances("Probability", [.. Extinction])
                );
            }
        }
    }

    private Bands BandsOf(Measure measure) =>
        _bands.GetValueOrDefault(measure) ?? throw Sirkit.Compartments.Simulation.Simulator.GroupsRefusal();

    private TableBlock Compartments()
    {
        string[] Row(Output whole)
        {
            var bands = _bands[new(whole.Slots, IsFlow: false)];
            string Count(double[] values) => QuantileText(values[^1]);
            return
            [
                whole.Name,
                bands.Range.Lower[0] == bands.Range.Upper[0] ? QuantileText(bands.Median[0]) : People(bands.Mean[0]),
                People(bands.Mean[^1]),
                Prose.Number(bands.Sd[^1]),
                Count(bands.Median),
                $"{Count(bands.Range.Lower)} to {Count(bands.Range.Upper)}",
            ];
        }
        return new TableBlock(
            ["Compartment", "Start", "Mean at the end", "SD", "Median", $"{Prose.Level(Level)} of outbreaks"],
            [.. Wholes.Select(Row)]
        )
        {
            Note = "The last four columns are all for the end. A compartment with groups is their sum.",
        };
    }

    private IEnumerable<Block> Quantities()
    {
        string[] Cells(Measure measure)
        {
            var bands = _bands[measure];
            var (lower, upper) = bands.Range;
            string range = double.IsNaN(lower[^1]) ? EstimateBlocks.None : $"{Amount(lower[^1])} to {Amount(upper[^1])}";
            return [Amount(bands.Mean[0]), Amount(bands.Mean[^1]), Amount(bands.Sd[^1]), Amount(bands.Median[^1]), range];
        }
        string[] headers = ["Start", "Mean at the end", "SD", "Median", $"{Prose.Level(Level)} of outbreaks"];
        return QuantityShapes.Table(Model, headers, Cells, "The last four columns are all for the end.");
    }

    // Of one with groups, the first.
    private IEnumerable<(string Name, string Axis, string Caption, Measure Measure)> QuantitiesShown() =>
        Model
            .Quantities.Index()
            .DistinctBy(each => each.Item.Family)
            .Take(QuantityShapes.MostCharts)
            .Select(each =>
                (
                    $"course-{each.Item.Family}",
                    each.Item.Name,
                    QuantityShapes.Caption(each.Item.Kind, each.Item.Name),
                    Measure.OfQuantity(each.Index)
                )
            );

    private bool IsSwitch(Measure measure) => measure.Quantity is { } place && Model.Quantities[place].Kind == DefinitionKind.Switch;

    private Chart Chances(string axis, double[] chances)
    {
        var chart = ModelCharts.OverTime(Model, Times, axis, [CourseShapes.Line(null, Times, chances, 0)], Timeline.Changes);
        return chart with { Y = chart.Y with { Most = 1.02 } };
    }

    private Chart Course(string axis, Measure measure, IEnumerable<double[]> paths, TrajectoryView? deterministic)
    {
        var bands = _bands[measure];
        if (IsSwitch(measure))
            return Chances($"Probability that {axis} is on", bands.Mean);
        double[] Shown(double[] values) => measure.IsFlow ? CourseShapes.WholeIntervals(Times, values) : values;
        var layers = bands.Layers(Times, paths.Take(measure.IsFlow ? 2 : int.MaxValue), Shown);
        string label = Model.HasChance ? $"With {Model.ChanceAtRest}" : "Deterministic";
        if (_isOnNetwork)
            label = "Well mixed, deterministic";
        if (deterministic is not null)
            layers.Add(CourseShapes.Line(label, Times, Shown(deterministic.Mean(measure)), 3));
        return ModelCharts.OverTime(Model, Times, axis, [.. SwitchShapes.Shading(_switches), .. layers], Timeline.Changes);
    }
}
