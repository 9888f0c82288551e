using Sirkit.Compartments.Language;
using Sirkit.Compartments.Places;
using Sirkit.Reports.Description;
using Sirkit.Reports.Json;
using static Sirkit.Reports.Compartments.ModelShapes;

namespace Sirkit.Reports.Places;

internal sealed record PlaceJson(double Population, double Cases, double AttackRate, double Arrival, double Peak, double PeakTime);

internal sealed record PlacesJson(Dictionary<string, PlaceJson> Places, [property: OmitNull] double? WaveSpeed);

/// <summary>How an infection spread over a model's places.</summary>
/// <param name="spread">What became of each.</param>
/// <param name="model">The model.</param>
/// <param name="end">Of the run.</param>
/// <param name="isOfMeans">Whether it is of the mean of many runs.</param>
internal sealed class PlacesView(PlaceSpread spread, CheckedModel model, double end, bool isOfMeans)
{
    private const int MostListed = 20;

    private readonly Geography _geography = spread.Geography;
    private readonly double[] _attackRates = spread.AttackRates;
    private readonly double? _speed = WaveFront.Speed(spread);

    public TidyTable Table
    {
        get
        {
            string[] headers =
            [
                .. _geography.Shape.Indexes.Select(index => index.Name),
                "population",
                "cases",
                "attack_rate",
                "arrival",
                "arrival_date",
                "peak",
                "peak_time",
            ];
            object?[] Row(int place) =>
                [
                    .. _geography.Shape.Labels(place),
                    spread.Population[place],
                    spread.Cases[place],
                    _attackRates[place],
                    spread.Arrivals[place],
                    CourseShapes.DateAt(model.Calendar, spread.Arrivals[place]),
                    spread.Peaks[place],
                    spread.PeakTimes[place],
                ];
            return new(headers, All.Select(Row));
        }
    }

    private IEnumerable<int> All => Enumerable.Range(0, _geography.Count);

    private string Kind => _geography.IsGrid ? "cell" : "place";

    public PlacesJson Json()
    {
        PlaceJson Of(int place) =>
            new(
                spread.Population[place],
                spread.Cases[place],
                _attackRates[place],
                spread.Arrivals[place],
                spread.Peaks[place],
                spread.PeakTimes[place]
            );
        return new(JsonTree.Named(All, _geography.NameOf, Of), _speed);
    }

    public IEnumerable<string> Findings()
    {
        double[] arrivals = [.. spread.Arrivals.Where(double.IsFinite)];
        string subject =
            (isOfMeans ? "In the mean of the runs, " : "") + (_geography.StandIn ?? (isOfMeans ? "the infection" : "The infection"));
        string all = Prose.Count(_geography.Count, Kind);
        if (arrivals.Length == _geography.Count)
        {
            yield return arrivals.Max() > 0
                ? $"{subject} has reached all {all} by {When(arrivals.Max())}."
                : $"{subject} is in all {all} from the start.";
        }
        else
        {
            yield return $"{subject} has reached {Prose.Count(arrivals.Length)} of the {all} by {When(end)}.";
        }

        if (_speed is { } speed)
            yield return $"It travels as a wave, at {Prose.Number(speed)} cells {(model.Unit.Name == "hours" ? "an" : "a")} {model.Unit.Name[..^1]}.";
    }

    public IEnumerable<Block> Body()
    {
        yield return new Heading("Places");
        if (_geography.StandIn is { } standIn)
            yield return new Paragraph($"The model has no line 'infected', so those in {standIn} are taken as the infected here.");
        foreach (
            var map in MapDrawing.CanDraw(_geography)
                ? Maps(new MapDrawing(_geography))
                : [new Paragraph("To draw the places, give `map`.")]
        )
        {
            yield return map;
        }

        if (!_geography.IsGrid)
            yield return Listing();
    }

    private string When(double time) => CourseShapes.When(model.Calendar, time);

    private IEnumerable<Block> Maps(MapDrawing drawing)
    {
        string means = isOfMeans ? ", on average over the runs" : "";
        MapPanel Panel(Snapshot snapshot) => new(When(snapshot.Time), [.. snapshot.Prevalence.Select(share => (double)share)]);
        yield return new ChartBlock("map", $"The prevalence in each {Kind} as time goes on{means}.{drawing.Directions}", () =>
            drawing.Of([.. spread.Snapshots.Select(Panel)], "Share of the people who are infected", Percent)
        );
        yield return new ChartBlock(
            "attack-rate",
            $"The attack rate by {When(end)}{means}: the cases in each {Kind}, over its people at the start.",
            () => drawing.Of([new(null, _attackRates)], "Attack rate", Percent)
        );
        string arrival =
            $"When {(isOfMeans ? "the mean of the runs first has" : "there is first")} a whole case in each {Kind}, or 1% of its people if that is less.{(spread.Arrivals.Any(double.IsNaN) ? " Grey is never." : "")}";
        yield return new ChartBlock("arrival", arrival, () => drawing.Of([new(null, spread.Arrivals)], "Time of arrival", When));
    }

    private static string Percent(double share) => share == 0 ? "0" : Prose.Percent(share);

    private TableBlock Listing()
    {
        string Time(double time) => double.IsNaN(time) ? EstimateBlocks.None : When(time);
        string[] Row(int place) =>
            [
                _geography.NameOf(place),
                People(spread.Population[place]),
                People(spread.Cases[place]),
                double.IsNaN(_attackRates[place]) ? EstimateBlocks.None : Percent(_attackRates[place]),
                Time(spread.Arrivals[place]),
                Time(spread.PeakTimes[place]),
            ];
        var listed = _geography.Count <= MostListed ? All : All.OrderByDescending(place => spread.Cases[place]).Take(MostListed);
        return new(["Place", "People", "Cases", "Attack rate", "Arrival", "Peak"], [.. listed.Select(Row)])
        {
            Note = _geography.Count <= MostListed ? null : $"The {MostListed} with most cases. `places` writes them all.",
        };
    }
}
