using System.Runtime.CompilerServices;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;

namespace Sirkit.Compartments.OnNetworks;

/// <summary>What holds for anyone in one compartment.</summary>
internal sealed class CompartmentRules
{
    private readonly int[] _exits;
    private readonly double[] _exitShares;
    private readonly double _exitRate;
    private readonly Stay[] _stays;
    private readonly double[] _stayShares;

    public CompartmentRules((int Flow, double Rate)[] exits, Stay[] stays)
    {
        _exits = [.. exits.Select(exit => exit.Flow)];
        _exitRate = exits.Sum(exit => exit.Rate);
        _exitShares = [.. exits.Select(exit => exit.Rate / _exitRate)];
        _stays = stays;
        HasExits = exits.Length + stays.Length > 0;
        _stayShares = [.. stays.Select(stay => stay.Share)];
    }

    public bool IsInfected { get; init; }

    /// <summary>Whether a contact can infect them, now or after further moves.</summary>
    public bool IsOpen { get; init; }

    /// <summary>Whether something picks people from it at random, so that they must be listed.</summary>
    public bool IsListed { get; init; }

    public bool HasExits { get; }

    /// <summary>Whether those who start in it need nothing done for them.</summary>
    public bool IsIdle => !IsInfected && !IsListed && !HasExits;

    /// <summary>How long someone stays unless something else moves them, and by which flow they then leave.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double DrawStay(ref RandomStream random, out int flow)
    {
        double length = double.PositiveInfinity;
        flow = 0;
        if (_exits.Length > 0)
        {
            length = ContinuousSampler.Exponential(ref random) / _exitRate;
            flow = _exits[_exits.Length == 1 ? 0 : CountSampler.Choose(ref random, _exitShares)];
        }
        if (_stays.Length == 0)
            return length;
        var stay = _stays[CountSampler.Choose(ref random, _stayShares)];
        double own = stay.Draw(ref random);
        flow = own < length ? stay.Flow : flow;
        return Math.Min(own, length);
    }
}

/// <summary>What one move along a flow does.</summary>
/// <param name="From">Its source; for an import, <see cref="Flow.Outside"/>.</param>
/// <param name="To">Its target, or <see cref="PersonRules.Gone"/>.</param>
/// <param name="Changes">To the state.</param>
/// <param name="AddsCase">Whether it infects.</param>
/// <param name="ChangesContacts">Whether a contact's rate may differ after it.</param>
internal sealed record FlowRules(int From, int To, (int Slot, int By)[] Changes, bool AddsCase, bool ChangesContacts)
{
    /// <summary>For an import, the compartments of those whom it may infect.</summary>
    public int[] Hosts { get; init; } = [];
}

/// <summary>A model as the tables that moving one person needs.</summary>
internal sealed class PersonRules
{
    private readonly CheckedModel _model;
    private readonly NetworkModel _sorted;

    public PersonRules(NetworkModel sorted, JumpSystem chain)
    {
        _sorted = sorted;
        _model = sorted.Rest.Model;
        Gone = _model.Compartments.Count;
        if (Gone > People.MostCompartments)
        {
            throw new InputException(
                $"On a network, a model may have up to {Prose.Count(People.MostCompartments)} compartments. Use fewer groups."
            );
        }

        var totals = TotalsRead();
        Flows = [.. _model.Flows.Select((flow, index) => RulesOf(flow, chain.Changes(index), totals))];

        var exits = sorted.SteadyExits.Where(exit => exit.Rate > 0).ToLookup(exit => Flows[exit.Flow].From);
        var stays = chain.Values.Stays.ToLookup(stay => Flows[stay.Flow].From);
        HashSet<int> listed =
        [
            .. sorted.PickingFlows.SelectMany(flow => flow.From == Flow.Outside && _model.AddsCases(flow) ? HostsOf(flow) : [flow.From]),
        ];
        var open = Reaching(ContactFlows.Select(flow => flow.From), _model.Flows);
        CompartmentRules Of(int slot) =>
            new([.. exits[slot]], [.. stays[slot]])
            {
                IsInfected = slot != Gone && _model.IsInfected(slot),
                IsOpen = open.Contains(slot),
                IsListed = listed.Contains(slot),
            };
        Compartments = [.. Enumerable.Range(0, Gone + 1).Select(Of)];
    }

    /// <summary>The compartment of those who have left the model.</summary>
    public int Gone { get; }

    public CompartmentRules[] Compartments { get; }

    public FlowRules[] Flows { get; }

    private IEnumerable<Flow> ContactFlows => _sorted.Contacts.Select(term => _model.Flows[term.Flow]);

    private FlowRules RulesOf(Flow flow, (int Slot, int By)[] changes, ILookup<int, Dictionary<int, int>> totals)
    {
        bool Changes(Dictionary<int, int> total) => changes.Sum(change => change.By * total.GetValueOrDefault(change.Slot)) != 0;
        bool isImport = flow.From == Flow.Outside && _model.AddsCases(flow);
        bool changesContacts = isImport ? totals.Count > 0 : changes.Any(change => totals[change.Slot].Any(Changes));
        return new(flow.From, flow.To == Flow.Outside ? Gone : flow.To, changes, _model.AddsCases(flow), changesContacts)
        {
            Hosts = isImport ? HostsOf(flow) : [],
        };
    }

    // Of those whom a contact can infect, the ones whose own infection would lead most directly to where the import goes.
    private int[] HostsOf(Flow import)
    {
        string GroupOf(int slot) => _model.Compartments[slot].Name[_model.Compartments[slot].Family.Length..];
        bool IsClosed(ContactTerm term) => _model.Graph.IsConstant(term.Coefficient) && _sorted.Rest.Nodes[term.Coefficient] == 0;
        var earlier = Reaching([import.To], _model.Flows.Where(flow => _model.IsInfected(flow.From)));
        (bool, bool, bool, bool) Fitness(ContactTerm term)
        {
            int target = _model.Flows[term.Flow].To;
            return (target == import.To, earlier.Contains(target), GroupOf(target) == GroupOf(import.To), !IsClosed(term));
        }
        var best = _sorted.Contacts.GroupBy(Fitness).MaxBy(alike => alike.Key)!;
        return [.. best.Select(term => _model.Flows[term.Flow].From).Distinct()];
    }

    // The sums of slots that the contacts' coefficients read, under each of their slots. Most flows leave S + I + R as it is.
    private ILookup<int, Dictionary<int, int>> TotalsRead()
    {
        var graph = _model.Graph;
        Dictionary<int, Dictionary<int, int>> totals = [];
        bool IsAboveTotals(int node)
        {
            if (!graph.DependenceOf(node).HasFlag(Dependence.State) || totals.ContainsKey(node))
                return false;
            return RateTerms.Total(graph, node) is not { } total || !totals.TryAdd(node, total);
        }
        graph.Needed(_sorted.Contacts.Select(term => term.Coefficient), IsAboveTotals);
        return totals
            .Values.SelectMany(total => total.Keys, (total, slot) => (slot, total))
            .ToLookup(each => each.slot, each => each.total);
    }

    // Some compartments, and all from which some flows lead to them.
    private static HashSet<int> Reaching(IEnumerable<int> ends, IEnumerable<Flow> flows)
    {
        var sources = flows.Where(flow => flow.From != Flow.Outside).ToLookup(flow => flow.To, flow => flow.From);
        HashSet<int> reaching = [.. ends];
        List<int> found = [.. reaching];
        for (int next = 0; next < found.Count; next++)
            found.AddRange(sources[found[next]].Where(reaching.Add));
        return reaching;
    }
}
