using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;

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

    /// <summary>Returns the state's number.</summary>
    public int Add(ReadOnlySpan<int> counts, double chance)
    {
        int state = States.Add(counts);
        if (States.Count > coding.MostStates || ++_added[0] > MostAdded)
            throw coding.TooMany();
        if (state == _chances.Count)
            _chances.Add(0);
        _chances[state] += chance;
        return state;
    }

    /// <summary>After an intervention. It adds the numbers expected to move to each flow's.</summary>
    public StateChances After(Intervention intervention, double[] moved, CancellationToken cancellationToken)
    {
        var after = new StateChances(coding);
        var state = new double[coding.Size];
        for (int each = 0; each < States.Count; each++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            coding.Decode(States[each], state);
            after.AddAfter(intervention, state, _chances[each], moved);
        }
        return after;
    }

    /// <summary>The same after each state's triggers have fired until none is due.</summary>
    public StateChances Settled(TriggerWatch triggers, double time, double[] moved, CancellationToken cancellationToken)
    {
        var settled = new StateChances(coding);
        var state = new double[coding.Size];
        var pending = this;
        for (int round = 0; pending.States.Count > 0; round++)
        {
            var fired = new StateChances(coding);
            for (int each = 0; each < pending.States.Count; each++)
            {
                cancellationToken.ThrowIfCancellationRequested();
                coding.Decode(pending.States[each], state);
                if (triggers.Due(time, state, round) is { } due)
                    fired.AddAfter(due, state, pending._chances[each], moved);
                else
                    settled.Add(pending.States[each], pending._chances[each]);
            }
            pending = fired;
        }
        return settled;
    }

    // A campaign is not refused for a state that will never be seen.
    private static Effects EffectsOf(Intervention intervention, double[] state, double chance)
    {
        try
        {
            return intervention.On(state);
        }
        catch (ComputationException) when (chance is > 0 and < 1e-24)
        {
            return new([], [.. intervention.Flips]);
        }
    }

    private void AddAfter(Intervention intervention, double[] state, double chanceBefore, double[] moved)
    {
        var effects = EffectsOf(intervention, state, chanceBefore);
        effects.SetIn(state);
        foreach (var (rounded, chance) in Roundings(effects.Moves, chanceBefore))
        {
            var moves = WholeMoves.Capped(Chain.Model, rounded, state);
            int[] counts = coding.Encode(state);
            foreach (var (flow, people) in moves)
            {
                moved[flow] += chance * people;
                foreach (var (place, by) in coding.ChangesOf(flow))
                    counts[place] = StateCoding.Count(counts[place] + by * (double)people);
            }
            if (Chain.Stages.Count == 0)
                Add(counts, chance);
            else
                AddWithStages(counts, chance, moves);
        }
    }

    // Every way that a state's moves can be rounded to whole people, with its share of the state's chance.
    private IEnumerable<((int Flow, long Moved)[] Moves, double Chance)> Roundings(List<(int Flow, double Moved)> moves, double chance)
    {
        IEnumerable<((int Flow, long Moved)[] Moves, double Chance)> ways = [([], chance)];
        foreach (var group in WholeMoves.Together(Chain.Model, moves))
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
        {
            own = Chain
                .Model.Flows[flow]
                .Sources.Aggregate(own, (now, source) => now.Withdrawn(source.Compartment, (long)source.Count * moved));
        }

        foreach (var (flow, moved) in moves)
        {
            own = Chain
                .Model.Flows[flow]
                .Targets.Aggregate(own, (now, target) => now.Entered(target.Compartment, (long)target.Count * moved));
        }

        for (int state = 0; state < own.States.Count; state++)
            Add(own.States[state], own._chances[state]);
    }

    private StateChances Entered(int compartment, long people)
    {
        var places = Chain.Entrances[compartment].Select(entrance => (coding.PlaceOf(entrance.Slot), (double?)entrance.Share));
        return OneByOne([.. places], people, 1);
    }

    private StateChances Withdrawn(int compartment, long people)
    {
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
