using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Exact;

/// <summary>Some states with their chances, and what the start and campaigns do to them.</summary>
internal sealed class StateChances(StateCoding coding)
{
    private const long MostAdded = 50_000_000;

    private readonly List<double> _chances = [];

    // Shared with those that follow from this one by moving people one at a time, to bound that work.
    private long[] _added = [0];

    public StateTable States { get; } = new(coding.Width);

    public IReadOnlyList<double> Chances => _chances;

    private JumpSystem Chain => coding.Chain;

    /// <summary>One state of the chain for certain, whose people in stays then begin them.</summary>
    public static StateChances At(StateCoding coding, double[] state)
    {
        int[] counts = coding.Encode(state);
        var start = new StateChances(coding);
        start.Add(counts, 1);
        for (int compartment = 0; compartment < coding.Chain.Model.Compartments.Count; compartment++)
            start = start.Entered(compartment, counts[compartment]);
        return start;
    }

    public void Add(ReadOnlySpan<int> counts, double chance)
    {
        int state = States.Add(counts);
        if (States.Count > coding.MostStates || ++_added[0] > MostAdded)
            throw coding.TooMany();
        if (state == _chances.Count)
            _chances.Add(0);
        _chances[state] += chance;
    }

    /// <summary>After an intervention. It adds the numbers expected to move to each flow's.</summary>
    public StateChances After(Intervention intervention, double[] moved, CancellationToken cancellationToken)
    {
        var after = new StateChances(coding);
        var state = new double[Chain.Size];
        var changes = intervention.Flows.ToDictionary(flow => flow, flow => coding.Changes(Chain.Changes(flow)));
        for (int each = 0; each < States.Count; each++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            coding.Decode(States[each], state);
            foreach (var (moves, chance) in Roundings(intervention, state, _chances[each]))
            {
                int[] counts = [.. States[each]];
                foreach (var (flow, people) in moves)
                {
                    moved[flow] += chance * people;
                    foreach (var (place, by) in changes[flow])
                        counts[place] = StateCoding.Count(counts[place] + by * (double)people);
                }
                if (Chain.Stages.Count == 0)
                    after.Add(counts, chance);
                else
                    after.AddWithStages(counts, chance, moves);
            }
        }
        return after;
    }

    // A campaign is not refused for a state that will never be seen.
    private static List<(int Flow, double Moved)> Moves(Intervention intervention, double[] state, double chance)
    {
        try
        {
            return intervention.On(state).Moves;
        }
        catch (ComputationException) when (chance is > 0 and < 1e-24)
        {
            return [];
        }
    }

    // Every way that a state's moves can be rounded to whole people, with its share of the state's chance.
    private IEnumerable<((int Flow, long Moved)[] Moves, double Chance)> Roundings(Intervention intervention, double[] state, double chance)
    {
        IEnumerable<((int Flow, long Moved)[] Moves, double Chance)> ways = [([], chance)];
        foreach (var group in WholeMoves.Together(Chain.Model, Moves(intervention, state, chance)))
        {
            ways = ways.SelectMany(
                _ => WholeMoves.Roundings(group),
                (way, own) => (way.Moves.Concat(own.Moves).ToArray(), way.Chance * own.Chance)
            );
        }
        return ways;
    }

    private void AddWithStages(int[] counts, double chance, (int Flow, long Moved)[] moves)
    {
        var own = new StateChances(coding) { _added = _added };
        own.Add(counts, chance);
        foreach (var (flow, moved) in moves)
            own = own.Withdrawn(Chain.Model.Flows[flow].From, moved);
        foreach (var (flow, moved) in moves)
            own = own.Entered(Chain.Model.Flows[flow].To, moved);
        for (int state = 0; state < own.States.Count; state++)
            Add(own.States[state], own._chances[state]);
    }

    private StateChances Entered(int compartment, long people)
    {
        if (compartment == Flow.Outside)
            return this;
        var places = Chain.Entrances[compartment].Select(entrance => (coding.PlaceOf(entrance.Slot), (double?)entrance.Share));
        return OneByOne([.. places], people, 1);
    }

    private StateChances Withdrawn(int compartment, long people)
    {
        if (compartment == Flow.Outside)
            return this;
        var places = Chain.Stages[compartment].Select(slot => (coding.PlaceOf(slot), (double?)null));
        return OneByOne([.. places], people, -1);
    }

    // Each person changes one of the places. Where there is no choice, they all go at once.
    private StateChances OneByOne((int Place, double? Weight)[] places, long people, int by)
    {
        if (places.Length == 0)
            return this;
        var now = this;
        long batch = places.Length == 1 ? people : 1;
        for (long left = people; left > 0; left -= batch)
            now = now.AfterChoice(places, by * (int)batch);
        return now;
    }

    // One of the places changes. It is picked by its weight, or without one by the number there.
    private StateChances AfterChoice((int Place, double? Weight)[] places, int change)
    {
        var next = new StateChances(coding) { _added = _added };
        for (int state = 0; state < States.Count; state++)
        {
            int[] counts = [.. States[state]];
            double total = places.Sum(place => place.Weight ?? counts[place.Place]);
            foreach (var (place, given) in places)
            {
                double weight = given ?? counts[place];
                if (!(weight > 0))
                    continue;
                counts[place] += change;
                next.Add(counts, _chances[state] * (weight / total));
                counts[place] -= change;
            }
        }
        return next;
    }
}
