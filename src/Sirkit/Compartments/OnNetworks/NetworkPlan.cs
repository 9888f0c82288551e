using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Simulation;
using Sirkit.Networks;
using Sirkit.Networks.Contacts;
using Sirkit.Numerics;

namespace Sirkit.Compartments.OnNetworks;

/// <summary>How one contact infects at the start, along an edge of weight 1.</summary>
/// <param name="Flow">By name.</param>
/// <param name="Susceptible">The compartment of the one at risk.</param>
/// <param name="Infectious">That of their contact.</param>
/// <param name="Rate">For each unit of time; or among timed contacts, the hazard of one.</param>
internal sealed record ContactRate(string Flow, string Susceptible, string Infectious, double Rate);

/// <summary>What all the runs of a model on a network share.</summary>
internal sealed class NetworkPlan : SimulationPlan
{
    private const double NanosecondsEachRoute = 50;

    public NetworkPlan(ProcessSetup setup, ContactNetwork network, Placement placement)
        : base(setup, new JumpSystem(setup.Values, staged: false), step: null)
    {
        Network = network;
        Placement = placement;
        Sorted = new NetworkModel(setup.Values);
        Rules = new PersonRules(Sorted, Chain);
        IsAllPersonal = Sorted.IsAllPersonal;
        BusyAtBaseline =
        [
            .. Enumerable.Range(0, network.NodeCount).Where(person => !Rules.Compartments[placement.Baseline[person]].IsIdle),
        ];
        Contacts = network.Clock is { } clock ? new ContactTimes(Routes, clock, Chain.Model.Unit, Chain.Model.Calendar) : null;
        if (Routes.MeanWeight is not (> 0 and < double.PositiveInfinity and var meanWeight))
        {
            throw new InputException(
                $"{network.Name}: Nobody has a contact, so the model's rate of infection cannot be shared among them."
            );
        }

        if (Contacts?.End <= 0 || (network.Clock?.FirstDay is not null && Contacts!.Start >= Horizon))
        {
            throw new InputException(
                $"{network.Name}: No contact is dated between the model's 'start' and `until`. Change the 'start', or remove it to begin at the first contact."
            );
        }

        Scale = (network.NodeCount - 1) * (Contacts?.Span ?? 1) / meanWeight;
        var rest = new ProcessSetup(Sorted.Rest, Horizon) { Timeline = Timeline, MostEvents = MostEvents };
        RestPlan = new JumpPlan(rest, new JumpSystem(Sorted.Rest, staged: false), step: null, CodePath.Scalar, expectedRate: 0);
    }

    public ContactNetwork Network { get; }

    public Routes Routes => Network.Routes;

    /// <summary>Null unless the contacts have times.</summary>
    public ContactTimes? Contacts { get; }

    public Placement Placement { get; }

    public NetworkModel Sorted { get; }

    public PersonRules Rules { get; }

    public bool IsAllPersonal { get; }

    /// <summary>Those for whom something must be done at the start, even where they stay as the placement's baseline has them.</summary>
    public int[] BusyAtBaseline { get; }

    /// <summary>For the flows that pick their people at random.</summary>
    public JumpPlan RestPlan { get; }

    /// <summary>From a model's coefficient to an edge of weight 1. On average, a case then meets as much as in the well-mixed model.</summary>
    public double Scale { get; }

    public override double RoughCost => NanosecondsEachRoute * Routes.Count;

    public override int BlockSize(long runs) => (int)Math.Clamp(Math.Min(runs / 4, 100_000 / Network.NodeCount), 1, 256);

    public override int SideBySide(int blockSize) => 1;

    public override Func<RandomProcess> Compile(int copies)
    {
        var dependents = EventProcess.DependentsOf(RestPlan);
        return () => new NetworkProcess(this, dependents, copies);
    }

    public List<ContactRate> RatesAtStart()
    {
        var rates = new ContactRates(this);
        rates.EnterPeriod(new Interval(0, Timeline.NextStop(0, Horizon)));
        rates.Review(0, Start);
        var model = Chain.Model;
        ContactRate Described(ContactTerm term, int place) =>
            new(
                model.Flows[term.Flow].Name,
                model.Compartments[model.Flows[term.Flow].From].Name,
                model.Compartments[term.Infectious].Name,
                rates.RateOf(place)
            );
        return [.. Sorted.Contacts.Select(Described)];
    }

    public override IEnumerable<string> Warnings(CancellationToken cancellationToken) =>
        [.. Placement.Warnings, .. Sorted.Warnings(), .. TimeWarnings()];

    private IEnumerable<string> TimeWarnings()
    {
        if (Contacts is null)
            yield break;
        string unit = Chain.Model.Unit.Name;
        if (Network.Clock!.Unit is null)
        {
            yield return Invariant(
                $"The contacts' times are taken to be in {unit}, as the model's are, so they end at t = {Contacts.Span:g6}. If they are not, give `time_unit`."
            );
        }

        if (Contacts.Start < 0)
            yield return "Some contacts are dated before the model's start, and are left out.";
        if (Contacts.End < Horizon * (1 - 1e-9))
            yield return Invariant($"The contacts end at t = {Contacts.End:g6}, and infect nobody after that. `repeat` starts them again.");
        else if (Contacts.Start > Horizon / 2)
            yield return Invariant($"The contacts begin only at t = {Contacts.Start:g6}, by the model's 'start'.");
    }
}
