using System.Runtime.CompilerServices;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Simulation;

/// <summary>The exit and the time of leaving of each person in a compartment with stays, drawn as they enter.</summary>
internal sealed class StayCalendar : IPersonalEvents
{
    private const int MostWaiting = 20_000_000;
    private const int NoFlow = -1;

    // Up to this many people are found by trying tickets at random, and more by going through them all.
    private const int MostPickedSingly = 8;

    private readonly ModelValues _values;
    private readonly (Stay[] Exits, double[] Shares)[] _stays;

    // Each person holds a ticket, which gives their flow; or is their flow, if nobody can be taken out of a stay.
    // A ticket that is struck out stays in the queue until it comes to the front.
    private readonly PriorityQueue<int, double> _due = new();
    private readonly bool _canStrike;
    private readonly List<int> _flows = [];
    private readonly List<int> _freeTickets = [];

    public StayCalendar(ModelValues values)
    {
        _values = values;
        var exits = values.Stays.ToLookup(stay => values.Model.Flows[stay.Flow].From);
        _canStrike = values.Model.Flows.Exists(flow =>
            flow.Kind != FlowKind.Stay && flow.Sources.Any(source => exits.Contains(source.Compartment))
        );
        _stays =
        [
            .. values.Model.Compartments.Select((_, slot) => (exits[slot].ToArray(), exits[slot].Select(stay => stay.Share).ToArray())),
        ];
    }

    private StayCalendar(StayCalendar like)
    {
        _values = like._values;
        _stays = like._stays;
        _canStrike = like._canStrike;
    }

    public double NextTime => _due.TryPeek(out _, out double time) ? time : double.PositiveInfinity;

    /// <summary>Empty calendars of the same model.</summary>
    public StayCalendar[] Blanks(int count) => [.. Enumerable.Range(0, count).Select(_ => new StayCalendar(this))];

    public void Clear()
    {
        _due.Clear();
        _flows.Clear();
        _freeTickets.Clear();
    }

    public void CopyFrom(StayCalendar other)
    {
        Clear();
        _due.EnqueueRange(other._due.UnorderedItems);
        _flows.AddRange(other._flows);
        _freeTickets.AddRange(other._freeTickets);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Move(int flow, double time, ref RandomStream random)
    {
        var moved = _values.Model.Flows[flow];
        foreach (var (source, count) in moved.HasRate ? moved.Sources : [])
            Withdraw(source, (long)count, ref random);
        foreach (var (target, count) in moved.Targets)
            Enter(target, (long)count, time, ref random);
        return false;
    }

    public int? Release(ref RandomStream random)
    {
        if (!_canStrike)
            return _due.Dequeue();
        int ticket = _due.Peek();
        int flow = _flows[ticket];
        _flows[ticket] = NoFlow;
        DropStruck();
        return flow;
    }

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
            _due.Enqueue(_canStrike ? TicketFor(stay.Flow) : stay.Flow, time + stay.Draw(ref random));
        }
    }

    /// <summary>Strikes out some of a compartment's people, each as likely as any other. It does nothing in one without stays.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Withdraw(int compartment, long people, ref RandomStream random)
    {
        if (_stays[compartment].Exits.Length == 0)
            return;
        if (people <= MostPickedSingly)
            StrikeSingly(compartment, people, ref random);
        else
            StrikeInOnePass(compartment, people, ref random);
        DropStruck();
    }

    private bool IsIn(int compartment, int flow) => flow != NoFlow && _values.Model.Flows[flow].From == compartment;

    private void StrikeSingly(int compartment, long people, ref RandomStream random)
    {
        while (people > 0)
        {
            int ticket = (int)(random.NextUniform() * _flows.Count);
            if (!IsIn(compartment, _flows[ticket]))
                continue;
            _flows[ticket] = NoFlow;
            people--;
        }
    }

    private void StrikeInOnePass(int compartment, long people, ref RandomStream random)
    {
        long unseen = _flows.Count(flow => IsIn(compartment, flow));
        for (int ticket = 0; people > 0; ticket++)
        {
            if (!IsIn(compartment, _flows[ticket]))
                continue;
            if (random.NextUniform() * unseen < people)
            {
                _flows[ticket] = NoFlow;
                people--;
            }
            unseen--;
        }
    }

    private int TicketFor(int flow)
    {
        if (_freeTickets.Count == 0)
        {
            _flows.Add(flow);
            return _flows.Count - 1;
        }
        int ticket = _freeTickets[^1];
        _freeTickets.RemoveAt(_freeTickets.Count - 1);
        _flows[ticket] = flow;
        return ticket;
    }

    private void DropStruck()
    {
        while (_due.TryPeek(out int ticket, out _) && _flows[ticket] == NoFlow)
            _freeTickets.Add(_due.Dequeue());
    }
}
