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

    /// <summary>Before any campaign at time 0.</summary>
    public static StateChances AtStart(StateCoding coding)
    {
        int[] counts = coding.Encode(coding.Chain.Start());
        var start = new StateChances(coding);
        start.Add(counts, 1);
        return Enumerable
            .Range(0, coding.Chain.Model.Compartments.Count)
            .Aggregate(start, (each, slot) => each.Entered(slot, counts[slot]));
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

    /// <summary>After the campaigns at a time, if there are any. It adds the numbers expected to move to each flow's.</summary>
    public StateChances After(Timeline timeline, double time, double[] moved, CancellationToken cancellationToken)
    {
        if (!timeline.HasCampaign(time))
            return this;
        var after = new StateChances(coding);
        var state = new double[Chain.Size];
        Dictionary<int, (int Place, int By)[]> changes = [];
        for (int each = 0; each < States.Count; each++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            coding.Decode(States[each], state);
            IEnumerable<((int Flow, long Moved)[] Moves, double Chance)> ways = [([], _chances[each])];
            foreach (var group in WholeMoves.Together(Chain.Model, Moves(timeline, time, state, _chances[each])))
            {
                ways = ways.SelectMany(
                    _ => WholeMoves.Roundings(group),
                    (way, own) => (((int, long)[])[.. way.Moves, .. own.Moves], way.Chance * own.Chance)
                );
            }

            foreach (var (moves, chance) in ways)
            {
                int[] counts = [.. States[each]];
                foreach (var (flow, people) in moves)
                {
                    moved[flow] += chance * people;
                    foreach (var (place, by) in changes.GetValueOrDefault(flow) ?? (changes[flow] = coding.Changes(Chain.Changes(flow))))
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
    private static List<(int Flow, double Moved)> Moves(Timeline timeline, double time, double[] state, double chance)
    {
        try
        {
            return timeline.Moves(time, state);
        }
        catch (ComputationException) when (chance is > 0 and < 1e-24)
        {
            return [];
        }
    }

    private void AddWithStages(int[] counts, double chance, (int Flow, long Moved)[] moves)
    {
        var own = new StateChances(coding) { _added = _added };
        own.Add(counts, chance);
        own = moves.Aggregate(own, (each, move) => each.Withdrawn(Chain.Model.Flows[move.Flow].From, move.Moved));
        own = moves.Aggregate(own, (each, move) => each.Entered(Chain.Model.Flows[move.Flow].To, move.Moved));
        for (int state = 0; state < own.States.Count; state++)
            Add(own.States[state], own._chances[state]);
    }

    private StateChances Entered(int compartment, long people) =>
        compartment == Flow.Outside
            ? this
            : OneByOne(
                [.. Chain.Entrances[compartment].Select(entrance => (coding.PlaceOf(entrance.Slot), (double?)entrance.Share))],
                people,
                1
            );

    private StateChances Withdrawn(int compartment, long people) =>
        compartment == Flow.Outside
            ? this
            : OneByOne([.. Chain.Stages[compartment].Select(slot => (coding.PlaceOf(slot), (double?)null))], people, -1);

    // Each person changes one of the places, picked by its weight, or without one by the number there.
    private StateChances OneByOne((int Place, double? Weight)[] places, long people, int by)
    {
        var now = this;
        for (long batch = places.Length == 1 ? people : 1; places.Length > 0 && people > 0; people -= batch)
        {
            var next = new StateChances(coding) { _added = _added };
            for (int state = 0; state < now.States.Count; state++)
            {
                int[] counts = [.. now.States[state]];
                double total = places.Sum(place => place.Weight ?? counts[place.Place]);
                foreach (var (place, weight) in places.Where(place => (place.Weight ?? counts[place.Place]) > 0))
                {
                    double share = (weight ?? counts[place]) / total;
                    counts[place] += by * (int)batch;
                    next.Add(counts, now._chances[state] * share);
                    counts[place] -= by * (int)batch;
                }
            }
            now = next;
        }
        return now;
    }
}
