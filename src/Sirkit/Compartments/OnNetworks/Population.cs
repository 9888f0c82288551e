using System.Runtime.CompilerServices;
using Sirkit.Networks.Contacts;
using Sirkit.Numerics;

namespace Sirkit.Compartments.OnNetworks;

/// <summary>One person's move along a flow, and who infected them, if anyone did.</summary>
internal readonly record struct PersonMove(int Person, int Flow, int Infector = TransmissionTree.NoSource);

/// <summary>
/// The people of one run on a network, and what is due for each. On entering a compartment a person draws their exit, and the attempts
/// that they would make on their contacts before it. An event therefore costs as much as that person has contacts. It keeps no counts.
/// </summary>
internal sealed class Population
{
    private const int MostRoutesInCache = 50_000;

    private readonly NetworkPlan _plan;
    private readonly bool _looksAhead;
    private readonly CompartmentRules[] _rules;
    private readonly FlowRules[] _flows;
    private readonly ContactTimes? _contacts;
    private readonly double _horizon;
    private readonly People _people;
    private readonly Agenda _agenda = new();
    private readonly Attempts _attempts;
    private readonly MemberLists _members;
    private readonly ContactRates _rates;
    private double _reviewTime;
    private int _stamps;

    // Until someone's spell is cut short, or attempts are drawn again, all that is on the agenda holds and need not be checked.
    private bool _mayBeVoid;

    public Population(NetworkPlan plan)
    {
        _plan = plan;
        _looksAhead = plan.Routes.Count > MostRoutesInCache;
        _rules = plan.Rules.Compartments;
        _flows = plan.Rules.Flows;
        _contacts = plan.Contacts;
        _horizon = plan.Horizon;
        _people = new People(plan.Placement.Baseline, _rules);
        _attempts = new Attempts(plan, _people, _agenda);
        _members = new MemberLists(plan.Rules, plan.Network.NodeCount);
        _rates = new ContactRates(plan);
    }

    /// <summary>If not null, it gains each case.</summary>
    public TransmissionTree? Tree { get; set; }

    /// <inheritdoc cref="People.Infected"/>
    public ReadOnlySpan<int> Infected => _people.Infected;

