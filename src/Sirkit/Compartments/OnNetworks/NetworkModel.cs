using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.OnNetworks;

/// <summary>One way to be infected by a contact: the term Coefficient × the flow's source × Infectious of its rate.</summary>
internal readonly record struct ContactTerm(int Flow, int Infectious, int Coefficient);

/// <summary>
/// A model's flows, sorted by how they happen on a network. Infection passes along edges. A constant rate for each person is, like a stay,
/// timed as they enter. All else happens at its rate in the whole population, to someone picked at random.
/// </summary>
internal sealed class NetworkModel
{
    private readonly CheckedModel _model;
    private readonly ModelValues _values;

    /// <exception cref="InputException">The model cannot run on a network.</exception>
    public NetworkModel(ModelValues values)
    {
        _values = values;
        _model = values.Model.Copy();
        RequireOnePersonEach();
        List<(int Flow, int Node)> steady = [];
        foreach (var (index, flow) in _model.Flows.Index().Where(each => each.Item is { Kind: FlowKind.Rate }))
        {
            if (_model.AddsCases(flow))
                TakeContacts(index, flow);
            else if (flow.From != Flow.Outside && RateOfEach(flow) is { } node)
                steady.Add((index, node));
        }
        if (Contacts.Count == 0)
        {
            throw new InputException(
                $"{_model.Source.Name}: No flow passes the infection from one person to another, so the network would have no effect."
            );
        }

        RequireSteadyBetweenEvents();

        // A rate that is negative stays with the rest, whose engine refuses it.
        int zero = _model.Graph.Constant(0);
        double[] nodes = new ModelValues(new CompiledModel(_model), values.Settings, check: false).Nodes;
        SteadyExits =
        [
            .. steady.Select(each => (each.Flow, Rate: nodes[each.Node])).Where(each => each.Rate is >= 0 and < double.PositiveInfinity),
        ];
        foreach (var (flow, _) in SteadyExits)
            _model.Flows[flow].Amount = zero;
        Rest = new ModelValues(new CompiledModel(_model), values.Settings, check: false);
    }

    public List<ContactTerm> Contacts { get; } = [];

    public (int Flow, double Rate)[] SteadyExits { get; }

    /// <summary>The same model without those two. Its graph has the contacts' coefficients.</summary>
    public ModelValues Rest { get; }

    /// <summary>The flows that pick their people at random, campaigns included.</summary>
    public IEnumerable<Flow> PickingFlows =>
        _model.Flows.Where(flow => flow.Kind == FlowKind.Campaign || (flow.Kind == FlowKind.Rate && !IsClosed(flow)));

    /// <summary>Whether nothing happens between stops but what each person has been timed for.</summary>
    public bool IsAllPersonal => _model.Triggers.Count == 0 && _model.Flows.TrueForAll(flow => !flow.HasRate || IsClosed(flow));

    public IEnumerable<string> Warnings()
    {
        if (PickingFlows.FirstOrDefault(flow => flow.From == Flow.Outside && _model.IsInfected(flow.To)) is { } import)
        {
            yield return Invariant(
                $"Nobody can join a network, so each import on line {import.Syntax.Place.Line} infects one of its susceptible people, picked at random."
            );
        }

        bool Meets(Flow flow) =>
            flow is { Kind: FlowKind.Rate, From: not Flow.Outside }
            && !_model.AddsCases(flow)
            && new RateTerms(_model.Copy(), flow, infects: true) is { Fault: null } rate
            && rate.Terms.Keys.Any(factors => factors is { HasSource: true, Infectious: not null });
        if (PickingFlows.DistinctBy(flow => flow.Syntax.Place).FirstOrDefault(Meets) is { } mixing)
        {
            yield return Invariant(
                $"The flow on line {mixing.Syntax.Place.Line} infects nobody new, so it follows the number infected in the whole network, and not among a person's contacts."
            );
        }
    }

    private bool IsClosed(Flow flow) => _model.Graph.IsConstant(flow.Amount) && Rest.Nodes[flow.Amount] == 0;

    private void RequireOnePersonEach()
    {
        if (_model.Flows.Find(flow => !flow.IsSimple) is { } joint)
        {
            throw _model.Refusal(
                joint.Syntax.Place,
                "On a network each node is one person, so a flow must take one person to one compartment."
            );
        }

        var births = _model.Flows.FindAll(flow => flow.From == Flow.Outside && flow.Kind != FlowKind.Change && !_model.AddsCases(flow));
        var bounds = RateBounds.Anywhere(_values, births.Select(flow => flow.Amount), null, out _);
        if (births.Find(flow => !(bounds[flow.Amount].High <= 0)) is { } birth)
        {
            throw _model.Refusal(
                birth.Syntax.Place,
                "Births are refused on a network, which has no node for a new person. Remove this, or make its rate 0."
            );
        }
    }

    // Null unless it is a constant.
    private int? RateOfEach(Flow flow)
    {
        var rate = new RateTerms(_model, flow, infects: false);
        bool isLinear = rate.Fault is null && rate.Terms.Keys.SequenceEqual([new Factors(HasSource: true, null)]);
        return isLinear && _model.Graph.IsConstant(rate.Terms.Values.Single()) ? rate.Terms.Values.Single() : null;
    }

    // Leaves the flow with the part of its rate that needs no contact.
    private void TakeContacts(int index, Flow flow)
    {
        var rate = new RateTerms(_model, flow, infects: true);
        if (!rate.OthersIn(flow.Amount).Any())
            return;
        if (flow.From == Flow.Outside || rate.Fault is not null)
            throw NotByContact(flow, flow.From == Flow.Outside ? "it comes from outside, and not from a compartment" : rate.Fault!);

        var source = new Term(_model.Graph, _model.StateNode(flow.From));
        var imported = source.Number(0);
        foreach (var ((hasSource, infectious), coefficient) in rate.Terms.Where(term => term.Value != source.Number(0).Node))
        {
            if (infectious is { } slot && !hasSource)
                throw NotByContact(flow, $"{_model.Compartments[slot].Name} is not multiplied by {_model.Compartments[flow.From].Name}");
            if (infectious is { } contact)
            {
                Contacts.Add(new(index, contact, coefficient));
                continue;
            }
            if (rate.OthersIn(coefficient).FirstOrDefault(-1) is >= 0 and var other)
                throw NotByContact(flow, $"{_model.Compartments[other].Name} infects, and is not listed as infected");
            var term = source with { Node = coefficient };
            imported += hasSource ? term * source : term;
        }
        flow.Amount = imported.Node;
    }

    private InputException NotByContact(Flow flow, string fault) =>
        _model.Refusal(
            flow.Syntax.Place,
            $"On a network, infection must have the form S * (c1 * I1 + c2 * I2 + ...), so that each contact has a rate of its own. Here {fault}."
        );

    private void RequireSteadyBetweenEvents()
    {
        var graph = _model.Graph;
        foreach (var (flow, _, coefficient) in Contacts)
        {
            var read = graph.Needed([coefficient], node => !graph.IsConstant(node)).Select(node => graph[node]);
            if (
                read.FirstOrDefault(node => node is { Operation: Operation.State, B: (int)SlotKind.Real }) is
                { Operation: Operation.State } variable
            )
            {
                throw _model.Refusal(
                    _model.Flows[flow].Syntax.Place,
                    $"On a network, a contact's rate cannot follow {_model.Compartments[variable.A].Name}, which changes between events. Let a switch follow it."
                );
            }
        }
    }
}
