using Sirkit.Compartments.Compilation;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Simulation;

/// <summary>The exit and the time of leaving of each person in a compartment with stays, drawn as they enter.</summary>
internal sealed class StayCalendar
{
    private const int MostWaiting = 20_000_000;

    private readonly ModelValues _values;
    private readonly (Stay[] Exits, double[] Shares)[] _stays;
    private readonly PriorityQueue<int, double> _due = new();

    public StayCalendar(ModelValues values)
    {
        _values = values;
        var exits = values.Stays.ToLookup(stay => values.Model.Flows[stay.Flow].From);
        _stays =
        [
            .. values.Model.Compartments.Select((_, slot) => (exits[slot].ToArray(), exits[slot].Select(stay => stay.Share).ToArray())),
        ];
    }

    private StayCalendar(StayCalendar like)
    {
        _values = like._values;
        _stays = like._stays;
    }

    public double NextTime => _due.TryPeek(out _, out double time) ? time : double.PositiveInfinity;

    /// <summary>Empty calendars of the same model.</summary>
    public StayCalendar[] Blanks(int count) => [.. Enumerable.Range(0, count).Select(_ => new StayCalendar(this))];

    public void Clear() => _due.Clear();

    public void CopyFrom(StayCalendar other)
    {
        _due.Clear();
        _due.EnqueueRange(other._due.UnorderedItems);
    }

    /// <summary>Lets the next person go, and returns their flow.</summary>
    public int Release() => _due.Dequeue();

    /// <summary>Does nothing in a compartment without stays.</summary>
    public void Enter(int compartment, long people, double time, ref RandomStream random)
    {
        var (exits, shares) = _stays[compartment];
        if (exits.Length == 0)
            return;
        if (_due.Count + people > MostWaiting)
        {
            throw new ComputationException(
                Invariant(
                    $"At t = {time:g6}, more than {Prose.Count(MostWaiting)} people are in stays at once, and gillespie times each of them. "
                ) + "Use `engine: binomial`."
            );
        }
        for (long person = 0; person < people; person++)
        {
            var stay = exits[CountSampler.Choose(ref random, shares)];
            _due.Enqueue(stay.Flow, time + stay.Draw(ref random));
        }
    }

    /// <summary>Strikes out some of a compartment's people, each as likely as any other.</summary>
    public void Withdraw(int compartment, long people, ref RandomStream random)
    {
        List<(int Flow, double Time)> kept = [];
        bool IsThere(int flow) => _values.Model.Flows[flow].From == compartment;
        long unseen = _due.UnorderedItems.Count(person => IsThere(person.Element));
        while (_due.TryDequeue(out int flow, out double time))
        {
            bool isTaken = false;
            if (IsThere(flow))
            {
                isTaken = random.NextUniform() * unseen < people;
                unseen--;
            }
            if (isTaken)
                people--;
            else
                kept.Add((flow, time));
        }
        _due.EnqueueRange(kept);
    }
}
