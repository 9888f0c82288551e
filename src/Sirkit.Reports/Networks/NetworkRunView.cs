using Sirkit.Compartments;
using Sirkit.Compartments.OnNetworks;
using Sirkit.Networks;
using Sirkit.Numerics;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Compartments;
using Sirkit.Reports.Description;
using Sirkit.Reports.Json;
using Sirkit.Results;

namespace Sirkit.Reports.Networks;

internal sealed record ContactRateJson(string Flow, string Susceptible, string Infectious, double Rate);

internal sealed record WellMixedJson(long Runs, DistributionJson FinalSize, DistributionJson Peak, Dictionary<string, SeriesJson> Series);

/// <summary>What a model's result gains on a network. A sweep's points have only the rates.</summary>
internal sealed record OnNetworkJson(
    ContactRateJson[] ContactRates,
    [property: Inline] PeopleOnNetworkJson? People,
    [property: OmitNull] WellMixedJson? WellMixed
);

/// <summary>What is shown of a model's runs on a network, beyond what any simulation shows.</summary>
/// <param name="network">The network.</param>
/// <param name="atStart">The rates of its contacts.</param>
/// <param name="outcome">Null for one of a sweep's many points, which keeps only those.</param>
/// <param name="level">Of ranges and intervals.</param>
internal sealed class NetworkRunView(ContactNetwork network, List<ContactRate> atStart, ModelOnNetwork? outcome, double level)
{
    private const int MostRatesInWords = 3;
    private const int MostRatesListed = 24;

    public string Where => NetworkShapes.Size(network);

    public NetworkJson Network => new(network, network.Degrees);

    public PeopleView People => field ??= new(outcome!.People, level, isOver: Simulation.Extinction![^1] == 1);

    private ModelSimulation Simulation => outcome!.Simulation;

    private bool IsTimed => network.Clock is not null;

    private string OfWeight => network.Routes.Weights is null ? "" : " of weight 1";

    public string RateFinding()
    {
        var rates = atStart.FindAll(rate => double.IsFinite(rate.Rate));
        string Text(double rate) => IsTimed ? Prose.Number(-LogMath.ExpM1(-rate), 4) : Prose.Number(rate, 4);
        string measure = IsTimed ? "with a chance of" : "at a rate of";
        string opening = $"At the start, one contact{OfWeight}";
        if (rates.Count is 0 or > MostRatesInWords)
            return $"{opening} infects {measure} {Text(rates.Select(rate => rate.Rate).DefaultIfEmpty().Min())} to {Text(rates.Select(rate => rate.Rate).DefaultIfEmpty().Max())}, by the groups of the two.";
        bool sharesPairs = rates.DistinctBy(rate => (rate.Susceptible, rate.Infectious)).Count() < rates.Count;
        string Described(ContactRate rate) =>
            $"in {rate.Infectious} infects a person in {rate.Susceptible}{(sharesPairs ? $" by {rate.Flow}" : "")} {measure} {Text(rate.Rate)}";
        return $"{opening} {string.Join("; one ", rates.Select(Described))}.";
    }

    public OnNetworkJson Json()
    {
        ContactRateJson[] rates = [.. atStart.Select(rate => new ContactRateJson(rate.Flow, rate.Susceptible, rate.Infectious, rate.Rate))];
        return outcome is null ? new(rates, null, null) : new(rates, People.Json(), outcome.WellMixed is { } mixed ? Json(mixed) : null);
    }

    public IEnumerable<Block> BesideWellMixed() => outcome!.WellMixed is { } mixed ? Beside(mixed) : [];

    public IEnumerable<Block> Body()
    {
        List<Block> blocks = [.. People.Body(CourseShapes.InUnit("Generation time", Simulation.Model.Unit))];
        blocks.AddRange(new Heading("The network"), RateTable());
        if (NetworkDrawing.Fits(network))
        {
            blocks.Add(
                new ChartBlock(
                    "network",
                    "The largest of the first outbreaks, by generation of infection. Any who have no contacts are along the bottom.",
                    () => NetworkDrawing.Of(network, outcome!.People.Largest().Generations is { Count: > 0 } cases ? cases : null)
                )
            );
        }
        blocks.Add(NetworkShapes.Degrees(network.Degrees));
        return blocks;
    }

    private WellMixedJson Json(ModelSimulation mixed)
    {
        SeriesJson Series(Output whole) => SeriesJson.Of(new Bands(mixed.Course(new(whole.Slots, IsFlow: false)), level));
        var series = JsonTree.Named(Outputs.WholeCompartments(mixed.Model), whole => whole.Name, Series);
        return new(
            mixed.Runs,
            new(mixed.FinalSize!, level, withProbabilities: false),
            new(mixed.Peak!, level, withProbabilities: false),
            series
        );
    }

    private IEnumerable<Block> Beside(ModelSimulation mixed)
    {
        yield return new Heading("Beside a well-mixed population");
        var table = DistributionShapes.Table(
            level,
            ("Cases, on the network", Simulation.FinalSize!),
            ("Cases, well mixed", mixed.FinalSize!),
            ("Peak, on the network", Simulation.Peak!),
            ("Peak, well mixed", mixed.Peak!)
        );
        yield return table with
        {
            Note =
                $"Well mixed is the same model without the network, in {Prose.Count(mixed.Runs, "run")}. A case has as much contact in both, on average.",
        };
        yield return new ChartBlock(
            "well-mixed",
            $"The number infected: the mean, and the band of {Prose.Level(level)} of outbreaks.",
            () =>
                ModelCharts.OverTime(
                    Simulation.Model,
                    Simulation.Times,
                    "Infected",
                    [.. Infected(mixed, "Well mixed", 1), .. Infected(Simulation, "On the network", 0)],
                    Simulation.Timeline.Changes
                )
        );
    }

    private Layer[] Infected(ModelSimulation runs, string name, int colour)
    {
        var bands = new Bands(runs.Course(Measure.Infected(runs.Model)), level);
        return
        [
            CourseShapes.Band(null, runs.Times, bands.Range.Lower, bands.Range.Upper, colour),
            CourseShapes.Line(name, runs.Times, bands.Mean, colour),
        ];
    }

    private TableBlock RateTable()
    {
        string[] Row(ContactRate rate) => [rate.Flow, rate.Susceptible, rate.Infectious, EstimateBlocks.Number(rate.Rate)];
        string how = IsTimed
            ? "A contact transmits with the chance 1 - exp(-hazard × its weight). The hazard is the model's coefficient × (nodes - 1) × the time that the list spans / a person's mean total weight."
            : "An edge's rate is this times its weight. It is the model's coefficient × (nodes - 1) / a person's mean total weight.";
        string more = atStart.Count > MostRatesListed ? $" These are the first {MostRatesListed}." : "";
        return new(
            ["Flow", "Person in", "Contact in", IsTimed ? "Hazard at the start" : "Rate at the start"],
            [.. atStart.Take(MostRatesListed).Select(Row)],
            TextColumns: 3
        )
        {
            Note = how + more,
        };
    }
}