    public double NextTime
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _agenda.NextTime;
    }

    /// <summary>Places the people afresh. Their attempts are drawn at the first review.</summary>
    public void Start(ref RandomStream random)
    {
        _people.PutBack();
        _agenda.Clear();
        _members.Clear();
        Array.Clear(_rates.Bounds);
        _mayBeVoid = false;
        foreach (var (compartment, count, pool) in _plan.Placement.Minorities)
        {
            for (int placed = 0; placed < count; placed++)
                StartIn(Unplaced(pool, ref random), compartment, ref random);
        }
        foreach (int person in _plan.BusyAtBaseline)
        {
            if (!_people.HasMoved(person))
                StartIn(person, _people.CompartmentOf(person), ref random);
        }
    }

    public void CopyFrom(Population other)
    {
        _people.CopyFrom(other._people);
        _agenda.CopyFrom(other._agenda);
        _members.CopyFrom(other._members);
        _rates.CopyFrom(other._rates);
        _reviewTime = other._reviewTime;
        _stamps = other._stamps;
        _mayBeVoid = other._mayBeVoid;
    }

    public void EnterPeriod(Interval period)
    {
        _rates.EnterPeriod(period);
        ReviewAt(period.Low);
    }

    /// <summary>Says that the contacts' rates may have changed. Contacts that are taken at this same time go by the old ones.</summary>
    public void ReviewAfter(double time) => ReviewAt(time + (_contacts?.Instant / 2 ?? 0));

    /// <summary>Takes what is due at the <see cref="NextTime"/>, and says whether it moves anyone. The caller then makes the move.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryTake(double time, double[] state, ref RandomStream random, out PersonMove move)
    {
        var due = _agenda.Take();
        if (_looksAhead)
            Prepare(_agenda.Upcoming());
        move = default;
        if (due.Target >= 0)
            return _people.IsOpen(due.Target) && Holds(due) && TryInfect(due, time, ref random, out move);
        if (due.Target == Due.Exit)
        {
            move = new(due.Person, due.Way);
            return !_mayBeVoid || (_people.Spells[due.Person].Exit == time && _people.CompartmentOf(due.Person) == _flows[due.Way].From);
        }
        if (due.Target == Due.Review)
            Review(time, state, ref random);
        else if (_people.Spells[due.Person].Stamp == due.Stamp)
            _attempts.Resume(due.Person, _rates.Bounds[_people.CompartmentOf(due.Person)], time, ref random);
        return false;
    }

    /// <summary>Someone whom a flow could move, picked at random; null if there is nobody. The caller then moves them.</summary>
    public int? Pick(int flow, ref RandomStream random)
    {
        _mayBeVoid = true;
        return _members.Pick(_flows[flow].Hosts.Length > 0 ? _flows[flow].Hosts : [_flows[flow].From], ref random);
    }

    /// <summary>The first half of a move. It returns the compartment that the person was in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Leave(PersonMove move)
    {
        int compartment = _flows[move.Flow].From is >= 0 and var source ? source : _people.CompartmentOf(move.Person);
        if (_rules[compartment].IsListed)
            _members.Remove(compartment, move.Person);
        return compartment;
    }

    /// <summary>The second half.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Arrive(PersonMove move, double time, ref RandomStream random)
    {
        var flow = _flows[move.Flow];
        bool isByTimedContact = _contacts is not null && move.Infector != TransmissionTree.NoSource;
        if (flow.AddsCase)
            Tree?.Add(move.Person, isByTimedContact ? _contacts!.Written(move.Infector, time) : time, move.Infector);
        Enter(move.Person, flow.To, isByTimedContact ? time + _contacts!.Instant : time, ref random);
        if (flow.ChangesContacts || _rates.IsVoid(flow.To))
            ReviewAfter(time);
    }

    // Its person's memory is fetched while the present event is worked on.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Prepare(Due upcoming)
    {
        int person = upcoming.Target >= 0 ? upcoming.Target : upcoming.Person;
        Prefetch.Soon(ref _people.Spells[person]);
        _attempts.Prepare(person);
    }

    private int Unplaced(int[] pool, ref RandomStream random)
    {
        int person = pool[random.NextBelow(pool.Length)];
        while (_people.HasMoved(person))
            person = pool[random.NextBelow(pool.Length)];
        return person;
    }

    private void StartIn(int person, int compartment, ref RandomStream random)
    {
        if (_rules[compartment].IsInfected)
            Tree?.Add(person, 0, TransmissionTree.NoSource);
        Enter(person, compartment, 0, ref random);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Enter(int person, int compartment, double time, ref RandomStream random)
    {
        var rules = _rules[compartment];
        _people.Put(person, compartment, rules);
        if (rules.IsListed)
            _members.Add(compartment, person);
        var spell = new Spell(time + rules.DrawStay(ref random, out int exit), ++_stamps);
        _people.Spells[person] = spell;
        if (Simulation.EventLoop.IsBy(spell.Exit, _horizon))
            _agenda.Add(spell.Exit, new Due(person, Due.Exit, exit));
        if (_rates.Bounds[compartment] is > 0 and var rate)
            _attempts.Start(person, spell, rate, time, ref random);
    }

    private void ReviewAt(double time)
    {
        _reviewTime = time;
        _agenda.Add(time, new Due(0, Due.Review, 0));
    }

    private void Review(double time, double[] state, ref RandomStream random)
    {
        if (time != _reviewTime)
            return;
        _reviewTime = double.NaN;
        bool hadAttempts = _rates.Bounds.AsSpan().ContainsAnyExcept(0);
        if (_rates.Review(time, state))
        {
            _mayBeVoid |= hadAttempts;
            DrawAttemptsAfresh(time, ref random);
        }
        if (_rates.WindowEnd < _horizon)
            ReviewAt(_rates.WindowEnd);
    }

    // Waiting times have no memory, so this may be done at any time.
    private void DrawAttemptsAfresh(double time, ref RandomStream random)
    {
        foreach (int person in _people.Infected)
        {
            int compartment = _people.CompartmentOf(person);
            if (!_rules[compartment].IsInfected)
                continue;
            var spell = _people.Spells[person] with { Stamp = ++_stamps };
            _people.Spells[person] = spell;
            if (_rates.Bounds[compartment] is > 0 and var rate)
                _attempts.Start(person, spell, rate, time, ref random);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Holds(Due attempt) => !_mayBeVoid || _people.Spells[attempt.Person].Stamp == attempt.Stamp;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryInfect(Due attempt, double time, ref RandomStream random, out PersonMove move)
    {
        move = default;

        int infectious = _people.CompartmentOf(attempt.Person);
        int target = _people.CompartmentOf(attempt.Target);
        int? outcome = _rates.Outcome(infectious, target, time, ref random);

        // A lasting edge outlives its target's present compartment, and a timed contact does not.
        bool mayInfectLater = _contacts is null
            ? outcome is null || _rules[_flows[outcome.Value].To].IsOpen
            : outcome is null && _rates.CanInfect(infectious, target);
        if (mayInfectLater)
            _attempts.Repeat(attempt, _rates.Bounds[infectious], time, ref random);
        if (outcome is not { } flow)
            return false;
        _mayBeVoid |= _rules[target].HasExits;
        move = new(attempt.Target, flow, attempt.Person);
        return true;
    }
}
